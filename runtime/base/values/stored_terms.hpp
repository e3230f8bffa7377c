// Between the public terms and the engine's stored ones. Nothing here recurses.
#pragma once

#include "hotpack/tokens.hpp"
#include "wam/term/term.hpp"
#include "wam/text/source.hpp"

namespace hotpack::runtime {

// Throws Error for any other name.
void require_utf8(std::string_view name);

// A slot beyond `names` is called _1, _2 and so on.
Term to_public(gc::Cell stored, const wam::AtomTable& atoms, std::span<const std::string> names = {});

// `names` becomes those of the slots. Throws Error for a term with too many arguments.
wam::StoredTerm to_stored(const Term& term, wam::Arena& arena, wam::AtomScope& atoms,
                          std::vector<std::string>& names);

// Likewise, but the names are made only if they are wanted. Throws Error if the tokens are not one term.
wam::StoredTerm to_stored(TermTokens tokens, wam::Arena& arena, wam::AtomScope& atoms,
                          std::vector<std::string>* names);

inline Place to_public(const wam::Place& place) {
  return {place.file, place.position.line, place.position.column};
}

// As Term::text(), but without its spaces.
std::string compact_text(const Term& term);

}  // namespace hotpack::runtime
