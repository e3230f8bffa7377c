#include "runtime/cover/batches/unpackable.hpp"

#include "wam/code/clause.hpp"

namespace hotpack::runtime {

Unpackable::Unpackable(std::span<const cfjit::Query> queries, wam::Purity& purity) : original_(queries) {
  bool is_pure = false;
  for (std::size_t index = 0; index < queries.size(); ++index) {
    const cfjit::Query& query = queries[index];
    const std::size_t known = index > 0 && is_pure ? cfjit::identical_goals(query, queries[index - 1]) : 0;
    is_pure = std::ranges::all_of(query.goals.subspan(known),
                                  [&](gc::Cell goal) { return purity.is_pure(goal); }) &&
              std::ranges::all_of(query.program, [&](wam::StoredTerm clause) {
                return purity.is_pure(wam::split_clause(clause.root).body);
              });
    if (is_pure && query.program.empty()) continue;
    (is_pure ? pure_programs_ : impure_).push_back(index);
    if (replaced_.empty()) replaced_.assign(queries.begin(), queries.end());
    replaced_[index].body = wam::atoms::kFail;
    replaced_[index].goals = {&wam::atoms::kFail, 1};
  }
}

}  // namespace hotpack::runtime
