#include "wam/builtins/stream_access.hpp"

namespace hotpack::wam {

std::size_t stream_number(Machine& machine, Cell term) {
  term = expect_bound(machine, term);
  const auto& streams = machine.local().streams;
  const bool is_handle =
      term.has_functor(Cell::functor(atoms::kStream, 1)) && deref(term.argument(0)).is_int();
  if (!is_handle && !term.is_atom()) domain_error(machine, "stream_or_alias", term);
  const auto found = is_handle ? streams.find(static_cast<std::size_t>(deref(term.argument(0)).as_int()))
                               : std::ranges::find_if(streams, [&](const auto& entry) {
                                   return std::ranges::count(entry.second.aliases, term) > 0;
                                 });
  if (found == streams.end()) existence_error(machine, "stream", term);
  return found->first;
}

Stream& expect_stream(Machine& machine, Cell term, Direction direction, Content content) {
  Stream& stream = machine.local().streams.at(stream_number(machine, term));
  const char* const action = direction == Direction::Input ? "input" : "output";
  if (stream.is_input() != (direction == Direction::Input)) permission_error(machine, action, "stream", term);
  if (content != Content::Any && stream.binary != (content == Content::Bytes)) {
    permission_error(machine, action, stream.binary ? "binary_stream" : "text_stream", term);
  }
  return stream;
}

Reader& expect_reader(Machine& machine, Cell term) {
  std::optional<Reader>& text = expect_stream(machine, term, Direction::Input, Content::Text).reader;
  if (!text) permission_error(machine, "input", "stream", term);
  Reader& reader = *text;
  reader.use_syntax(machine.syntax());
  // A prompt must show before its answer is awaited.
  if (machine.local().access.console) std::fflush(stdout);
  return reader;
}

void write_text(Machine& machine, Stream& stream, std::string_view text) {
  machine.charge_bulk(text.size());
  if (stream.file == nullptr) {
    machine.spend_memory(text.size());
    stream.captured += text;
  } else if (std::fwrite(text.data(), 1, text.size(), stream.file) != text.size()) {
    resource_error(machine, "output");
  }
  stream.column = column_after(stream.column, text);
}

void pass_end(Machine& machine, Cell term) {
  Stream& stream = expect_stream(machine, term, Direction::Input, Content::Any);
  if (stream.past_end && stream.at_end == Stream::AtEnd::Error)
    permission_error(machine, "input", "past_end_of_stream", term);
  stream.past_end = stream.at_end != Stream::AtEnd::Reset;
}

}  // namespace hotpack::wam
