#include "hotpack/subsumption.hpp"

#include "runtime/subsume/matcher.hpp"

namespace hotpack {
namespace {

using runtime::subsume::FlatClause;
using runtime::subsume::Matcher;
using runtime::subsume::Symbols;

// A goal can only be mapped onto another of its predicate. Most of a learner's rules have none such.
bool repeats_a_predicate(const FlatClause& clause) {
  absl::InlinedVector<std::uint32_t, 16> functors;
  for (std::size_t place = 0; place < clause.size(); ++place)
    functors.push_back(clause.literal(place).front().number);
  std::ranges::sort(functors);
  return std::ranges::adjacent_find(functors) != functors.end();
}

}  // namespace

bool subsumes(const TermSource& general, const TermSource& specific) {
  Symbols symbols;
  const FlatClause pattern(general, symbols);
  const FlatClause target(specific, symbols);
  return Matcher(pattern, target).is_possible();
}

// A goal that cannot go now cannot go after others have, so one pass is enough.
std::vector<std::size_t> redundant_goals(const TermSource& clause) {
  Symbols symbols;
  const FlatClause flat(clause, symbols);
  if (!repeats_a_predicate(flat)) return {};
  Matcher matcher(flat, flat);
  std::vector<bool> stays(flat.size(), true);
  for (std::size_t place = flat.size(); place-- > 0;) {
    if (!stays[place] || !matcher.has_choice(place)) continue;
    const auto images = matcher.find([&](std::uint32_t image) { return image != place && stays[image]; });
    if (!images) continue;
    stays.assign(flat.size(), false);
    for (const std::uint32_t image : *images) stays[image] = true;
  }
  std::vector<std::size_t> redundant;
  for (std::size_t place = 0; place < flat.size(); ++place) {
    if (!stays[place]) redundant.push_back(place - (flat.has_head() ? 1 : 0));
  }
  return redundant;
}

Term reduce_clause(const TermSource& clause) {
  Term whole = to_term(clause);
  const std::vector<std::size_t> redundant = redundant_goals(whole);
  if (redundant.empty()) return whole;
  const bool is_bare = whole.is(",", 2);
  std::vector<Term> goals;
  for (std::size_t place = 0; Term & goal : (is_bare ? whole : whole.arguments().back()).conjuncts()) {
    if (!std::ranges::binary_search(redundant, place++)) goals.push_back(std::move(goal));
  }
  if (whole.is(":-", 2)) return Term::clause(whole[0], goals);
  // One goal by itself would be a fact.
  return Term::compound(is_bare ? "?-" : whole.name(), {Term::conjunction(goals)});
}

}  // namespace hotpack
