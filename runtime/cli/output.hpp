// Standard output, and files of results.
#pragma once

#include <string>
#include <string_view>

#include "hotpack/output_file.hpp"

namespace hotpack::cli {

// Takes whole lines, and Ctrl-C leaves them whole. Writes at once, since a client on a pipe may be waiting.
// If that client has gone the process ends quietly; any other failure throws Error.
void print(std::string_view lines);

// For what Prolog and --help have left in C's buffer. It fails as print does.
void flush_standard_output();

// A spreadsheet takes -sum(a1:a9) for a formula. In brackets it is text there, and the same term here.
std::string as_field(const std::string& term);
// Likewise, and in the double quotes of CSV.
std::string quoted_field(const std::string& term);

}  // namespace hotpack::cli
