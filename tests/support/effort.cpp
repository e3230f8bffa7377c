#include "tests/support/effort.hpp"

#include <algorithm>
#include <cstdlib>
#include <string>

namespace hotpack::tests {
namespace {

std::uint32_t chosen_effort() {
  const char* const effort = std::getenv("HOTPACK_EFFORT");  // NOLINT(concurrency-mt-unsafe)
  return effort != nullptr ? static_cast<std::uint32_t>(std::stoul(effort)) : 1;
}

}  // namespace

std::uint32_t repetitions(std::uint32_t usual) { return usual * std::max(chosen_effort(), 1U); }

std::uint32_t usual_or_brief(std::uint32_t usual, std::uint32_t brief) {
  return chosen_effort() == 0 ? brief : usual;
}

}  // namespace hotpack::tests
