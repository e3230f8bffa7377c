#include "runtime/cli/synthetic.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <deque>
#include <numeric>

#include "runtime/cli/dice.hpp"

namespace hotpack::cli {
namespace {

constexpr Weighted kElements[] = {{"c", 72}, {"o", 14}, {"n", 11}, {"s", 3}};
constexpr Weighted kBondTypes[] = {{"single", 60}, {"aromatic", 30}, {"double", 10}};
constexpr Weighted kAisles[] = {{"fruit", 40}, {"dairy", 30}, {"bakery", 20}, {"drinks", 10}};

constexpr const char* kRules = R"(
  % A chain of so many bonds, through atoms that are all different.
  chain(M, From, To, Bonds) :- extend(Bonds, M, [From], From, To).
  extend(0, _, _, End, End) :- !.
  extend(Bonds, M, Passed, Here, End) :-
      bond(M, Here, There, _), \+ memberchk(There, Passed),
      Fewer is Bonds - 1, extend(Fewer, M, [There|Passed], There, End).

  on_cycle(M, Atom, Bonds) :- Open is Bonds - 1, chain(M, Atom, End, Open), bond(M, End, Atom, _), !.
  crowded(M, Atom, Least) :- findall(Other, chain(M, Atom, Other, 2), Others), length(Others, N), N >= Least.
)";

void add_molecule(std::size_t number, Dice& dice, std::string& facts) {
  const auto out = std::back_inserter(facts);
  const std::size_t atoms = 12 + dice.below(28);
  std::vector<std::vector<std::pair<std::size_t, const char*>>> bonds(atoms);
  const auto join = [&](std::size_t from, std::size_t to) {
    const char* const type = dice.pick(kBondTypes);
    bonds[from].emplace_back(to, type);
    bonds[to].emplace_back(from, type);
  };
  for (std::size_t atom = 1; atom < atoms; ++atom) {
    join(atom, atom - 1 - dice.below(std::min<std::size_t>(atom, 3)));
    const bool closes_ring = atom >= 5 && dice.below(6) == 0;
    if (closes_ring) join(atom, atom - 5);
  }
  for (std::size_t atom = 0; atom < atoms; ++atom) {
    const char* const element = dice.pick(kElements);
    fmt::format_to(out, "atom(m{},{},{},{}).\n", number, atom + 1, element, dice.below(4));
    for (const auto& [to, type] : bonds[atom])
      fmt::format_to(out, "bond(m{},{},{},{}).\n", number, atom + 1, to + 1, type);
  }
}

// A query whose atoms are named A1, A2, and so on.
struct Pattern {
  std::string text;
  std::size_t atoms = 0;

  Pattern with_atom(const char* element) const {
    return {fmt::format("{}atom(M,A{},{},_),", text, atoms + 1, element), atoms + 1};
  }
  Pattern with_element(std::size_t atom, const char* element) const {
    return {fmt::format("{}atom(M,A{},{},_),", text, atom, element), atoms};
  }
  Pattern with_bond(std::size_t atom, const char* type) const {
    return {fmt::format("{}bond(M,A{},A{},{}),", text, atom, atoms + 1, type), atoms + 1};
  }
  Pattern with_chain(std::size_t atom, int bonds) const {
    return {fmt::format("{}chain(M,A{},A{},{}),", text, atom, atoms + 1, bonds), atoms + 1};
  }
  Pattern with_property(std::size_t atom, const char* rule, int number) const {
    return {fmt::format("{}{}(M,A{},{}),", text, rule, atom, number), atoms};
  }
  std::string query() const {
    return fmt::format("active(M) :- {}.\n", std::string_view(text).substr(0, text.size() - 1));
  }
};

// Each new bond or chain is tried with one literal of lookahead: the element at its far end.
void add_refinements(const Pattern& start, std::size_t atom, std::vector<Pattern>& refined) {
  std::vector<Pattern> reaching{start.with_chain(atom, 2), start.with_chain(atom, 3),
                                start.with_chain(atom, 4)};
  for (const Weighted& type : kBondTypes) reaching.push_back(start.with_bond(atom, type.name));
  for (const Pattern& longer : reaching) {
    for (const Weighted& element : kElements)
      refined.push_back(longer.with_element(longer.atoms, element.name));
  }
  for (const int size : {4, 5, 6}) refined.push_back(start.with_property(atom, "on_cycle", size));
  refined.push_back(start.with_property(atom, "crowded", 8));
}

std::vector<Pattern> refinements(const Pattern& pattern) {
  std::vector<Pattern> starts;
  if (pattern.atoms > 0) starts.push_back(pattern);
  for (const Weighted& element : std::span(kElements).first(pattern.atoms == 0 ? std::size(kElements) : 0)) {
    starts.push_back(pattern.with_atom(element.name));
  }
  std::vector<Pattern> refined;
  for (const Pattern& start : starts) {
    for (std::size_t atom = 1; atom <= start.atoms; ++atom) add_refinements(start, atom, refined);
  }
  return refined;
}

struct TreeNode {
  Pattern pattern;
  std::vector<ExampleNumber> examples;
};

}  // namespace

