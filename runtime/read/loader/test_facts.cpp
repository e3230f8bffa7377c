#include "runtime/read/loader/test_facts.hpp"

#include <unordered_set>

#include "runtime/base/collections/ranges.hpp"

namespace hotpack::runtime {

// Ground facts are rows of interned cells, whose bits tell them apart far sooner than their text.
std::string TestFacts::key_of(const wam::ClauseSource& clause) const {
  if (clause.variables == 0 && clause.body == wam::atoms::kTrue)
    return {reinterpret_cast<const char*>(clause.head.data()), clause.head.size_bytes()};
  std::string text = database_.text(clause.body);
  for (const gc::Cell argument : clause.head) text += '\n' + database_.text(argument);
  return text;
}

TestFacts::ClauseCounts TestFacts::count_clauses() const {
  prover_.commit();
  ClauseCounts counts;
  for (const wam::Predicate* const predicate : database_.predicates(wam::Module::User)) {
    if (!predicate->definition) continue;
    std::size_t& count = counts[predicate->functor];
    predicate->definition->for_each_clause(wam::kNoModel, [&](const wam::ClauseSource& /*any*/) { ++count; });
  }
  return counts;
}

void TestFacts::note_since(const ClauseCounts& before) {
  for (const auto& counted : count_clauses()) {
    const auto known = before.find(counted.first);
    const std::size_t old_count = known != before.end() ? known->second : 0;
    if (counted.second <= old_count) continue;
    std::unordered_set<std::string> old_keys;
    std::size_t place = 0;
    database_.find_defined_by_user(counted.first)
        ->definition->for_each_clause(wam::kNoModel, [&](const wam::ClauseSource& clause) {
          std::string key = key_of(clause);
          if (place++ < old_count) {
            old_keys.insert(std::move(key));
          } else if (!old_keys.contains(key)) {
            set_of_clause_[counted.first].emplace(std::move(key), sets_);
          }
        });
  }
}

void TestFacts::hide(const std::set<std::uint32_t>& learnt_sets) {
  prover_.commit();
  for (const auto& noted : set_of_clause_) {
    std::vector<wam::StoredTerm> dropped;
    database_.drop_clauses_if(noted.first, [&](const wam::ClauseSource& clause) {
      const auto set = noted.second.find(key_of(clause));
      if (set == noted.second.end() || learnt_sets.contains(set->second)) return false;
      const gc::Cell head = wam::make_term(arena_, noted.first.name(), clause.head);
      const gc::Cell whole = wam::make_term(arena_, wam::atoms::kNeck, {head, clause.body});
      dropped.push_back({database_.adopt(arena_, whole), clause.variables});
      return true;
    });
    append(hidden_, dropped);
  }
}

void TestFacts::show() {
  for (const wam::StoredTerm clause : std::exchange(hidden_, {}))
    database_.add_clause(clause, wam::Module::User);
  arena_.clear();
}

}  // namespace hotpack::runtime
