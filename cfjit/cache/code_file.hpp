// One file of the disk cache: a checksum of the rest, the build, the listing, and the code with its stack
// maps. The format needs no version, since a file is only ever read by the build that wrote it.
#pragma once

#include <optional>

#include "cfjit/backend/native_backend.hpp"

namespace hotpack::cfjit {

// The same in every process.
std::uint64_t stable_hash(std::string_view bytes);

std::string encode_code_file(const CompiledCode& code, std::uint64_t build, std::string_view listing);
// Empty unless the file is whole, and is for this build and this listing.
std::optional<CompiledCode> decode_code_file(std::string_view file, std::uint64_t build,
                                             std::string_view listing);

}  // namespace hotpack::cfjit
