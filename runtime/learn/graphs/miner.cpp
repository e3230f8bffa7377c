#include "runtime/learn/graphs/miner.hpp"

#include "runtime/base/collections/scratch_pool.hpp"
#include "runtime/cover/graphs/end_counter.hpp"
#include "runtime/cover/graphs/named_graph.hpp"
#include "runtime/cover/graphs/support_counter.hpp"
#include "runtime/learn/evaluate/progress.hpp"
#include "runtime/learn/hypothesis/packed_body.hpp"

namespace hotpack::learn {
namespace {

namespace graphs = runtime::graphs;
using graphs::Body, graphs::Node, graphs::Side;

// Its head and its body start at the head's functional end.
struct CountedRule {
  Body body;
  graphs::Step head;
  std::uint64_t support = 0;
  std::uint64_t pca_body_size = 0;
  // 0 unless it is confident enough.
  std::uint64_t body_size = 0;

  bool is_perfect() const { return support == pca_body_size; }
  // With the head's subject as variable 0.
  PackedBody literals() const {
    const Body forwards = graphs::is_backwards(head) ? body.reversed() : body;
    PackedBody made;
    for (std::size_t place = 0; place < forwards.size(); ++place) {
      const auto [side, step] = forwards[place];
      const auto [from, to] = graphs::variables_on(side);
      const std::size_t turn = graphs::is_backwards(step) ? 1 : 0;
      made.push_back(Literal(graphs::relation_of(step), 2).with(turn, from).with(1 - turn, to));
    }
    return made;
  }
};

// Whether each variable occurs twice, with the head's.
bool is_closed(const PackedBody& body) {
  Mask once = mask_below(2);
  Mask twice = 0;
  for (const Literal literal : body) {
    twice |= once & literal.variables();
    once |= literal.variables();
  }
  return once == twice;
}

// The largest closed parts of a body. AMIE reaches the body only by refining one of them, if there are any.
std::vector<PackedBody> closed_parts(const PackedBody& body) {
  std::vector<PackedBody> parts;
  for (std::size_t place = 0; place < body.size(); ++place) {
    if (PackedBody part = without_literal(body, place); is_closed(part)) parts.push_back(std::move(part));
    if (body.size() == 3 && is_closed({body[place]}) && variables_of(body) != mask_below(2))
      parts.push_back({body[place]});
  }
  return parts;
}

class Miner {
 public:
  Miner(Evaluator& engine, const MiningOptions& options)
      : named_(engine.graph()),
        graph_(named_.graph()),
        options_(options),
        progress_(engine, std::numeric_limits<double>::infinity(), false, options.on_progress) {}

  MinedRules run() {
    const std::vector<std::uint32_t> heads = chosen_heads();
    // The bodies of four atoms are too many to hold for all the heads at once.
    const auto rounds = chunks(heads, options_.max_atoms < 4 ? std::max<std::size_t>(heads.size(), 1) : 1);
    MinedRules mined{named_.relations(), {}};
    for (std::size_t round = 0; round < rounds.size(); ++round) {
      std::vector<CountedRule> rules =
          supported_rules(rounds[round], ratio((2 * round) + 1, 2 * rounds.size()));
      count_bodies(rules, ratio(round + 1, rounds.size()));
      add_rules(std::move(rules), mined.rules);
    }
    return mined;
  }

 private:
  std::vector<std::uint32_t> chosen_heads() const {
    if (options_.heads.empty())
      return filtered(indices<std::uint32_t>(named_.relations().size()), [&](std::uint32_t relation) {
        return graph_.fact_count(graphs::step_along(relation)) >= options_.min_head_size;
      });
    return sorted_distinct(transformed(options_.heads, [&](const std::string& name) {
      if (const std::optional<std::uint32_t> relation = named_.relation_named(name)) return *relation;
      throw_error("the graph has no relation {}", plain_text(name));
    }));
  }

  graphs::Step functional_step(std::uint32_t relation) const {
    const graphs::Step forwards = graphs::step_along(relation);
    return graph_.starts(forwards).size() >= graph_.starts(graphs::reversed(forwards)).size()
               ? forwards
               : graphs::reversed(forwards);
  }

  // The head may not be among the goals, and no relation may occur more than three times.
  static bool is_allowed(Body body, graphs::Step head) {
    std::size_t uses = 0;
    for (std::size_t place = 0; place < body.size(); ++place) {
      if (body[place].side == Side::XY && body[place].step == head) return false;
      uses += graphs::relation_of(body[place].step) == graphs::relation_of(head) ? 1 : 0;
    }
    return uses < 3;
  }

  std::vector<CountedRule> supported_rules(std::span<const std::uint32_t> heads, double until) {
    std::vector<bool> is_head(named_.relations().size());
    for (const std::uint32_t head : heads) is_head[head] = true;
    ScratchPool<graphs::SupportCounter> counters(
        [&] { return graphs::SupportCounter(graph_, is_head, options_.max_atoms - 1); });
    // The first nodes take longest, so the pieces take them in turn.
    const std::size_t pieces = std::min<std::size_t>(graph_.node_count(), 256);
    const std::function<void()> check = [&] { progress_.check_in_job(); };
    progress_.for_each(pieces, until, [&](std::size_t piece) {
      counters.use([&](graphs::SupportCounter& counter) {
        for (std::size_t node = piece; node < graph_.node_count(); node += pieces)
          counter.count_from(static_cast<Node>(node), check);
      });
    });
    std::vector<std::vector<CountedRule>> by_head(heads.size());
    progress_.for_each(heads.size(), until,
                       [&](std::size_t place) { by_head[place] = merged(counters.items(), heads[place]); });
    std::vector<CountedRule> rules;
    for (const std::vector<CountedRule>& own : by_head) append(rules, own);
    return rules;
  }

