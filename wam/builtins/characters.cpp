// Reading and writing single characters, codes, bytes and lines.
#include "wam/builtins/stream_access.hpp"
#include "wam/builtins/text_results.hpp"

namespace hotpack::wam {
namespace {

enum class Item : std::uint8_t { Character, Code, Byte };

// -1 at the end.
std::int32_t next_item(Machine& machine, Cell stream, Item item, bool take) {
  if (item == Item::Byte) {
    std::FILE* const file = expect_stream(machine, stream, Direction::Input, Content::Bytes).file;
    return take ? std::fgetc(file) : std::ungetc(std::fgetc(file), file);
  }
  Lexer& lexer = expect_reader(machine, stream).lexer();
  try {
    return take ? lexer.take_character() : lexer.peek_character();
  } catch (const SourceError&) {
    permission_error(machine, "input", "stream", stream);
  }
}

void check_expected(Machine& machine, Cell expected, Item item) {
  if (expected.is_ref()) return;
  if (item == Item::Code) expect_integer(machine, expected);
  if (item == Item::Byte && (!expected.is_int() || expected.as_int() < -1 || expected.as_int() > UINT8_MAX))
    type_error(machine, "in_byte", expected);
  const bool is_character = expected == atoms::kEndOfFile ||
                            (expected.is_atom() && decode_utf8(name_of(machine, expected)).size() == 1);
  if (item == Item::Character && !is_character) type_error(machine, "in_character", expected);
}

template <Item What, bool Take>
bool read_item(Machine& machine, const Cell* args) {
  check_expected(machine, deref(args[1]), What);
  const std::int32_t item = next_item(machine, args[0], What, Take);
  if (item < 0 && Take) pass_end(machine, args[0]);
  if (What != Item::Character) return machine.unify(args[1], Cell::integer(item));
  return machine.unify(args[1],
                       item < 0 ? atoms::kEndOfFile : make_character(machine, static_cast<char32_t>(item)));
}

// '$read_line'(+Stream, -Line): a string without its newline, or end_of_file.
bool read_line(Machine& machine, const Cell* args) {
  std::string line;
  std::size_t paid = 0;
  std::int32_t code = 0;
  while ((code = next_item(machine, args[0], Item::Code, true)) >= 0 && code != '\n') {
    append_utf8(line, static_cast<char32_t>(code));
    machine.charge_more(paid, 1);
    machine.check_term_size(line.size() / sizeof(Cell));
  }
  if (code >= 0 || !line.empty()) return machine.unify(args[1], make_text(machine, line, TextType::String));
  pass_end(machine, args[0]);
  return machine.unify(args[1], atoms::kEndOfFile);
}

template <char32_t (*Expect)(Machine&, Cell)>
bool write_character(Machine& machine, const Cell* args) {
  Stream& stream = expect_stream(machine, args[0], Direction::Output, Content::Text);
  const char32_t code = Expect(machine, args[1]);
  write_text(machine, stream, encode_utf8({&code, 1}));
  return true;
}

bool write_byte(Machine& machine, const Cell* args) {
  Stream& stream = expect_stream(machine, args[0], Direction::Output, Content::Bytes);
  const Cell byte = expect_bound(machine, args[1]);
  if (!byte.is_int() || Word(byte.as_int()) > UINT8_MAX) type_error(machine, "byte", byte);
  write_text(machine, stream, std::string(1, static_cast<char>(byte.as_int())));
  return true;
}

bool at_end(Machine& machine, const Cell* args) {
  const bool binary = expect_stream(machine, args[0], Direction::Input, Content::Any).binary;
  return next_item(machine, args[0], binary ? Item::Byte : Item::Code, false) < 0;
}

}  // namespace

void add_characters(Registry& registry) {
  registry.effect("get_char", 2, read_item<Item::Character, true>);
  registry.effect("peek_char", 2, read_item<Item::Character, false>);
  registry.effect("get_code", 2, read_item<Item::Code, true>);
  registry.effect("peek_code", 2, read_item<Item::Code, false>);
  registry.effect("get_byte", 2, read_item<Item::Byte, true>);
  registry.effect("peek_byte", 2, read_item<Item::Byte, false>);
  registry.effect("$read_line", 2, read_line);
  registry.effect("put_char", 2, write_character<expect_character>);
  registry.effect("put_code", 2, write_character<expect_code>);
  registry.effect("put_byte", 2, write_byte);
  registry.effect("at_end_of_stream", 1, at_end);
}

}  // namespace hotpack::wam
