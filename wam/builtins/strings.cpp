// Strings. The modes that enumerate are in library/strings.pl.
#include "wam/builtins/registry.hpp"
#include "wam/builtins/text_results.hpp"
#include "wam/text/unicode.hpp"

namespace hotpack::wam {
namespace {

// For the few predicates that do not take a number for its digits.
std::string expect_strict_text(Machine& machine, Cell term) {
  if (deref(term).is_number()) type_error(machine, "text", term);
  return expect_spelled_text(machine, term);
}

bool string_length(Machine& machine, const Cell* args) {
  const std::size_t length = count_characters(expect_spelled_text(machine, args[0]));
  if (!deref(args[1]).is_ref()) expect_integer(machine, args[1]);
  return machine.unify(args[1], make_size(length));
}

// The first argument is text of one type, and the second the same text as another.
template <TextType First, TextType Second>
bool convert(Machine& machine, const Cell* args) {
  if (deref(args[0]).is_ref())
    return unify_text(machine, args[0], expect_spelled_text(machine, args[1]), First);
  return unify_text(machine, args[1], expect_spelled_text(machine, args[0]), Second);
}

bool text_to_string(Machine& machine, const Cell* args) {
  return unify_text(machine, args[1], expect_strict_text(machine, args[0]), TextType::String);
}

bool string_code(Machine& machine, const Cell* args) {
  const std::int64_t place = expect_integer(machine, args[0]);
  if (place < 0) domain_error(machine, "not_less_than_zero", args[0]);
  const std::u32string codes = decode_utf8(expect_strict_text(machine, args[1]));
  const auto index = static_cast<std::size_t>(place - 1);
  return index < codes.size() && machine.unify(args[2], Cell::integer(codes[index]));
}

template <char32_t (*Convert)(char32_t)>
bool string_in_case(Machine& machine, const Cell* args) {
  std::u32string codes = decode_utf8(expect_atomic_text(machine, args[0]));
  std::ranges::transform(codes, codes.begin(), Convert);
  return unify_text(machine, args[1], encode_utf8(codes), TextType::String);
}

class CharacterSet {
 public:
  CharacterSet(Machine& machine, Cell text) : codes_(decode_utf8(expect_strict_text(machine, text))) {
    std::ranges::sort(codes_);
  }

  bool contains(char32_t code) const { return std::ranges::binary_search(codes_, code); }
  std::u32string_view strip_front(std::u32string_view text) const {
    while (!text.empty() && contains(text.front())) text.remove_prefix(1);
    return text;
  }
  std::u32string_view strip_back(std::u32string_view text) const {
    while (!text.empty() && contains(text.back())) text.remove_suffix(1);
    return text;
  }

 private:
  std::u32string codes_;
};

// Padding is skipped before a field's end is looked for, so a row of separators that are padding too is one.
bool split_string(Machine& machine, const Cell* args) {
  const std::u32string codes = decode_utf8(expect_strict_text(machine, args[0]));
  const CharacterSet separators(machine, args[1]);
  const CharacterSet padding(machine, args[2]);
  std::vector<Cell> fields;
  std::size_t cells = 0;
  for (std::u32string_view rest = padding.strip_back(codes);;) {
    rest = padding.strip_front(rest);
    std::size_t end = 0;
    while (end < rest.size() && !separators.contains(rest[end])) ++end;
    fields.push_back(
        make_text(machine, encode_utf8(padding.strip_back(rest.substr(0, end))), TextType::String));
    machine.charge_more(cells, box_cells(fields.back()).size() + 2);
    machine.check_term_size(cells);
    if (end == rest.size()) break;
    rest.remove_prefix(end + 1);
  }
  return machine.unify(args[3], make_list(machine.heap, fields));
}

// '$normalize_space'(+Text, -String)
bool normalize_space(Machine& machine, const Cell* args) {
  std::string text;
  bool after_layout = false;
  for (const char32_t code : decode_utf8(expect_spelled_text(machine, args[0]))) {
    const bool is_layout = classify(code) == CharClass::Layout;
    if (std::exchange(after_layout, is_layout) && !is_layout && !text.empty()) text += ' ';
    if (!is_layout) append_utf8(text, code);
  }
  return unify_text(machine, args[1], text, TextType::String);
}

}  // namespace

void add_strings(Registry& registry) {
  registry.library("string", 1, [](Machine&, const Cell* args) { return deref(args[0]).is_string(); });
  registry.library("string_length", 2, string_length);
  registry.library("string_chars", 2, convert<TextType::String, TextType::Chars>);
  registry.library("string_codes", 2, convert<TextType::String, TextType::Codes>);
  registry.library("atom_string", 2, convert<TextType::Atom, TextType::String>);
  registry.library("string_to_atom", 2, convert<TextType::String, TextType::Atom>);
  registry.library("text_to_string", 2, text_to_string);
  registry.library("string_code", 3, string_code);
  registry.library("string_lower", 2, string_in_case<to_lower>);
  registry.library("string_upper", 2, string_in_case<to_upper>);
  registry.library("split_string", 4, split_string);
  registry.core("$normalize_space", 2, normalize_space);
}

}  // namespace hotpack::wam
