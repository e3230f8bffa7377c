#include "runtime/learn/bias/signatures.hpp"

#include <fmt/core.h>

#include "hotpack/error.hpp"

namespace hotpack::learn {

Signatures::Signatures(const TermTable& terms, std::span<const TermId> facts, PlaceOf place_of)
    : terms_(terms), place_of_(std::move(place_of)) {
  for (const TermId fact : facts) by_name_[terms.term(fact)[0].name()].push_back(fact);
}

// One part may lack the comma that makes it a tuple.
TermIds Signatures::parts_of(TermId fact) const {
  const TermId tuple = terms_.arguments(fact).back();
  const std::span<const TermId> parts = terms_.arguments(tuple);
  const bool is_tuple = terms_.term(tuple).is("", parts.size());
  return is_tuple ? TermIds(parts.begin(), parts.end()) : TermIds{tuple};
}

TermId Signatures::fact_for(const DeclaredPredicate& predicate, TermId declaration,
                            std::string_view kind) const {
  const std::string indicator = fmt::format("{}/{}", predicate.name, predicate.arity);
  const auto named = by_name_.find(predicate.name);
  if (named == by_name_.end())
    throw InputError(
        place_of_(declaration),
        fmt::format("{0} has no {1}, or its name is misspelt there; as in Popper, all predicates "
                    "need a {1} if one has",
                    indicator, kind));
  std::vector<TermId> fitting = named->second;
  std::erase_if(fitting, [&](TermId fact) { return parts_of(fact).size() != predicate.arity; });
  if (fitting.empty())
    throw InputError(place_of_(named->second.front()),
                     fmt::format("this {} does not fit {}", kind, indicator));
  if (fitting.size() > 1)
    throw InputError(place_of_(fitting[1]), fmt::format("{} may have only one {}", indicator, kind));
  return fitting.front();
}

void Signatures::give_types(DeclaredPredicate& predicate, TermId declaration) const {
  if (!by_name_.empty()) predicate.types = parts_of(fact_for(predicate, declaration, "type"));
}

void Signatures::give_directions(DeclaredPredicate& predicate, TermId declaration) const {
  if (by_name_.empty()) return;
  const TermId fact = fact_for(predicate, declaration, "direction");
  const TermIds parts = parts_of(fact);
  for (std::size_t at = 0; at < predicate.arity; ++at) {
    const Term& direction = terms_.term(parts[at]);
    if (!direction.is("in", 0) && !direction.is("out", 0))
      throw InputError(place_of_(fact), "expected in or out, found " + direction.text());
    predicate.inputs |= direction.is("in", 0) ? mask_of(at) : 0;
  }
}

}  // namespace hotpack::learn
