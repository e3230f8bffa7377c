#include "tests/support/trains.hpp"

#include <fmt/core.h>

#include <random>

namespace hotpack::tests {

std::string random_trains(int count, unsigned noise) {
  std::mt19937 random(5);
  std::string text;
  for (int train = 1; train <= count; ++train) {
    bool east = false;
    bool north = false;
    for (int car = 0; car < 3; ++car) {
      const std::string_view shape = std::array{"oval", "square", "'<&\"é\\\\>'"}[random() % 3];
      const bool is_long = random() % 2 == 0;
      text += fmt::format("car(t{0}, c{0}_{1}). shape(c{0}_{1}, {2}).\n", train, car, shape);
      if (is_long) text += fmt::format("long(c{}_{}).\n", train, car);
      east |= is_long && shape == "oval";
      north |= shape == "square";
    }
    const bool wrong = noise != 0 && random() % noise == 0;
    text += fmt::format("heads(t{}, {}).\n", train,
                        east != wrong ? "east"
                        : north       ? "north"
                                      : R"('<West> & "co\\"')");
  }
  return text;
}

Engine with_trains(const Options& options, int count, unsigned noise) {
  Engine engine = make_engine(options, random_trains(count, noise));
  engine.load_text(kTrainModes, "trains.s");
  return engine;
}

}  // namespace hotpack::tests
