// Random choices for made-up data. One seed always gives the same.
#pragma once

#include <random>
#include <span>

namespace hotpack::cli {

struct Weighted {
  const char* name;
  unsigned percent;
};

// The standard's distributions differ between libraries, so only the generator itself is used.
class Dice {
 public:
  explicit Dice(std::uint32_t seed) : generator_(seed) {}

  std::size_t below(std::size_t limit) { return generator_() % limit; }
  const char* pick(std::span<const Weighted> choices) {
    std::size_t roll = below(100);
    for (; roll >= choices.front().percent; choices = choices.subspan(1)) roll -= choices.front().percent;
    return choices.front().name;
  }

 private:
  std::mt19937 generator_;
};

}  // namespace hotpack::cli