SyntheticData generate_molecules(std::size_t count, std::uint32_t seed) {
  Dice dice(seed);
  SyntheticData data{.rules = kRules};
  for (std::size_t number = 1; number <= count; ++number) {
    add_molecule(number, dice, data.facts);
    data.examples += fmt::format("{}(active(m{})).\n", dice.below(2) == 0 ? "pos" : "neg", number);
  }
  return data;
}

std::string generate_search(Engine& engine, std::size_t batches) {
  std::deque<TreeNode> open{{{}, std::vector<ExampleNumber>(engine.example_count())}};
  std::iota(open.front().examples.begin(), open.front().examples.end(), 1);
  std::string file;
  for (; batches > 0; --batches, open.pop_front()) {
    const TreeNode& node = open.front();
    const std::vector<Pattern> candidates = refinements(node.pattern);
    std::string queries;
    for (const Pattern& candidate : candidates) queries += candidate.query();
    file += fmt::format(":- batch([{}]).\n{}", fmt::join(node.examples, ","), queries);

    Batch batch = engine.batch();
    batch.add(queries);
    batch.select(node.examples);
    const Coverage coverage = engine.cover(batch);
    const auto imbalance = [&](const Pattern& candidate) {
      const std::size_t twice =
          2 * coverage.covered_count(static_cast<std::size_t>(&candidate - candidates.data()));
      return std::max(twice, node.examples.size()) - std::min(twice, node.examples.size());
    };
    const auto best = std::ranges::min_element(candidates, {}, imbalance);
    TreeNode yes{*best, coverage.covered(static_cast<std::size_t>(best - candidates.begin()))};
    TreeNode no{node.pattern, {}};
    std::ranges::set_difference(node.examples, yes.examples, std::back_inserter(no.examples));
    open.push_back(std::move(yes));
    open.push_back(std::move(no));
  }
  return file;
}

SyntheticData generate_shop(std::size_t customers, std::uint32_t seed) {
  constexpr std::size_t kProducts = 200;
  constexpr std::size_t kDays = 364;
  Dice dice(seed);
  SyntheticData data;
  for (std::size_t product = 0; product < kProducts; ++product)
    data.facts += fmt::format("product({},{}).\n", product, dice.pick(kAisles));
  for (std::size_t customer = 1; customer <= customers; ++customer) {
    for (std::size_t left = 200 + dice.below(800); left > 0; --left) {
      const std::array drawn{dice.below(kProducts), dice.below(20), dice.below(100), dice.below(kDays)};
      data.facts +=
          fmt::format("purchase(c{},{},{}.{:02},{}).\n", customer, drawn[0], drawn[1], drawn[2], drawn[3]);
    }
    for (std::size_t day = 28; day <= kDays; day += 28)
      data.examples += fmt::format("spends(c{},{}).\n", customer, day);
  }
  return data;
}

std::string shop_aggregates() {
  std::string file;
  for (const int days : {7, 28, 91}) {
    const auto add = [&](const char* operation, const std::string& condition) {
      file += fmt::format(
          "value(spends(C,At),V) :- aggregate_all({}, (purchase(C,P,X,Day), Day =< At, Day > At-{}{}), V).\n",
          operation, days, condition);
    };
    for (const char* operation : {"count", "sum(X)", "min(X)", "max(X)", "max(Day,P)"}) add(operation, "");
    for (const Weighted& aisle : kAisles) {
      for (const char* operation : {"count", "sum(X)"})
        add(operation, fmt::format(", product(P,{})", aisle.name));
    }
  }
  return file;
}

}  // namespace hotpack::cli