  std::vector<CountedRule> merged(std::list<graphs::SupportCounter>& counters, std::uint32_t relation) const {
    const graphs::Step head = functional_step(relation);
    graphs::SupportCounter::Tallies total = std::move(counters.front().tallies[head]);
    for (graphs::SupportCounter& counter : counters) {
      for (const auto& [body, tally] : std::exchange(counter.tallies[head], {}))
        total[body].support += tally.support;
      for (const auto& [body, tally] : std::exchange(counter.tallies[graphs::reversed(head)], {}))
        total[body.reversed()].support += tally.support;
    }
    const double least = std::ceil(options_.min_head_coverage * static_cast<double>(graph_.fact_count(head)));
    std::vector<CountedRule> rules;
    for (const auto& [body, tally] : total) {
      if (tally.support >= least && is_allowed(body, head)) rules.push_back({body, head, tally.support});
    }
    return rules;
  }

  void count_bodies(std::vector<CountedRule>& rules, double until) {
    std::ranges::sort(rules, {}, &CountedRule::body);
    std::vector<std::span<CountedRule>> alike;
    for (auto first = rules.begin(), end = first; first != rules.end(); first = end) {
      end =
          std::find_if(first, rules.end(), [&](const CountedRule& rule) { return rule.body != first->body; });
      alike.emplace_back(first, end);
    }
    ScratchPool<graphs::EndCounter> counters([&] { return graphs::EndCounter(graph_); });
    const auto pieces = chunks(alike, 16);
    progress_.for_each(pieces.size(), until, [&](std::size_t piece) {
      counters.use([&](graphs::EndCounter& counter) {
        for (const std::span<CountedRule> same : pieces[piece]) count_body(same, counter);
      });
    });
    std::erase_if(rules, [](const CountedRule& rule) { return rule.body_size == 0; });
  }

  // One walk serves all the body's heads, and ends when none of them can be confident enough.
  void count_body(std::span<CountedRule> rules, graphs::EndCounter& counter) const {
    counter.set_body(rules.front().body);
    std::uint64_t pairs = 0;
    std::vector<Node> passed_over;
    for (const Node start : graph_.starts(counter.first_step())) {
      std::optional<std::size_t> ends;
      for (std::size_t place = rules.size(); place-- > 0;) {
        CountedRule& rule = rules[place];
        if (graph_.fan(start, rule.head) == graphs::kNoFan) continue;
        if (!ends) ends = counter.count(start);
        rule.pca_body_size += *ends;
        if (ratio(rule.support, rule.pca_body_size) >= options_.min_pca) continue;
        std::swap(rule, rules.back());
        rules = rules.first(rules.size() - 1);
      }
      if (rules.empty()) return;
      if (!ends) passed_over.push_back(start);
      pairs += ends.value_or(0);
    }
    for (const Node start : passed_over) pairs += counter.count(start);
    for (CountedRule& rule : rules) rule.body_size = pairs;
  }

  // A perfect rule is not refined. What it would have led to is perfect too.
  void add_rules(std::vector<CountedRule> rules, std::vector<MinedRule>& mined) const {
    std::ranges::sort(rules, {}, [](const CountedRule& rule) {
      return std::tuple(rule.head, -ratio(rule.support, rule.pca_body_size), ~rule.support, rule.body);
    });
    std::vector<BodyMap<bool>> perfect(graph_.step_count());
    for (const CountedRule& rule : rules) {
      if (rule.is_perfect()) perfect[rule.head][canonical_body(rule.literals(), 2)] = true;
    }
    for (const CountedRule& rule : rules) {
      const PackedBody body = rule.literals();
      const std::vector<PackedBody> parts =
          rule.is_perfect() ? closed_parts(body) : std::vector<PackedBody>();
      const auto is_perfect = [&](const PackedBody& part) {
        return perfect[rule.head].contains(canonical_body(part, 2));
      };
      if (!parts.empty() && std::ranges::all_of(parts, is_perfect)) continue;
      const auto as_goal = [](Literal literal) {
        return MinedRule::Goal{static_cast<std::uint32_t>(literal.mode()),
                               static_cast<std::uint8_t>(literal[0]), static_cast<std::uint8_t>(literal[1])};
      };
      mined.push_back({graphs::relation_of(rule.head), transformed(body, as_goal),
                       !graphs::is_backwards(rule.head), graph_.fact_count(rule.head), rule.body_size,
                       rule.support, rule.pca_body_size});
    }
  }

  const graphs::NamedGraph& named_;
  const graphs::Graph& graph_;
  const MiningOptions& options_;
  Progress progress_;
};

}  // namespace

MinedRules mine_rules(Evaluator& engine, const MiningOptions& options) {
  const auto is_share = [](double value) { return value >= 0 && value <= 1; };
  if (options.max_atoms < 2 || options.max_atoms > Body::kMaxGoals + 1)
    throw_error("a mined rule may have from 2 to {} atoms", Body::kMaxGoals + 1);
  if (!is_share(options.min_head_coverage) || !is_share(options.min_pca))
    throw_error("the least head coverage and PCA confidence must be from 0 to 1");
  return Miner(engine, options).run();
}

}  // namespace hotpack::learn
