// The smallest program for random tasks, against trying every rule of the language.
#include <gmock/gmock.h>

#include <bitset>
#include <map>

#include "tests/support/effort.hpp"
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

using PlainBody = std::vector<const PlainLiteral*>;

struct PlainRule {
  std::size_t size;
  Pairs covers = 0;
  // Of a recursive one: by pair, those that it covers if the target holds of that.
  std::array<Pairs, kPlantedValues * kPlantedValues> steps = {};
  // Of several that act as one, the size of the largest.
  std::size_t largest = size;
};

unsigned variables_in(const PlainBody& body) {
  unsigned used = 0;
  for (const PlainLiteral* literal : body) used |= literal->variables();
  return used;
}

std::ptrdiff_t count_of(const PlainBody& body, const char* name) {
  return std::ranges::count(body, name, &PlainLiteral::name);
}

template <typename Test>
bool has_literal(const PlainBody& body, const char* name, Test test) {
  return std::ranges::any_of(body, [&](const PlainLiteral* one) { return one->name == name && test(*one); });
}

// A constraint in ASP, and what it means for a rule and for the size of a base with one recursive rule.
struct PlainConstraint {
  const char* text;
  bool (*allows)(const PlainBody& body);
  std::size_t most_in_pair = kNoProgram;
};

constexpr auto kPlainConstraints = std::to_array<PlainConstraint>(
    {{":- clause(C), #count{V : body_literal(C, p, _, V)} != 1.",
      [](const PlainBody& body) { return count_of(body, "p") == 1; }},
     {":- body_size(_, N), N < least. #const least = 2.",
      [](const PlainBody& body) { return body.size() >= 2; }},
     {":- clause(C), not body_literal(C, (p; q), _, _).",
      [](const PlainBody& body) { return count_of(body, "p") > 0 && count_of(body, "q") > 0; }},
     {":- body_literal(C, q, _, (_, V)), body_literal(C, r, _, (V,)).",
      [](const PlainBody& body) {
        return !has_literal(body, "q", [&](const PlainLiteral& q) {
          return has_literal(body, "r", [&](const PlainLiteral& r) { return r.first == q.second; });
        });
      }},
     {":- body_literal(_, (p; q), _, (0, 2)).",
      [](const PlainBody& body) {
        const auto is_banned = [](const PlainLiteral& one) { return one.first == 0 && one.second == 2; };
        return !has_literal(body, "p", is_banned) && !has_literal(body, "q", is_banned);
      }},
     {"bad_body(p, (A, B)) :- vars(2, (A, B)), A < B, A > 0.",
      [](const PlainBody& body) {
        return !has_literal(body, "p",
                            [](const PlainLiteral& p) { return p.first < p.second && p.first > 0; });
      }},
     {":- max_vars(N), clause(C), #count{V : clause_var(C, V)} != N - 1.",
      [](const PlainBody& body) { return std::popcount(variables_in(body)) == 3; }},
     {":- size(N), N > 6.", [](const PlainBody& /*body*/) { return true; }, 6}});

// On graphs without cycles, a call whose first argument lies beyond the head's always ends.
constexpr const char* kOnlyDescent =
    "beyond(C, X) :- body_literal(C, (p; q), _, (0, X)). beyond(C, Y) :- beyond(C, X), body_literal(C, (p; "
    "q), _, (X, Y)). "
    ":- body_literal(C, f, _, (X, _)), not beyond(C, X).";

bool descends(const PlainBody& body) {
  unsigned beyond = 0;
  for (std::size_t round = 0; round < kPlantedBody; ++round) {
    for (const PlainLiteral* one : body) {
      if ((one->name == "p" || one->name == "q") && (((beyond | 1U) >> one->first) & 1) != 0)
        beyond |= 1U << one->second;
    }
  }
  return ((beyond >> body.back()->first) & 1) != 0;
}

