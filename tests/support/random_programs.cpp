#include "tests/support/random_programs.hpp"

#include <fmt/format.h>

#include <random>
#include <vector>

#include "tests/support/engines.hpp"

namespace hotpack::tests {
namespace {

constexpr std::size_t kExamples = 5;
constexpr std::size_t kRules = 4;

// Only braced lists are evaluated in order, so anything random is drawn into a variable or such a list first.
class Generator {
 public:
  explicit Generator(std::uint32_t seed) : random_(seed) {}

  RandomCase run() {
    RandomCase made{.program = tables(), .examples = numbered_examples(kExamples), .queries = {}};
    // A rule calls only those before it, so that nothing loops.
    for (; rules_ < kRules; ++rules_) {
      for (std::size_t clauses = 1 + below(3); clauses > 0; --clauses) {
        const std::string head = call(fmt::format("r{}", rules_), {term(), term()});
        made.program += below(4) == 0 ? head + ".\n" : head + " :- " + conjunction(2) + ".\n";
      }
    }
    std::vector<std::string> bodies{"true"};
    for (int query = 0; query < 40; ++query) {
      const std::string prefix = bodies[below(bodies.size())];
      const std::string pattern = below(3) == 0 ? goal(2) : fusable();
      for (std::size_t siblings = pattern.find('#') == std::string::npos ? 1 : 3; siblings > 0; --siblings) {
        bodies.push_back(prefix + ", " + fill(pattern));
        made.queries += "e(E) :- " + bodies.back() + ".\n";
      }
    }
    return made;
  }

 private:
  std::size_t below(std::size_t limit) { return random_() % limit; }
  std::string pick(std::initializer_list<std::string> options) {
    return options.begin()[below(options.size())];
  }
  static std::string call(const std::string& name, std::initializer_list<std::string> arguments) {
    return fmt::format("{}({})", name, fmt::join(arguments, ", "));
  }

  std::string number() { return pick({"1", "2", "3", "1.0", "2.5"}); }
  std::string constant() { return below(4) == 0 ? pick({"a", "f(1)", "[2]", "1.0e100"}) : number(); }
  std::string variable() { return pick({"E", "X", "X", "Y", "Y", "Z", "W", "_"}); }
  std::string term() {
    const std::size_t kind = below(10);
    if (kind == 0) return call("f", {variable()});
    return kind < 3 ? constant() : variable();
  }

  std::string tables() {
    std::string text;
    for (std::size_t row = 0; row < 12; ++row) {
      text += call("n", {std::to_string(1 + below(kExamples)), number(), number()}) + ".\n";
      text += call("m", {constant(), constant()}) + ".\n";
    }
    return text + R"(
      either(X, Y) :- m(X, Y) ; m(Y, X).
      at_most(X, X) :- number(X).
      at_most(X, Y) :- number(X), number(Y), X =< Y.
    )";
  }

  // Each # is to be filled with a number.
  std::string fusable() {
    return pick({call("n", {"E", variable(), "#"}), call("n", {variable(), "#", variable()}),
                 call("n", {"E", "#", "#"}), call("n", {"E", variable(), variable()}),
                 call(pick({"m", "either"}), {variable(), "#"}), call("m", {variable(), variable()}),
                 call(pick({"<", ">=", "at_most"}), {pick({"X", "Y"}), "#"})});
  }
  std::string fill(std::string pattern) {
    for (std::size_t at = pattern.find('#'); at != std::string::npos; at = pattern.find('#'))
      pattern.replace(at, 1, number());
    return pattern;
  }

  std::string conjunction(int depth) {
    std::string text = goal(depth);
    while (below(2) == 0) text += ", " + goal(depth);
    return text;
  }

  std::string construct(int depth) {
    const std::array parts{conjunction(depth), conjunction(depth), conjunction(depth)};
    const std::string form =
        pick({"( {0} ; {1} )", "( {0} ; {1} ; {2} )", "( {0} -> {1} ; {2} )", "( {0} *-> {1} ; {2} )",
              "( {0} -> {1} )", "\\+ ( {0} )", "call(( {0} ))", "catch(( {0} ), _, ( {1} ))"});
    return fmt::format(fmt::runtime(form), parts[0], parts[1], parts[2]);
  }

  std::string goal(int depth) {
    switch (below(depth > 0 ? 12 : 9)) {
      case 0: return call(pick({"=", "=", "\\=", "==", "\\=="}), {term(), term()});
      case 1: return call(pick({"var", "nonvar", "integer", "atomic", "compound"}), {variable()});
      case 2: return pick({"!", "true", call("is", {variable(), call("+", {pick({"E", "X", "2"}), "1"})})});
      case 3:
      case 4:
        if (rules_ == 0) return "true";
        return call(fmt::format("r{}", below(rules_)), {term(), term()});
      case 5: return call("m", {term(), term()});
      case 6:
      case 7:
      case 8: return fill(fusable());
      default: return construct(depth - 1);
    }
  }

  std::mt19937 random_;
  std::size_t rules_ = 0;
};

}  // namespace

RandomCase random_case(std::uint32_t seed) { return Generator(seed).run(); }

}  // namespace hotpack::tests
