#include "runtime/learn/smallest/table_copies.hpp"

#include <map>

#include "runtime/learn/models/path.hpp"

namespace hotpack::learn {
namespace {

// In ascending order. There are fewer than its facts if some cannot be seen, or stand twice.
std::vector<TermId> rows_of_table(KnowledgeBase& knowledge, const DeclaredPredicate& table,
                                  TermTable& terms) {
  std::vector<Term> row;
  row.reserve(table.arity);
  for (std::size_t at = 0; at < table.arity; ++at) row.push_back(tree::variable_at(at));
  const std::array goals{Term::compound(table.name, row)};
  const Solutions rows = knowledge.find_all(Term::compound("row", row), tree::query_of(std::nullopt, goals),
                                            std::nullopt, table.facts);
  std::vector<TermId> ids(rows.found.size());
  std::ranges::transform(rows.found, ids.begin(), [&](const Term& found) { return terms.add_ground(found); });
  std::ranges::sort(ids);
  return ids;
}

}  // namespace

std::vector<std::size_t> copies_among(KnowledgeBase& knowledge, const Declarations& declared,
                                      std::span<const std::size_t> places) {
  // Only tables that agree in all this are read.
  std::map<std::tuple<std::size_t, TermIds, Mask>, std::vector<std::size_t>> alike;
  for (const std::size_t place : places) {
    const DeclaredPredicate& table = declared.predicates[place];
    if (table.kind == DeclaredPredicate::Kind::Table)
      alike[{table.facts, table.types, table.inputs}].push_back(place);
  }
  std::vector<std::size_t> copies;
  for (const auto& [outline, tables] : alike) {
    if (tables.size() == 1) continue;
    TermTable terms;
    HashSet<std::vector<TermId>> seen;
    for (const std::size_t place : tables) {
      const DeclaredPredicate& table = declared.predicates[place];
      std::vector<TermId> rows = rows_of_table(knowledge, table, terms);
      if (rows.size() == table.facts && !seen.insert(std::move(rows)).second) copies.push_back(place);
    }
  }
  return copies;
}

}  // namespace hotpack::learn
