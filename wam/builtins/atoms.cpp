// Atoms and numbers as text. The modes that enumerate are in library/text.pl.
#include "wam/builtins/registry.hpp"
#include "wam/builtins/text_results.hpp"
#include "wam/term/number.hpp"
#include "wam/text/lexer.hpp"

namespace hotpack::wam {
namespace {

// None if the text is anything but a number, with layout and a sign before it at most.
Cell parse_number(Machine& machine, const std::string& text) {
  Arena arena;
  AtomScope passing(machine.atoms.table());
  Lexer lexer(Source::text(text, ""));
  lexer.build_in(arena, passing);
  lexer.group_digits_by_spaces(machine.syntax().is_swi());
  try {
    lexer.advance();
    const Token& token = lexer.token();
    if (token.kind == Token::Kind::Name && !token.quoted && token.follower >= '0' && token.follower <= '9') {
      if (token.value == atoms::kPlus)
        lexer.advance();
      else if (token.value == atoms::kMinus)
        lexer.advance_negative();
    }
    const bool whole = token.kind == Token::Kind::Number && lexer.take_character() == -1;
    return whole ? instantiate(machine.heap, token.value, nullptr) : Cell();
  } catch (const SourceError&) {
    return {};
  }
}

// A name that starts with layout or a comment is no number, although number_codes/2 would read one there.
Cell number_named(Machine& machine, const std::string& name) {
  return name.find_first_of("0123456789+-") == 0 ? parse_number(machine, name) : Cell();
}

// A list of characters or codes, or a string.
std::string expect_spelling(Machine& machine, Cell term) {
  term = expect_bound(machine, term);
  if (!term.is_list() && !term.is_string() && term != atoms::kNil) type_error(machine, "list", term);
  return expect_spelled_text(machine, term);
}

bool is_fully_spelled(Machine& machine, Cell list) {
  if (deref(list).is_string()) return true;
  const ListEnd end = skip_list(list);
  machine.charge_bulk(end.length);
  if (end.tail != atoms::kNil) return false;
  for (list = deref(list); list.is_list(); list = deref(list.argument(1))) {
    if (machine.follow(list.argument(0)).is_ref()) return false;
  }
  return true;
}

template <TextType As>
bool atom_spelling(Machine& machine, const Cell* args) {
  if (deref(args[0]).is_ref())
    return machine.unify(args[0], machine.make_atom(expect_spelling(machine, args[1])));
  return unify_text(machine, args[1], expect_atomic_text(machine, args[0]), As);
}

template <TextType As>
bool number_spelling(Machine& machine, const Cell* args) {
  if (const Cell number = deref(args[0]); !number.is_ref()) {
    if (!number.is_number()) type_error(machine, "number", number);
    // A number has many spellings, so one that is given is read.
    if (!is_fully_spelled(machine, args[1]))
      return unify_text(machine, args[1], expect_atomic_text(machine, number), As);
  }
  const Cell number = parse_number(machine, expect_spelling(machine, args[1]));
  if (!number.is_none()) return machine.unify(args[0], number);
  // Codes are taken for characters too, but where that has not helped they are the fault.
  if (As == TextType::Chars && deref(args[1]).is_list()) {
    for (const Cell item : expect_list(machine, args[1])) expect_character(machine, item);
  }
  syntax_error(machine, "illegal_number");
}

bool name(Machine& machine, const Cell* args) {
  if (!deref(args[0]).is_ref()) return atom_spelling<TextType::Codes>(machine, args);
  const std::string text = expect_spelling(machine, args[1]);
  const Cell number = number_named(machine, text);
  return machine.unify(args[0], number.is_none() ? machine.make_atom(text) : number);
}

bool atom_number(Machine& machine, const Cell* args) {
  if (deref(args[0]).is_ref()) {
    if (!expect_bound(machine, args[1]).is_number()) type_error(machine, "number", args[1]);
    return machine.unify(args[0], machine.make_atom(expect_atomic_text(machine, args[1])));
  }
  if (!deref(args[0]).is_string()) expect_atom(machine, args[0]);
  const Cell number = number_named(machine, expect_atomic_text(machine, args[0]));
  return !number.is_none() && machine.unify(args[1], number);
}

bool atom_length(Machine& machine, const Cell* args) {
  const std::string text = expect_atomic_text(machine, args[0]);
  if (!deref(args[1]).is_ref() && expect_integer(machine, args[1]) < 0)
    type_error(machine, "not_less_than_zero", args[1]);
  return machine.unify(args[1], make_size(count_characters(text)));
}

bool char_code(Machine& machine, const Cell* args) {
  if (deref(args[0]).is_ref())
    return machine.unify(args[0], make_character(machine, expect_code(machine, args[1])));
  const char32_t code = expect_character(machine, args[0]);
  return deref(args[1]).is_ref() ? machine.unify(args[1], Cell::integer(code))
                                 : expect_integer(machine, args[1]) == code;
}

// '$substring'(+Atom, +Before, +Length, ?Sub)
template <TextType As>
bool substring(Machine& machine, const Cell* args) {
  const std::u32string codes = decode_utf8(expect_atomic_text(machine, args[0]));
  const auto before = static_cast<std::size_t>(expect_integer(machine, args[1]));
  const auto length = static_cast<std::size_t>(expect_integer(machine, args[2]));
  if (before > codes.size() || length > codes.size() - before) return false;
  const std::string text = encode_utf8(std::u32string_view(codes).substr(before, length));
  return unify_text(machine, args[3], text, As);
}

// '$occurrences'(+Text, +Part, -Places): how many characters come before each.
bool occurrences(Machine& machine, const Cell* args) {
  const std::string text = expect_atomic_text(machine, args[0]);
  const std::string part = expect_atomic_text(machine, args[1]);
  std::vector<Cell> places;
  std::size_t compared = 0;
  for (std::size_t at = 0, characters = 0; at + part.size() <= text.size(); ++at) {
    if (is_continuation_byte(text[at])) continue;
    const auto differs = std::ranges::mismatch(part, std::string_view(text).substr(at)).in1;
    machine.charge_more(compared, static_cast<std::size_t>(differs - part.begin()));
    if (differs == part.end()) places.push_back(make_size(characters));
    machine.check_term_size(2 * places.size());
    ++characters;
  }
  return machine.unify(args[2], make_list(machine.heap, places));
}

// '$join'(+Items, +Separator, ?Atom)
template <TextType As>
bool join(Machine& machine, const Cell* args) {
  const std::string separator = expect_atomic_text(machine, args[1]);
  std::string text;
  bool first = true;
  for (const Cell item : expect_list(machine, args[0])) {
    if (!std::exchange(first, false)) text += separator;
    text += expect_atomic_text(machine, item);
    if (text.size() > machine.memory_limit()) throw Interrupt{StopCause::Memory};
  }
  return unify_text(machine, args[2], text, As);
}

// '$split'(+Atom, +Separator, -Parts)
bool split(Machine& machine, const Cell* args) {
  const std::string text = expect_atomic_text(machine, args[0]);
  const std::string separator = expect_atomic_text(machine, args[1]);
  if (separator.empty()) instantiation_error(machine);
  std::vector<Cell> parts;
  for (std::size_t start = 0; start <= text.size();) {
    const std::size_t end = std::min(text.find(separator, start), text.size());
    parts.push_back(machine.make_atom(std::string_view(text).substr(start, end - start)));
    start = end + separator.size();
  }
  return machine.unify(args[2], make_list(machine.heap, parts));
}

template <char32_t (*Convert)(char32_t)>
bool convert_case(Machine& machine, const Cell* args) {
  std::u32string codes = decode_utf8(expect_atomic_text(machine, args[0]));
  std::ranges::transform(codes, codes.begin(), Convert);
  if (deref(args[1]).is_string()) return unify_text(machine, args[1], encode_utf8(codes), TextType::Atom);
  return machine.unify(args[1], machine.make_atom(encode_utf8(codes)));
}

// '$character_class'(+Code, -Class)
bool character_class(Machine& machine, const Cell* args) {
  constexpr std::string_view kNames[] = {"other", "layout", "lower", "upper", "digit", "symbol", "letter"};
  const CharType type = char_type_of(expect_code(machine, args[0]));
  return machine.unify(args[1], machine.atoms.intern(kNames[std::size_t(type)]));
}

// '$class_end'(+Code, -Last), of the run of codes that have its class.
bool class_end(Machine& machine, const Cell* args) {
  return machine.unify(args[1], Cell::integer(end_of_char_type(expect_code(machine, args[0]))));
}

}  // namespace

void add_atoms(Registry& registry) {
  registry.core("atom_codes", 2, atom_spelling<TextType::Codes>);
  registry.core("atom_chars", 2, atom_spelling<TextType::Chars>);
  registry.core("number_codes", 2, number_spelling<TextType::Codes>);
  registry.core("number_chars", 2, number_spelling<TextType::Chars>);
  registry.core("atom_length", 2, atom_length);
  registry.core("char_code", 2, char_code);
  registry.core("$substring", 4, substring<TextType::Atom>);
  registry.core("$substring_as_string", 4, substring<TextType::String>);
  registry.core("$occurrences", 3, occurrences);
  registry.core("$join", 3, join<TextType::Atom>);
  registry.core("$join_as_string", 3, join<TextType::String>);
  registry.core("$split", 3, split);
  registry.core("$character_class", 2, character_class);
  registry.core("$class_end", 2, class_end);
  registry.library("name", 2, name);
  registry.library("atom_number", 2, atom_number);
  registry.library("upcase_atom", 2, convert_case<to_upper>);
  registry.library("downcase_atom", 2, convert_case<to_lower>);
}

}  // namespace hotpack::wam
