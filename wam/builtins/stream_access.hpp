// From a stream term or alias to the stream, for the built-ins that read and write.
#pragma once

#include "wam/builtins/registry.hpp"
#include "wam/local/local_state.hpp"

namespace hotpack::wam {

enum class Direction : std::uint8_t { Input, Output };
enum class Content : std::uint8_t { Text, Bytes, Any };

// Each raises ISO's error for a term that names no such stream.
std::size_t stream_number(Machine& machine, Cell term);
Stream& expect_stream(Machine& machine, Cell term, Direction direction, Content content);
Reader& expect_reader(Machine& machine, Cell term);

void write_text(Machine& machine, Stream& stream, std::string_view text);
// To be called when a read meets the end. The second time it may raise.
void pass_end(Machine& machine, Cell term);

}  // namespace hotpack::wam
