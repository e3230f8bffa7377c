// The types and directions that a bias gives its predicates. As in Popper, it gives them to all or to none.
#pragma once

#include <functional>
#include <map>

#include "runtime/learn/bias/declarations.hpp"

namespace hotpack::learn {

// The facts of type/2, or those of direction/2.
class Signatures {
 public:
  using PlaceOf = std::function<Place(TermId fact)>;

  Signatures(const TermTable& terms, std::span<const TermId> facts, PlaceOf place_of);

  // These two leave the predicate as it is if there are no facts. `declaration` is the fact that names it.
  // They throw InputError unless just one fact fits.
  void give_types(DeclaredPredicate& predicate, TermId declaration) const;
  void give_directions(DeclaredPredicate& predicate, TermId declaration) const;
  bool has(const std::string& name) const { return by_name_.contains(name); }

 private:
  TermIds parts_of(TermId fact) const;
  TermId fact_for(const DeclaredPredicate& predicate, TermId declaration, std::string_view kind) const;

  const TermTable& terms_;
  PlaceOf place_of_;
  std::map<std::string, std::vector<TermId>> by_name_;
};

}  // namespace hotpack::learn
