// Frequent queries on random data and languages, against trying every sequence of goals.
#include <gmock/gmock.h>

#include <algorithm>
#include <set>

#include "tests/support/effort.hpp"
#include "tests/support/engines.hpp"
#include "tests/support/random_programs.hpp"
#include "tests/support/random_text.hpp"

namespace hotpack::tests {
namespace {

constexpr std::size_t kGraphs = 8;
constexpr std::size_t kGraphNodes = 4;
constexpr std::size_t kGraphColours = 3;

// After the key, a letter for each argument: + an old node, - a new one, * either, # a colour.
struct PlainMode {
  std::string name;
  std::string marks;
  std::size_t most_uses;
};

struct PlainQuery {
  std::string body;
  std::size_t length = 0;
  std::size_t nodes = 0;
  std::multiset<const PlainMode*> uses = {};
};

std::string random_graphs(RandomText& random) {
  std::string facts;
  for (std::size_t graph = 1; graph <= kGraphs; ++graph) {
    for (std::size_t node = 0; node < kGraphNodes; ++node) {
      facts += fmt::format("colour({}, n{}, c{}).\n", graph, node, random.below(kGraphColours));
      if (random.below(3) == 0) facts += fmt::format("big({}, n{}).\n", graph, node);
      if (random.below(3) > 0)
        facts += fmt::format("edge({}, n{}, n{}).\n", graph, node, random.below(kGraphNodes));
    }
  }
  return facts + "big(0, none). edge(0, none, none).";
}

std::vector<PlainMode> random_modes(RandomText& random) {
  std::vector<PlainMode> modes{{"colour", random.pick({"-#", "*#"}), 1 + random.below(3)}};
  modes.push_back({"edge", random.pick({"+-", "+*", "**", "++", "--"}), 1 + random.below(3)});
  modes.push_back({"big", random.pick({"+", "*"}), 3});
  if (random.below(2) == 0) modes.push_back({"edge", "-+", 1 + random.below(3)});
  return modes;
}

std::string declarations_of(const std::vector<PlainMode>& modes) {
  std::string text =
      "modeh(1, e(+graph)). typed_language(yes). type(colour(graph, node, colour)). "
      "type(edge(graph, node, node)). type(big(graph, node)).";
  for (const auto& [name, marks, most_uses] : modes) {
    text += fmt::format(" rmode({}: {}(+G", most_uses, name);
    for (std::size_t at = 0; at < marks.size(); ++at)
      text += marks[at] == '#' ? ", #"
                               : fmt::format(", {}X{}", marks[at] == '*' ? "+-" : marks.substr(at, 1), at);
    text += ")).";
  }
  return text;
}

std::vector<PlainQuery> continuations(const PlainQuery& query, const PlainMode& mode) {
  std::vector<PlainQuery> made{query};
  made[0].body += fmt::format("{}{}(G", query.length == 0 ? "" : ", ", mode.name);
  made[0].uses.insert(&mode);
  ++made[0].length;
  for (const char mark : mode.marks) {
    for (const PlainQuery& start : std::exchange(made, {})) {
      const auto add = [&](const std::string& argument, std::size_t nodes) {
        made.push_back({start.body + ", " + argument, start.length, nodes, start.uses});
      };
      for (std::size_t colour = 0; colour < kGraphColours && mark == '#'; ++colour)
        add(fmt::format("c{}", colour), start.nodes);
      for (std::size_t old = 0; old < query.nodes && (mark == '+' || mark == '*'); ++old)
        add(fmt::format("N{}", old), start.nodes);
      if (mark == '-' || mark == '*') add(fmt::format("N{}", start.nodes), start.nodes + 1);
    }
  }
  for (PlainQuery& one : made) one.body += ')';
  return made;
}

void add_every_query(const PlainQuery& query, const std::vector<PlainMode>& modes, std::size_t length,
                     Batch& batch) {
  if (query.length > 0) batch.add("e(G) :- " + query.body);
  for (const PlainMode& mode : modes) {
    if (query.length == length || query.uses.count(&mode) == mode.most_uses) continue;
    for (const PlainQuery& longer : continuations(query, mode)) add_every_query(longer, modes, length, batch);
  }
}

TEST(RandomFeatures, AreThoseOfAPlainEnumeration) {
  const std::vector<Configuration> configurations = every_configuration();
  std::size_t compared = 0;
  for (std::uint32_t seed = 1; seed <= repetitions(16); ++seed) {
    RandomText random(seed);
    const std::string facts = random_graphs(random);
    const std::vector<PlainMode> modes = random_modes(random);
    const std::size_t support = 1 + random.below(4);
    Configuration configuration = configurations[random.below(configurations.size())];
    configuration.options.gc_stress = seed % 4 == 0 ? 50 : 0;
    SCOPED_TRACE(fmt::format("seed {}, {}: {}", seed, configuration.name, declarations_of(modes)));
    const Features found =
        make_engine(configuration.options, facts, numbered_examples(kGraphs))
            .features({.settings = declarations_of(modes), .min_count = support, .max_length = 3});

    Engine plain = make_engine({.mode = Mode::Meta}, facts, numbered_examples(kGraphs));
    Batch batch = plain.batch();
    add_every_query({}, modes, 3, batch);
    const Coverage coverage = plain.cover(batch);
    ClausePack pack;
    for (const Term& query : found.queries) pack.add(query);
    std::set<std::size_t> met;
    for (std::size_t at = 0; at < batch.size(); ++at) {
      const Term query = Term::parse(batch.text(at));
      std::vector<std::size_t> same = pack.subsuming(query);
      std::erase_if(same, [&](std::size_t place) { return !subsumes(query, found.queries[place]); });
      ASSERT_EQ(same.size(), coverage.covered_count(at) >= support ? 1U : 0U) << query.text();
      if (same.empty()) continue;
      EXPECT_EQ(found.supports[same[0]], coverage.covered_count(at)) << query.text();
      EXPECT_LE(found.queries[same[0]][1].conjuncts().size(), query[1].conjuncts().size()) << query.text();
      met.insert(same[0]);
    }
    EXPECT_EQ(met.size(), found.queries.size());
    compared += met.size();
  }
  EXPECT_GT(compared, 500U);
}

}  // namespace
}  // namespace hotpack::tests
