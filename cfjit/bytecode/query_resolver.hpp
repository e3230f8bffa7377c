// Finds the predicates that classically compiled queries call, without changing the database.
#pragma once

#include <map>

#include "wam/store/database.hpp"

namespace hotpack::cfjit {

class QueryResolver {
 public:
  explicit QueryResolver(const wam::Database& database) : database_(database) {}

  const wam::Predicate& operator()(gc::Cell functor) {
    const wam::Predicate* const known = database_.find(functor);
    return known != nullptr ? *known : undefined_.try_emplace(functor.bits(), functor).first->second;
  }

 private:
  const wam::Database& database_;
  std::map<gc::Word, wam::Predicate> undefined_;
};

}  // namespace hotpack::cfjit
