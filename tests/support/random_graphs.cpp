#include "tests/support/random_graphs.hpp"

#include <fmt/format.h>

#include <cmath>
#include <set>

#include "runtime/base/collections/random.hpp"

namespace hotpack::tests {
namespace {

class Enumeration {
 public:
  Enumeration(std::span<const Triple> triples, const MiningOptions& options) : options_(options) {
    for (const auto& [subject, relation, object] : triples) {
      const std::size_t number = std::stoul(relation.substr(1));
      facts_.resize(std::max(facts_.size(), number + 1));
      facts_[number].emplace(std::stoul(subject), std::stoul(object));
    }
  }

  std::map<GraphRule, RuleCounts> run() {
    for (std::size_t head = 0; head < facts_.size(); ++head) {
      if (facts_[head].size() >= std::max<std::size_t>(options_.min_head_size, 1)) refine({{head, 0, 1}});
    }
    return found_;
  }

 private:
  using Pairs = std::set<std::pair<std::size_t, std::size_t>>;
  using Values = std::array<std::optional<std::size_t>, 4>;

  static std::vector<std::size_t> occurrences(const GraphRule& rule) {
    std::vector<std::size_t> counts;
    for (const auto& [relation, subject, object] : rule) {
      counts.resize(std::max({counts.size(), subject + 1, object + 1}));
      ++counts[subject];
      ++counts[object];
    }
    return counts;
  }

  void solve(std::span<const GraphGoal> goals, const Values& values, Pairs& pairs) const {
    if (goals.empty()) pairs.emplace(values[0].value_or(0), values[1].value_or(0));
    if (goals.empty()) return;
    const auto [relation, from, to] = goals.front();
    for (const auto& [subject, object] : facts_[relation]) {
      if (values[from].value_or(subject) != subject || values[to].value_or(object) != object) continue;
      Values more = values;
      more[from] = subject;
      more[to] = object;
      solve(goals.subspan(1), more, pairs);
    }
  }

  RuleCounts count(const GraphRule& rule) const {
    const Pairs& head = facts_[rule.front()[0]];
    std::set<std::size_t> subjects;
    std::set<std::size_t> objects;
    for (const auto& [subject, object] : head) {
      subjects.insert(subject);
      objects.insert(object);
    }
    Pairs pairs;
    solve(std::span(rule).subspan(1), {}, pairs);
    RuleCounts counts{0, pairs.size(), 0, subjects.size() >= objects.size()};
    for (const auto& pair : pairs) {
      counts.support += head.count(pair);
      counts.pca_body_size +=
          counts.is_subject_functional ? subjects.count(pair.first) : objects.count(pair.second);
    }
    return counts;
  }

  // Returns whether it is to be refined.
  bool judge(const GraphRule& rule) {
    const RuleCounts counts = count(rule);
    const auto support = static_cast<double>(counts.support);
    if (support <
        std::max(std::ceil(options_.min_head_coverage * static_cast<double>(facts_[rule[0][0]].size())), 1.0))
      return false;
    if (support / static_cast<double>(counts.pca_body_size) >= options_.min_pca) found_[rule] = counts;
    return counts.support < counts.pca_body_size;
  }

  // A new goal must close the open variables, or have one of them and a new one.
  void refine(const GraphRule& rule) {
    const std::vector<std::size_t> counts = occurrences(rule);
    const auto open = static_cast<std::size_t>(std::ranges::count(counts, 1));
    if (!seen_.insert(rule).second || (open == 0 && !judge(rule)) || rule.size() == options_.max_atoms)
      return;
    const std::size_t variables = counts.size() + (rule.size() + 1 < options_.max_atoms ? 1 : 0);
    const auto is_open = [&](std::size_t variable) {
      return variable < counts.size() && counts[variable] == 1 ? 1U : 0U;
    };
    for (std::size_t pair = 0; pair < variables * variables; ++pair) {
      const std::size_t from = pair / variables;
      const std::size_t to = pair % variables;
      const std::size_t needed = std::min<std::size_t>(open, std::max(from, to) == counts.size() ? 1 : 2);
      if (from != to && is_open(from) + is_open(to) >= needed) add_each_relation(rule, from, to);
    }
  }

  void add_each_relation(const GraphRule& rule, std::size_t from, std::size_t to) {
    for (std::size_t relation = 0; relation < facts_.size(); ++relation) {
      GraphRule longer = rule;
      longer.push_back({relation, from, to});
      if (std::ranges::count(rule, longer.back()) == 0 &&
          std::ranges::count(rule, relation, [](const GraphGoal& goal) { return goal[0]; }) < 3)
        refine(canonical_rule(longer));
    }
  }

  const MiningOptions& options_;
  std::vector<Pairs> facts_;
  std::set<GraphRule> seen_;
  std::map<GraphRule, RuleCounts> found_;
};

}  // namespace

std::vector<Triple> random_graph(std::uint32_t seed, std::size_t entities, std::size_t relations,
                                 std::size_t facts) {
  Random random(seed);
  const auto entity = [&] { return std::to_string(random.below(random.happens(0.3) ? 2 : entities)); };
  std::vector<Triple> triples;
  for (std::size_t fact = 0; fact < facts; ++fact) {
    const Triple triple{entity(), fmt::format("r{}", fact % relations), entity()};
    triples.push_back(triple);
    // Under some seeds this makes a rule perfect.
    if (fact % relations == 0 && random.happens(seed % 2 == 0 ? 1 : 0.5))
      triples.push_back({triple.object, "r1", triple.subject});
    if (random.happens(0.1))
      triples.push_back({triple.subject, fmt::format("r{}", relations - 1), triple.object});
  }
  return triples;
}

std::string tabbed(std::span<const Triple> triples) {
  std::string text;
  for (const auto& [subject, relation, object] : triples)
    text += fmt::format("{}\t{}\t{}\n", subject, relation, object);
  return text;
}

GraphRule canonical_rule(GraphRule rule) {
  GraphRule swapped = rule;
  bool has_both = false;
  for (GraphGoal& goal : swapped) {
    for (std::size_t& variable : std::span(goal).subspan(1)) {
      has_both |= variable == 3;
      variable = variable < 2 ? variable : 5 - variable;
    }
  }
  std::sort(rule.begin() + 1, rule.end());
  std::sort(swapped.begin() + 1, swapped.end());
  return has_both ? std::min(rule, swapped) : rule;
}

std::string body_text(const GraphRule& rule) {
  std::vector<std::string> goals;
  for (const auto& [relation, subject, object] : std::span(rule).subspan(1))
    goals.push_back(fmt::format("r{}({},{})", relation, "ABCD"[subject], "ABCD"[object]));
  return fmt::to_string(fmt::join(goals, ", "));
}

std::map<GraphRule, RuleCounts> enumerate_rules(std::span<const Triple> triples,
                                                const MiningOptions& options) {
  return Enumeration(triples, options).run();
}

}  // namespace hotpack::tests
