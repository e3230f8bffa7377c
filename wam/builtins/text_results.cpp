#include "wam/builtins/text_results.hpp"

#include "wam/term/string.hpp"
#include "wam/text/unicode.hpp"

namespace hotpack::wam {

Cell make_text(Machine& machine, std::string_view text, TextType type) {
  if (type == TextType::Atom) return machine.make_atom(text);
  if (type == TextType::String) {
    machine.charge_bulk(text.size());
    machine.check_term_size(text.size() / sizeof(Cell));
    return make_string(machine.heap, text);
  }
  machine.check_term_size(2 * count_characters(text));
  std::vector<Cell> items;
  for (const char32_t code : decode_utf8(text))
    items.push_back(type == TextType::Codes ? Cell::integer(code) : make_character(machine, code));
  return make_list(machine.heap, items);
}

bool unify_text(Machine& machine, Cell result, std::string_view text, TextType type) {
  result = deref(result);
  if (result.is_string()) return string_of(result) == text;
  if (result.is_ref() || type == TextType::Codes || type == TextType::Chars)
    return machine.unify(result, make_text(machine, text, type));
  return expect_atomic_text(machine, result) == text;
}

}  // namespace hotpack::wam
