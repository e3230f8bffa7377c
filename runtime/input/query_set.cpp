#include "runtime/input/query_set.hpp"

#include <iterator>
#include <sstream>

#include "wam/text/writer.hpp"

namespace hotpack::runtime {

void QuerySet::add(wam::StoredTerm term, const wam::Reader& reader) {
  Cell head = term.root;
  Cell body = wam::atoms::kTrue;
  if (head.has_functor(wam::functors::kDirective)) throw wam::SourceError(reader.place(), "expected a query, found a directive");
  if (head.has_functor(wam::functors::kQuery)) {
    body = std::exchange(head, Cell()).argument(0);
  } else if (head.has_functor(wam::functors::kRule)) {
    body = head.argument(1);
    head = head.argument(0);
  } else if (!head.is_callable()) {
    throw wam::SourceError(reader.place(), "expected a query: Head :- Body, or ?- Body");
  }
  try {
    queries_.push_back(cfjit::make_query(arena_, head, body, term.variables));
  } catch (const wam::ClauseError& error) {
    throw wam::SourceError(reader.place(), error.what());
  }
  std::string& names = names_.emplace_back();
  for (const std::string& name : reader.variable_names()) names.append(name) += ' ';
}

void QuerySet::truncate(std::size_t size) {
  queries_.resize(size);
  names_.resize(size);
}

std::vector<std::string> QuerySet::variable_names(std::size_t query) const {
  std::istringstream names(names_[query]);
  return {std::istream_iterator<std::string>(names), {}};
}

std::string QuerySet::text(std::size_t query) const {
  const std::vector<std::string> names = variable_names(query);
  const auto write = [&](Cell term) {
    return wam::write_term(term, database_.atom_table(), database_.syntax(),
                           {.spacious = true,
                            .priority = wam::Operator::kMaxPriority - 1,
                            .variable_name = [&](Cell slot) { return names[slot.slot_number()]; }});
  };
  const auto& [head, body, goals, variables] = queries_[query];
  if (head.is_none()) return "?- " + write(body);
  return body == wam::atoms::kTrue ? write(head) : write(head) + " :- " + write(body);
}

}  // namespace hotpack::runtime
