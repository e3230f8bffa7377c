// The background rules that a saved model brings. Where the data defines such a predicate itself, whether
// before or after, the data's stands alone.
#pragma once

#include "runtime/read/loader/prover.hpp"

namespace hotpack::runtime {

class CarriedRules {
 public:
  CarriedRules(wam::Database& database, Prover& prover) : database_(database), prover_(prover) {}

  // Returns whether the term is hotpack_background(Name/Arity), which a model's file has before such rules.
  bool take_mark(gc::Cell term);
  void finish_file();
  // To be called before the predicate gets a clause.
  void give_way_to(gc::Cell functor) {
    if (!carried_.empty() && carried_.erase(functor) > 0) drop(functor);
  }
  void drop(gc::Cell functor);

 private:
  wam::Database& database_;
  Prover& prover_;
  gc::Cell mark_ = gc::Cell::functor(database_.atoms().intern("hotpack_background"), 1);
  // Those of the file that is being read, and those of earlier ones.
  std::vector<gc::Cell> marked_;
  HashSet<gc::Cell> carried_;
};

}  // namespace hotpack::runtime
