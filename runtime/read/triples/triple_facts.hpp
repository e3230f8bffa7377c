// Makes facts of triples: a table of two columns for each relation, without repeats.
#pragma once

#include "runtime/read/triples/triple_file.hpp"
#include "wam/store/database.hpp"

namespace hotpack::runtime {

class TripleFacts {
 public:
  // `stand_in` gives the functor that facts get in the place of one, which differs for some built-ins.
  TripleFacts(wam::Database& database, std::function<gc::Cell(gc::Cell)> stand_in)
      : database_(database), stand_in_(std::move(stand_in)) {}

  void add(const TripleNames& triple);
  // Until this is called, the database has none of them. Returns the functors of their relations.
  std::vector<gc::Cell> commit();

 private:
  using Pair = std::array<gc::Cell, 2>;
  struct Relation {
    gc::Cell functor;
    std::vector<Pair> pairs = {};
  };

  gc::Cell functor_for(std::string_view relation);

  wam::Database& database_;
  std::function<gc::Cell(gc::Cell)> stand_in_;
  std::vector<Relation> relations_;
  HashMap<gc::Cell, std::size_t> places_;
};

// A relation may be called as a predicate that cannot be redefined, such as is/2. Its facts then have another
// name, and this gives the relation's back.
std::string_view relation_name(const wam::Database& database, gc::Cell functor);

}  // namespace hotpack::runtime
