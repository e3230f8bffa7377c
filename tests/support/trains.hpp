// Made-up trains to learn from.
#pragma once

#include "tests/support/engines.hpp"

namespace hotpack::tests {

inline constexpr const char* kTrainModes = R"(
  predict(heads(+train, -way)).  typed_language(yes).
  type(car(train, car)).  type(shape(car, shape)).  type(long(car)).
  rmode(car(+T, -C)).  rmode(shape(+C, #)).  rmode(long(+C)).
  auto_lookahead(car(_, C), [C]).
)";

// A train heads east if it has a long oval car; else north if it has a square one. One in `noise` is wrong.
std::string random_trains(int count, unsigned noise);
// With their modes.
Engine with_trains(const Options& options, int count, unsigned noise);

}  // namespace hotpack::tests