class PlantedTask {
 public:
  // With recursion the graphs have no cycles, and the bias makes every program end.
  PlantedTask(std::uint32_t seed, bool has_recursion) : random_(seed), has_recursion_(has_recursion) {
    draw_bias();
    is_chain_ = has_recursion && is_quick() && random_.below(2) == 0;
    for (const char* name : {"p", "q"})
      is_chain_ ? add_every_other_link(name) : add_binary(name, name[0] == 'q' && seed % 2 == 0);
    for (const char* name : {"r", "s"}) add_unary(name);
    if (has_recursion && max_clauses_ != 1) add_literals("f", 0, false);
    PlainBody body;
    enumerate(body, 0);
  }

  // Returns false if there is nothing to learn.
  bool plant(bool is_noisy) {
    if (bases_.empty()) return false;
    Pairs truth = is_chain_ && !recursive_.empty() ? truth_of_two_recursive_rules() : truth_of_two_rules();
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
    made.load_text(bias_, "bias.pl");
    return made;
  }

  const std::string& bias() const { return bias_; }
  // If not, so many of the programs that the search tries never end that a proof may take long.
  bool is_quick() const { return !has_recursion_ || ends_by_directions_; }

  // Size plus errors; or without noise, a hundred for each positive example that is missed. It is at most
  // `least`.
  std::size_t least_cost(bool is_noisy, std::size_t least) const {
    return least_cost_with({.size = 0}, recursive_, is_noisy, least);
  }

 private:
  void draw_directions() {
    // By predicate, a bit for each argument that is an input.
    inputs_ = {{"f", 1}, {"p", 1}, {"q", 1}, {"r", 1}, {"s", 1}};
    ends_by_directions_ = random_.below(3) < (has_recursion_ ? 2 : 1);
    for (auto& [name, inputs] : inputs_) {
      const bool is_unary = name == "r" || name == "s";
      if (!ends_by_directions_) inputs = static_cast<unsigned>(random_.below(is_unary ? 2 : 4));
      if (name == "f" && has_recursion_) inputs |= 1;
      const auto word = [](unsigned bit) { return bit != 0 ? "in" : "out"; };
      bias_ +=
          fmt::format(" direction({}, ({}, {})).", name, word(inputs & 1), is_unary ? "" : word(inputs & 2));
    }
  }

  void draw_bias() {
    if (random_.below(3) > 0) draw_directions();
    if (has_recursion_)
      bias_ += fmt::format(" enable_recursion. {}", ends_by_directions_ ? "" : kOnlyDescent);
    max_clauses_ = std::array<std::size_t, 8>{0, 0, 1, 2, 2, 2, 3, 3}[random_.below(8)];
    if (max_clauses_ > 0) bias_ += fmt::format(" max_clauses({}).", max_clauses_);
    if (random_.below(2) > 0) constraint_ = kPlainConstraints[random_.below(kPlainConstraints.size())];
    bias_ += fmt::format(" {}", constraint_.text);
  }

  // Recursive rules together act as one.
  static PlainRule joined(PlainRule rule, const PlainRule& other) {
    rule.size += other.size;
    rule.largest = std::max(rule.largest, other.largest);
    std::ranges::transform(rule.steps, other.steps, rule.steps.begin(), std::bit_or());
    return rule;
  }

  static std::vector<PlainRule> shortest_of(std::vector<PlainRule> rules) {
    const std::size_t shortest = std::ranges::min(rules, {}, &PlainRule::size).size;
    std::erase_if(rules, [&](const PlainRule& rule) { return rule.size > shortest; });
    return rules;
  }

  PlainRule one_of(const std::vector<PlainRule>& rules) { return rules[random_.below(rules.size())]; }

  Pairs truth_of_two_rules() {
    const PlainRule base = one_of(bases_);
    if (!recursive_.empty()) {
      const PlainRule recursion = one_of(is_quick() ? recursive_ : shortest_of(recursive_));
      if (base.size + recursion.size <= constraint_.most_in_pair) return closure(base.covers, recursion);
    }
    return base.covers | one_of(bases_).covers;
  }

