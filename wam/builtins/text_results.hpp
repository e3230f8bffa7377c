// How built-ins give text back, as each of the types that Prolog has for it.
#pragma once

#include "wam/builtins/arguments.hpp"

namespace hotpack::wam {

enum class TextType : std::uint8_t { Atom, String, Codes, Chars };

// Within the machine's budget.
Cell make_text(Machine& machine, std::string_view text, TextType type);

// A result that is given need only have the same text: any atomic term may stand for an atom or a string, and
// a string for a list.
bool unify_text(Machine& machine, Cell result, std::string_view text, TextType type);

}  // namespace hotpack::wam
