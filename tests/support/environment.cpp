#include "tests/support/environment.hpp"

#include <cstdlib>

namespace hotpack::tests {
namespace {

// NOLINTBEGIN(concurrency-mt-unsafe): no engine is running meanwhile
std::optional<std::string> exchange_variable(const char* name, const std::optional<std::string>& value) {
  const char* const found = std::getenv(name);
  std::optional<std::string> old = found != nullptr ? std::optional<std::string>(found) : std::nullopt;
  if (value) setenv(name, value->c_str(), 1);
  if (!value) unsetenv(name);
  return old;
}
// NOLINTEND(concurrency-mt-unsafe)

const ScopedVariable kSharedCache("HOTPACK_CACHE", HOTPACK_TEST_CACHE);

}  // namespace

ScopedVariable::ScopedVariable(const char* name, const std::optional<std::string>& value)
    : name_(name), old_(exchange_variable(name, value)) {}

ScopedVariable::~ScopedVariable() { exchange_variable(name_, old_); }

}  // namespace hotpack::tests
