// The solutions of one query, on one example after another. It is for within the engine's call().
#pragma once

#include "runtime/api/state.hpp"
#include "runtime/base/values/stored_terms.hpp"

namespace hotpack::runtime {

class StoredSearch {
 public:
  StoredSearch(Engine::Impl& engine, const Term& pattern, const Term& head, const Term& body)
      : engine_(engine), atoms_(engine.database.atom_table()) {
    engine.prepare();
    std::vector<std::string> names;
    request_ = to_stored(Term::compound("call", {pattern, head, body}), arena_, atoms_, names);
  }

  // Visits the pattern for each solution, up to the limit.
  std::optional<EarlyEnd> run(std::optional<ExampleNumber> example, std::size_t limit,
                              std::function<void(wam::StoredTerm)> visit) {
    return engine_.evaluator->search(
        {request_, example ? engine_.example(*example) : kNoExample, limit, std::move(visit)});
  }

 private:
  Engine::Impl& engine_;
  wam::Arena arena_;
  wam::AtomScope atoms_;
  wam::StoredTerm request_;
};

}  // namespace hotpack::runtime
