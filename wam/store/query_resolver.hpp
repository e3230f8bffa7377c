// Finds the predicates that classically compiled queries call, without changing the database.
#pragma once

#include <map>

#include "wam/store/database.hpp"

namespace hotpack::wam {

class QueryResolver {
 public:
  explicit QueryResolver(const Database& database) : database_(database) {}

  const Predicate& operator()(Cell functor) {
    const Predicate* const known = database_.find(functor);
    return known != nullptr ? *known : undefined_.try_emplace(functor.bits(), functor).first->second;
  }

 private:
  const Database& database_;
  std::map<Word, Predicate> undefined_;
};

}  // namespace hotpack::wam
