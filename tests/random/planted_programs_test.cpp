// The smallest program for random tasks, against trying every rule of the language.
#include <gmock/gmock.h>

#include <bitset>
#include <map>

#include "tests/support/engines.hpp"
#include "tests/support/random_programs.hpp"
#include "tests/support/random_text.hpp"
#include "tests/support/rules.hpp"

namespace hotpack::tests {
namespace {

// There are four variables, each with one of five values, and the head is f(V0, V1).
constexpr std::size_t kPlantedValues = 5;
constexpr std::size_t kPlantedVariables = 4;
constexpr std::size_t kAssignments = 625;
constexpr std::size_t kPlantedBody = 3;
constexpr std::size_t kNoProgram = 1000;

using Assignments = std::bitset<kAssignments>;
// A bit for each pair of values, or for each example.
using Pairs = std::uint32_t;

std::size_t value_at(std::size_t assignment, std::size_t variable) {
  for (; variable > 0; --variable) assignment /= kPlantedValues;
  return assignment % kPlantedValues;
}

std::size_t pair_at(std::size_t assignment, std::size_t first, std::size_t second) {
  return (value_at(assignment, first) * kPlantedValues) + value_at(assignment, second);
}

struct PlainLiteral {
  std::string name;
  // Of one argument, they are the same.
  std::size_t first;
  std::size_t second;
  Assignments holds = {};

  unsigned variables() const { return (1U << first) | (1U << second); }
};

struct PlainRule {
  std::size_t size;
  Pairs covers = 0;
  // Of a recursive one: a pair that it covers if the target holds of the other.
  std::vector<std::pair<std::size_t, std::size_t>> steps = {};
};

class PlantedTask {
 public:
  // With recursion the graphs have no cycles, and directions make every program end.
  PlantedTask(std::uint32_t seed, bool has_recursion)
      : random_(seed),
        has_recursion_(has_recursion),
        has_directions_(has_recursion || seed % 3 == 0),
        has_constraint_(seed % 5 == 0),
        most_recursive_(seed % 3 == 0 || seed % 7 == 0 ? 1 : 3) {
    for (const char* name : {"p", "q"}) add_binary(name, name[0] == 'q' && seed % 2 == 0);
    for (const char* name : {"r", "s"}) add_unary(name);
    if (has_recursion) add_literals("f", 0, false);
    std::vector<const PlainLiteral*> body;
    enumerate(body, 0);
  }

  // Returns false if there is nothing to learn.
  bool plant(bool is_noisy) {
    if (bases_.empty() || (has_recursion_ && recursive_.empty())) return false;
    const auto any_base = [&] { return bases_[random_.below(bases_.size())].covers; };
    Pairs truth = any_base();
    truth = has_recursion_ ? closure(truth, any_recursion()) : truth | any_base();
    if (is_noisy) truth ^= Pairs{1} << random_.below(kPlantedValues * kPlantedValues);
    for (std::size_t pair = 0; pair < kPlantedValues * kPlantedValues; ++pair) {
      const bool is_true = ((truth >> pair) & 1) != 0;
      if (random_.below(5) > 0) (is_true ? positives_ : negatives_) |= Pairs{1} << pair;
    }
    return positives_ != 0;
  }

  Engine engine(const Options& options) const {
    std::string examples;
    for (std::size_t pair = 0; pair < kPlantedValues * kPlantedValues; ++pair) {
      if ((((positives_ | negatives_) >> pair) & 1) != 0)
        examples += fmt::format("{}(f(v{}, v{})).\n", ((positives_ >> pair) & 1) != 0 ? "pos" : "neg",
                                pair / kPlantedValues, pair % kPlantedValues);
    }
    Engine made = make_engine(options, facts_, examples);
    std::string bias =
        "head_pred(f, 2). body_pred((p; q), 2). body_pred((r; s), 1). max_vars(4). max_body(3).";
    if (has_directions_) bias += " direction((f; p; q), (in, out)). direction(r, (in,)).";
    if (has_directions_)
      bias += has_recursion_ ? " direction(s, (in,)). enable_recursion." : " direction(s, (out,)).";
    if (has_recursion_ && most_recursive_ == 1) bias += " max_clauses(2).";
    if (has_constraint_) bias += " :- clause(C), #count{V : body_literal(C, p, _, V)} != 1.";
    made.load_text(bias, "bias.pl");
    return made;
  }

  // Size plus errors; or without noise, a hundred for each positive example that is missed. It is at most
  // `least`.
  std::size_t least_cost(bool is_noisy, std::size_t least) const {
    return least_cost_with({.size = 0}, recursive_, most_recursive_, is_noisy, least);
  }

 private:
  // Recursive rules together act as one.
  static PlainRule joined(PlainRule rule, const PlainRule& other) {
    rule.size += other.size;
    rule.steps.insert(rule.steps.end(), other.steps.begin(), other.steps.end());
    return rule;
  }

