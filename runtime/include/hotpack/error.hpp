// What the library throws, besides std::bad_alloc.
#pragma once

#include <stdexcept>
#include <string>

namespace hotpack {

// A request that cannot be met, such as native code without LLVM.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// A fault in a file or text. what() is "FILE:LINE:COLUMN: message".
class InputError : public Error {
 public:
  InputError(const std::string& file, unsigned line, unsigned column, const std::string& message)
      : Error(file + ':' + std::to_string(line) + ':' + std::to_string(column) + ": " + message),
        file_(file),
        line_(line),
        column_(column) {}

  const std::string& file() const { return file_; }
  unsigned line() const { return line_; }
  unsigned column() const { return column_; }

 private:
  std::string file_;
  unsigned line_;
  unsigned column_;
};

// A directive has called halt, under Options::console.
class Halted : public Error {
 public:
  explicit Halted(int exit_status) : Error("halt"), exit_status_(exit_status) {}

  int exit_status() const { return exit_status_; }

 private:
  int exit_status_;
};

}  // namespace hotpack
