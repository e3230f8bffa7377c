// Writes a file so that, whatever happens meanwhile, it is either as it was or whole.
#pragma once

#include <string>
#include <string_view>

namespace hotpack::runtime {

// A link is followed, and a device or a pipe is simply written to. Throws InputError.
void write_whole_file(const std::string& path, std::string_view bytes);

}  // namespace hotpack::runtime
