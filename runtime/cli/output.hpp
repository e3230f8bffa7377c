// Standard output, and files of results.
#pragma once

#include <string>
#include <string_view>

namespace hotpack::cli {

// Takes whole lines, and Ctrl-C leaves them whole. Writes at once, since a client on a pipe may be waiting.
// If that client has gone the process ends quietly; any other failure throws Error.
void print(std::string_view lines);

// A spreadsheet takes -sum(a1:a9) for a formula. In brackets it is text there, and the same term here.
std::string as_field(const std::string& term);

// As print, for a file, which starts empty. It throws InputError.
class OutputFile {
 public:
  explicit OutputFile(std::string path);
  ~OutputFile();
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;

  void print(std::string_view lines) const;

 private:
  [[noreturn]] void fail() const;

  std::string path_;
  int descriptor_;
};

}  // namespace hotpack::cli