  // One rule, or two of the shortest.
  PlainRule any_recursion() {
    std::vector<PlainRule> rules = recursive_;
    const std::size_t shortest = std::ranges::min(rules, {}, &PlainRule::size).size;
    if (most_recursive_ > 1)
      std::erase_if(rules, [&](const PlainRule& rule) { return rule.size > shortest; });
    const PlainRule& first = rules[random_.below(rules.size())];
    return most_recursive_ > 1 ? joined(first, rules[random_.below(rules.size())]) : first;
  }

  // Of the programs that have the chosen recursion, and at most so many of the other rules beside it.
  std::size_t least_cost_with(const PlainRule& chosen, std::span<const PlainRule> others, std::size_t most,
                              bool is_noisy, std::size_t least) const {
    std::vector<PlainRule> closed = bases_;
    for (PlainRule& base : closed) base.covers = closure(base.covers, chosen);
    least = chosen.size + least_cost_of(closed, is_noisy, least - chosen.size);
    for (std::size_t at = 0; at < others.size() && most > 0; ++at) {
      if (chosen.size + others[at].size + 2 < least)
        least =
            least_cost_with(joined(chosen, others[at]), others.subspan(at + 1), most - 1, is_noisy, least);
    }
    return least;
  }

  void add_literals(const std::string& name, Pairs rows, bool is_unary) {
    for (std::size_t first = 0; first < kPlantedVariables; ++first) {
      for (std::size_t second = 0; second < kPlantedVariables; ++second) {
        if ((first == second) != is_unary) continue;
        PlainLiteral& literal = literals_.emplace_back(PlainLiteral{name, first, second});
        for (std::size_t at = 0; at < kAssignments; ++at)
          literal.holds[at] = name == "f" || ((rows >> pair_at(at, first, second)) & 1) != 0;
      }
    }
  }

  void add_binary(const std::string& name, bool is_function) {
    Pairs rows = 0;
    for (std::size_t from = 0; from + (has_recursion_ ? 1 : 0) < kPlantedValues; ++from) {
      for (std::size_t tries = is_function ? 1 : 1 + random_.below(3); tries > 0; --tries) {
        const std::size_t least = has_recursion_ ? from + 1 : 0;
        const std::size_t to =
            least +
            random_.below(has_recursion_ ? std::min<std::size_t>(2, kPlantedValues - least) : kPlantedValues);
        rows |= Pairs{1} << ((from * kPlantedValues) + to);
        facts_ += fmt::format("{}(v{}, v{}).\n", name, from, to);
      }
    }
    add_literals(name, rows, false);
  }

  void add_unary(const std::string& name) {
    Pairs rows = 0;
    for (std::size_t tries = 1 + random_.below(4); tries > 0; --tries) {
      const std::size_t value = random_.below(kPlantedValues);
      rows |= Pairs{1} << (value * (kPlantedValues + 1));
      facts_ += fmt::format("{}(v{}).\n", name, value);
    }
    add_literals(name, rows, true);
  }

  bool is_in_language(const std::vector<const PlainLiteral*>& body) const {
    unsigned used = 0;
    unsigned linked = 3;
    unsigned bound = 1;
    for (std::size_t round = 0; round < kPlantedBody; ++round) {
      for (const PlainLiteral* literal : body) {
        used |= literal->variables();
        if ((literal->variables() & linked) != 0) linked |= literal->variables();
        if (((bound >> literal->first) & 1) != 0 || (literal->name == "s" && !has_recursion_))
          bound |= literal->variables();
      }
    }
    const auto count = [&](const char* name) { return std::ranges::count(body, name, &PlainLiteral::name); };
    return used == linked && (!has_directions_ || (used & ~bound) == 0) && count("f") <= 1 &&
           (!has_constraint_ || count("p") == 1);
  }

  void add_rule(const std::vector<const PlainLiteral*>& body) {
    Assignments holds = ~Assignments();
    for (const PlainLiteral* literal : body) holds &= literal->holds;
    const PlainLiteral& last = *body.back();
    const bool is_recursive = last.name == "f";
    if (is_recursive && (last.first == 0 || last.variables() == 3)) return;
    PlainRule rule{1 + body.size()};
    for (std::size_t at = 0; at < kAssignments; ++at) {
      if (!holds[at]) continue;
      rule.covers |= Pairs{1} << pair_at(at, 0, 1);
      if (is_recursive) rule.steps.emplace_back(pair_at(at, 0, 1), pair_at(at, last.first, last.second));
    }
    std::vector<PlainRule>& rules = is_recursive ? recursive_ : bases_;
    const bool is_known = std::ranges::any_of(rules, [&](const PlainRule& other) {
      return other.covers == rule.covers && other.steps == rule.steps && other.size <= rule.size;
    });
    if (rule.covers != 0 && !is_known) rules.push_back(std::move(rule));
  }

