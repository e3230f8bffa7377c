// Environment variables of the test process, which the commands that it runs inherit.
// HOTPACK_CACHE starts as a folder of the build that all tests share, so the user's own is never touched.
#pragma once

#include <optional>
#include <string>

namespace hotpack::tests {

// Sets a variable, or removes it, for its lifetime.
class ScopedVariable {
 public:
  ScopedVariable(const char* name, const std::optional<std::string>& value);
  ~ScopedVariable();
  ScopedVariable(const ScopedVariable&) = delete;
  ScopedVariable& operator=(const ScopedVariable&) = delete;

 private:
  const char* name_;
  std::optional<std::string> old_;
};

}  // namespace hotpack::tests
