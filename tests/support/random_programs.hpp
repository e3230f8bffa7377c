// Seeded databases and packs that mix everything the compilers treat differently.
#pragma once

#include <cstdint>
#include <string>

namespace hotpack::tests {

struct RandomCase {
  std::string program;
  std::string examples;
  std::string queries;
};

RandomCase random_case(std::uint32_t seed);

}  // namespace hotpack::tests
