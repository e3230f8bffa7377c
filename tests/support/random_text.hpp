// What the generators of random programs share.
// Only braced lists are evaluated in order, so anything random is drawn into a variable or such a list first.
#pragma once

#include <fmt/format.h>

#include <array>
#include <random>

namespace hotpack::tests {

class RandomText {
 public:
  explicit RandomText(std::uint32_t seed) : random_(seed) {}

  std::size_t below(std::size_t limit) { return random_() % limit; }
  std::string pick(std::initializer_list<std::string> options) {
    return options.begin()[below(options.size())];
  }
  static std::string call(const std::string& name, std::initializer_list<std::string> arguments) {
    return fmt::format("{}({})", name, fmt::join(arguments, ", "));
  }

  // A control construct around some of these bodies. It may use the variables X and Y.
  std::string any_construct(const std::array<std::string, 3>& parts) {
    const std::string form =
        pick({"( {0} ; {1} )", "( {0} ; {1} ; {2} )", "( {0} -> {1} ; {2} )", "( {0} *-> {1} ; {2} )",
              "( {0} -> {1} )", "\\+ ( {0} )", "call(( {0} ))", "catch(( {0} ), _, ( {1} ))", "once(( {0} ))",
              "forall(( {0} ), ( {1} ))", "findall(X, ( {0} ), [Y|_])",
              "catch(( {0}, throw(t(X)) ), t(Y), ( {1} ))"});
    return fmt::format(fmt::runtime(form), parts[0], parts[1], parts[2]);
  }

 private:
  std::mt19937 random_;
};

}  // namespace hotpack::tests