  void enumerate(std::vector<const PlainLiteral*>& body, std::size_t from) {
    if (!body.empty() && is_in_language(body)) add_rule(body);
    for (std::size_t next = from; next < literals_.size() && body.size() < kPlantedBody; ++next) {
      body.push_back(&literals_[next]);
      enumerate(body, next + 1);
      body.pop_back();
    }
  }

  static Pairs closure(Pairs known, const PlainRule& rule) {
    for (Pairs before = 0; std::exchange(before, known) != known;) {
      for (const auto& [pair, needed] : rule.steps) known |= ((known >> needed) & 1) << pair;
    }
    return known;
  }

  // Of all the sets of the rules; or `least`, if none costs less.
  std::size_t least_cost_of(const std::vector<PlainRule>& rules, bool is_noisy, std::size_t least) const {
    std::map<Pairs, std::size_t> sizes{{0, 0}};
    const auto errors_in = [&](Pairs covers) {
      return static_cast<std::size_t>(std::popcount(covers & negatives_));
    };
    for (const PlainRule& rule : rules) {
      if (!is_noisy && errors_in(rule.covers) > 0) continue;
      for (const auto& [covers, size] : std::map(sizes)) {
        const Pairs more = (covers | rule.covers) & (positives_ | negatives_);
        if (size + rule.size + errors_in(more) >= least) continue;
        std::size_t& known = sizes.try_emplace(more, kNoProgram).first->second;
        known = std::min(known, size + rule.size);
      }
    }
    for (const auto& [covers, size] : sizes)
      least = std::min(
          least, size + errors_in(covers) + ((is_noisy ? 1UL : 100UL) * std::popcount(positives_ & ~covers)));
    return least;
  }

  RandomText random_;
  bool has_recursion_;
  bool has_directions_;
  bool has_constraint_;
  std::size_t most_recursive_;
  std::string facts_;
  std::vector<PlainLiteral> literals_;
  std::vector<PlainRule> bases_;
  std::vector<PlainRule> recursive_;
  Pairs positives_ = 0;
  Pairs negatives_ = 0;
};

std::size_t cost_of_learned(const Learned& learned, bool is_noisy) {
  return rules_in(learned).size() +
         ((is_noisy ? 1 : 100) * (learned.training.examples - learned.training.correct));
}

class PlantedPrograms : public testing::TestWithParam<std::tuple<bool, bool>> {};

TEST_P(PlantedPrograms, AreAsSmallAsAnExhaustiveSearchFinds) {
  const auto [has_recursion, is_noisy] = GetParam();
  std::size_t recursive = 0;
  std::size_t unproved = 0;
  std::size_t joined = 0;
  for (std::uint32_t seed = 1; seed <= repetitions(25); ++seed) {
    SCOPED_TRACE(seed);
    PlantedTask task(seed, has_recursion);
    if (!task.plant(is_noisy || seed % 7 == 0)) continue;
    // Waiting for LLVM on every query is slow, so a soak does no more of it.
    const Options stressed{.mode = seed % 8 == 0 && seed < 25 ? Mode::Native : Mode::Lazy, .gc_stress = 50};
    Engine engine = task.engine(seed % 4 == 0 ? stressed : Options{.threads = 1 + (seed % 2)});
    const Learned learned = engine.learn({.method = Method::Rules, .noisy = is_noisy});
    const std::size_t least = task.least_cost(is_noisy, cost_of_learned(learned, is_noisy) + 1);
    EXPECT_EQ(cost_of_learned(learned, is_noisy), least) << learned.text();
    EXPECT_TRUE(learned.is_optimal);
    recursive += rules_in(learned).is_recursive() ? 1 : 0;
    joined +=
        std::ranges::count_if(clauses_in(learned), testing::Matches(testing::HasSubstr(", f("))) > 1 ? 1 : 0;

    const Learned hurried = engine.learn(
        {.settings = fmt::format("max_queries({}).", 5 * seed), .method = Method::Rules, .noisy = is_noisy});
    EXPECT_TRUE(!hurried.is_optimal || cost_of_learned(hurried, is_noisy) == least) << hurried.text();
    unproved += hurried.is_optimal ? 0 : 1;
  }
  EXPECT_GT(unproved, 0U);
  EXPECT_TRUE(is_noisy || has_recursion == (recursive > 0));
  EXPECT_TRUE(is_noisy || has_recursion == (joined > 0));
}

INSTANTIATE_TEST_SUITE_P(Random, PlantedPrograms, testing::Combine(testing::Bool(), testing::Bool()));

}  // namespace
}  // namespace hotpack::tests