  // Of several short programs, that whose two recursive rules cover most that neither does alone.
  Pairs truth_of_two_recursive_rules() {
    const std::vector<PlainRule> rules = shortest_of(recursive_);
    std::pair<int, Pairs> best{0, truth_of_two_rules()};
    for (std::size_t draw = 0; draw < 200; ++draw) {
      const std::array drawn{one_of(bases_), one_of(rules), one_of(rules)};
      const auto& [base, one, other] = drawn;
      const Pairs truth = closure(base.covers, joined(one, other));
      const int gain = std::popcount(truth & ~closure(base.covers, one) & ~closure(base.covers, other));
      if (gain > best.first && base.size + one.size <= constraint_.most_in_pair) best = {gain, truth};
    }
    return best.second;
  }

  // Of the programs that have the chosen recursion, and any of the other rules beside it.
  std::size_t least_cost_with(const PlainRule& chosen, std::span<const PlainRule> others, bool is_noisy,
                              std::size_t least) const {
    std::vector<PlainRule> closed;
    for (const PlainRule& base : bases_) {
      if (chosen.size + base.size < least && chosen.largest + base.size <= constraint_.most_in_pair &&
          (is_noisy || (base.covers & negatives_) == 0))
        closed.push_back({base.size, closure(base.covers, chosen)});
    }
    least = chosen.size + least_cost_of(closed, is_noisy, least - chosen.size);
    for (std::size_t at = 0; at < others.size(); ++at) {
      if (chosen.size + others[at].size + 2 < least)
        least = least_cost_with(joined(chosen, others[at]), others.subspan(at + 1), is_noisy, least);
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

  // Together p and q make one chain, which a single recursive rule cannot follow.
  void add_every_other_link(const std::string& name) {
    Pairs rows = 0;
    for (std::size_t from = name == "p" ? 0 : 1; from + 1 < kPlantedValues; from += 2) {
      rows |= Pairs{1} << ((from * kPlantedValues) + from + 1);
      facts_ += fmt::format("{}(v{}, v{}).\n", name, from, from + 1);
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

  unsigned inputs_of(const PlainLiteral& literal) const {
    const unsigned places = inputs_.empty() ? 0 : inputs_.at(literal.name);
    return ((places & 1) << literal.first) | ((places >> 1) << literal.second);
  }

  bool is_in_language(const PlainBody& body) const {
    const unsigned used = variables_in(body);
    unsigned linked = 3;
    unsigned bound = inputs_of({"f", 0, 1});
    for (std::size_t round = 0; round < kPlantedBody; ++round) {
      for (const PlainLiteral* literal : body) {
        if ((literal->variables() & linked) != 0) linked |= literal->variables();
        if ((inputs_of(*literal) & ~bound) == 0) bound |= literal->variables();
      }
    }
    const bool has_gap = !std::has_single_bit(used + 1);
    return used == linked && (used & ~bound) == 0 && !has_gap && count_of(body, "f") <= 1 &&
           constraint_.allows(body);
  }

  void add_rule(const PlainBody& body) {
    Assignments holds = ~Assignments();
    for (const PlainLiteral* literal : body) holds &= literal->holds;
    const PlainLiteral& last = *body.back();
    const bool is_recursive = last.name == "f";
    if (is_recursive && (last.variables() == 3 || !descends(body))) return;
    PlainRule rule{1 + body.size()};
    for (std::size_t at = 0; at < kAssignments; ++at) {
      if (!holds[at]) continue;
      rule.covers |= Pairs{1} << pair_at(at, 0, 1);
      if (is_recursive) rule.steps[pair_at(at, last.first, last.second)] |= Pairs{1} << pair_at(at, 0, 1);
    }
    std::vector<PlainRule>& rules = is_recursive ? recursive_ : bases_;
    const bool is_known = std::ranges::any_of(rules, [&](const PlainRule& other) {
      return other.covers == rule.covers && other.steps == rule.steps && other.size <= rule.size;
    });
    if (rule.covers != 0 && !is_known) rules.push_back(rule);
  }

  void enumerate(PlainBody& body, std::size_t from) {
    if (!body.empty() && is_in_language(body)) add_rule(body);
    for (std::size_t next = from; next < literals_.size() && body.size() < kPlantedBody; ++next) {
      body.push_back(&literals_[next]);
      enumerate(body, next + 1);
      body.pop_back();
    }
  }

  static Pairs closure(Pairs known, const PlainRule& rule) {
    for (Pairs followed = 0; followed != known;) {
      const auto next = static_cast<std::size_t>(std::countr_zero(known & ~followed));
      followed |= Pairs{1} << next;
      known |= rule.steps[next];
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
  std::map<std::string, unsigned> inputs_;
  bool ends_by_directions_ = false;
  bool is_chain_ = false;
  // 0 if the bias does not name it.
  std::size_t max_clauses_ = 0;
  PlainConstraint constraint_{"", [](const PlainBody& /*body*/) { return true; }};
  std::string bias_ =
      "head_pred(f, 2). body_pred((p; q), 2). body_pred((r; s), 1). max_vars(4). max_body(3).";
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
  std::size_t proved_among_endless = 0;
  for (std::uint32_t seed = 1; seed <= repetitions(40); ++seed) {
    SCOPED_TRACE(seed);
    PlantedTask task(seed, has_recursion);
    // With recursion there are programs of every size, so that none fits cannot be proved.
    if (!task.plant(is_noisy || (seed % 7 == 0 && !has_recursion))) continue;
    SCOPED_TRACE(task.bias());
    // Waiting for LLVM on every query is slow, so a soak does no more of it.
    const Options stressed{.mode = seed % 8 == 0 && seed < 25 && task.is_quick() ? Mode::Native : Mode::Lazy,
                           .gc_stress = 50};
    Engine engine = task.engine(seed % 4 == 0 ? stressed : Options{.threads = 1 + (seed % 2)});
    const Learned learned = engine.learn({.settings = task.is_quick() ? "" : "max_queries(20000).",
                                          .method = Method::Rules,
                                          .noisy = is_noisy});
    EXPECT_TRUE(learned.is_optimal || !task.is_quick());
    if (!learned.is_optimal) continue;
    const std::size_t least = task.least_cost(is_noisy, cost_of_learned(learned, is_noisy) + 1);
    EXPECT_EQ(cost_of_learned(learned, is_noisy), least) << learned.text();
    proved_among_endless += task.is_quick() ? 0 : 1;
    recursive += rules_in(learned).is_recursive() ? 1 : 0;
    joined +=
        std::ranges::count_if(clauses_in(learned), testing::Matches(testing::HasSubstr(", f("))) > 1 ? 1 : 0;

    const Learned hurried = engine.learn(
        {.settings = fmt::format("max_queries({}).", 5 * seed), .method = Method::Rules, .noisy = is_noisy});
    EXPECT_TRUE(!hurried.is_optimal || cost_of_learned(hurried, is_noisy) == least) << hurried.text();
    unproved += hurried.is_optimal ? 0 : 1;
  }
  EXPECT_GT(unproved, 0U);
  EXPECT_EQ(has_recursion, proved_among_endless > 0);
  EXPECT_TRUE(is_noisy || has_recursion == (recursive > 0));
  EXPECT_TRUE(is_noisy || has_recursion == (joined > 0));
}

INSTANTIATE_TEST_SUITE_P(Random, PlantedPrograms, testing::Combine(testing::Bool(), testing::Bool()));

}  // namespace
}  // namespace hotpack::tests
