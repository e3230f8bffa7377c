// What the library throws, besides std::bad_alloc.
#pragma once

#include <stdexcept>
#include <string>

#include "hotpack/export.h"

namespace hotpack {

// Lines and columns count from 1.
struct Place {
  std::string file;
  unsigned line = 1;
  unsigned column = 1;

  // "FILE:LINE:COLUMN: message"
  std::string describe(const std::string& message) const {
    return file + ':' + std::to_string(line) + ':' + std::to_string(column) + ": " + message;
  }
};

// A request that cannot be met, such as native code without LLVM.
class HOTPACK_API Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// A fault in a file or text. what() starts with the place.
class HOTPACK_API InputError : public Error {
 public:
  InputError(const Place& place, const std::string& message)
      : Error(place.describe(message)), place_(place), message_(message) {}

  const Place& place() const { return place_; }
  const std::string& message() const { return message_; }

 private:
  Place place_;
  std::string message_;
};

// Engine::cancel has ended the call.
class HOTPACK_API Cancelled : public Error {
 public:
  Cancelled() : Error("cancelled") {}
};

// A directive has called halt, under Options::console.
class HOTPACK_API Halted : public Error {
 public:
  explicit Halted(int exit_status) : Error("halt"), exit_status_(exit_status) {}

  int exit_status() const { return exit_status_; }

 private:
  int exit_status_;
};

}  // namespace hotpack
