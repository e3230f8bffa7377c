// Strings, as data and in their built-ins, must give SWI-Prolog's answers in every mode.
#include <absl/strings/str_split.h>
#include <gmock/gmock.h>

#include "tests/support/effort.hpp"
#include "tests/support/files.hpp"
#include "tests/support/other_prologs.hpp"
#include "tests/support/random_text.hpp"

namespace hotpack::tests {
namespace {

class RandomStrings : RandomText {
 public:
  using RandomText::RandomText;

  // Its results are in X, Y and Z.
  std::string call_of_built_in() {
    const std::string form = pick({"string_concat({0}, {1}, X)",
                                   "string_concat(X, Y, {0})",
                                   "string_concat({2}, X, {0})",
                                   "string_concat(X, {2}, {0})",
                                   "string_length({0}, X)",
                                   "string_chars({0}, X), string_chars(Y, X)",
                                   "string_codes({0}, X), atom_string(Y, X)",
                                   "string_code({4}, {0}, X)",
                                   "sub_string({0}, X, _, Y, {2})",
                                   "sub_string({0}, {4}, X, Y, Z)",
                                   "sub_string({0}, X, {4}, Y, Z)",
                                   "sub_atom({0}, X, Y, {4}, Z)",
                                   "sub_atom({0}, X, Y, Z, {2})",
                                   "string_upper({0}, X), string_lower(X, Y)",
                                   "string_to_atom({0}, X), atom_length({0}, Y)",
                                   "split_string({0}, {2}, {3}, X)",
                                   "split_string({0}, {2}, {2}, X)",
                                   "normalize_space(string(X), {0})",
                                   "atomic_list_concat([{0}, {1}], {2}, X)",
                                   "term_string(f({0}, {1}), Text), term_string(X, Text)",
                                   R"(format(string(X), "~w|~a|~q", [{0}, {1}, {2}]))",
                                   "msort([{0}, {1}, {2}, {3}, f({0}), {4}], X)",
                                   "compare(X, {0}, {1})",
                                   "X is {2} + 1"});
    const std::array parts{text(14), text(14), string(2), string(2), std::to_string(below(4))};
    return fmt::format(fmt::runtime(form), parts[0], parts[1], parts[2], parts[3], parts[4]);
  }

  RandomCase tables_and_queries() {
    for (std::string& value : values_) value = below(5) == 0 ? text(1) : string(below(3) == 0 ? 20 : 2);
    RandomCase test{.examples = 8};
    for (std::size_t number = 0; number < test.examples; ++number) test.terms.push_back(call("e", {value()}));
    for (const char* table : {"p", "q"}) {
      for (std::size_t row = 0; row < 16; ++row) test.clauses.push_back({call(table, {value(), value()})});
    }
    for (std::size_t rule = 0; rule < 12; ++rule)
      test.clauses.push_back({call("r", {value(), "Y"}) + " :- " + pick({"p(Y, _)", "Y = " + value()})});
    for (const char* type : {"number", "integer", "float", "atom", "atomic", "callable", "string"})
      test.clauses.push_back({fmt::format("kind(X, {0}) :- {0}(X)", type)});
    for (std::size_t query = 0; query < 40; ++query)
      test.queries.push_back({"e(E)", {pick({"p(E, X)", "q(X, E)", "r(E, X)"}), goal(), goal()}});
    return test;
  }

 private:
  // Of up to so many characters. Some of them fill more than a byte, and some need an escape.
  std::string characters(std::size_t most) {
    std::string made;
    for (std::size_t left = below(most + 1); left > 0; --left)
      made += pick({"a", "a", "b", "B", " ", " ", ",", "1", "\\u00e9", "\\u20ac", "\\\"", "\\'", "\\n"});
    return made;
  }
  std::string string(std::size_t most) { return '"' + characters(most) + '"'; }
  std::string text(std::size_t most) {
    return pick({string(most), string(most), '\'' + characters(most) + '\'',
                 pick({"11", "2.5", "123456789012345678901234567890"})});
  }
  std::string value() { return values_[below(values_.size())]; }

  std::string goal() {
    return pick({"p(X, Y)", "q(Y, X)", "r(X, _)", "X \\== E", "X @< E", "\\+ q(X, E)",
                 call("q", {"X", value()}), "X \\= " + value(), "kind(X, K), kind(E, K)", "kind(X, number)",
                 "kind(X, integer)", "kind(E, string)", "string_concat(X, \"\", S), p(S, _)",
                 "string_length(X, N), N > 1"});
  }

  std::array<std::string, 7> values_;
};

TEST(RandomStrings, BuiltInsGiveTheSolutionsOfSwiProlog) {
  std::string program = R"(
    main :- forall(case(Goal, Results),
                   ( catch(findall(Results, Goal, All), error(_, _), All = error), numbervars(All, 0, _),
                     writeq(All), nl )).
  )";
  RandomStrings random(1);
  Lines goals(repetitions(1500));
  for (std::string& goal : goals) {
    goal = random.call_of_built_in();
    program += fmt::format("case(({}), [X, Y, Z]).\n", goal);
  }
  const TemporaryFolder folder;
  folder.write("case.pl", program);
  const auto lines_of = [&](const std::string& command) -> Lines {
    return absl::StrSplit(folder.run(command).output, '\n', absl::SkipEmpty());
  };
  const Lines expected = lines_of("LC_ALL=C.UTF-8 swipl -g main -t halt case.pl");
  ASSERT_EQ(expected.size(), goals.size());
  for (const std::string options : {"--mode lazy", "--mode native --gc-stress 5"}) {
    const Lines given = lines_of("hotpack run case.pl --dialect swi -g main " + options);
    ASSERT_EQ(given.size(), goals.size());
    for (std::size_t at = 0; at < goals.size(); ++at) ASSERT_EQ(given[at], expected[at]) << goals[at];
  }
}

// As describe() has them.
Lines answers_of_swi_prolog(const RandomCase& test) {
  Lines lines = ask(OtherProlog::Swi, test);
  for (std::string& line : lines) {
    std::vector<std::size_t> covered;
    for (std::size_t at = 0; at < line.size(); ++at) {
      if (line[at] == '1') covered.push_back(at + 1);
    }
    line = fmt::format("{}", fmt::join(covered, " "));
  }
  return lines;
}

TEST(RandomStrings, AsDataGiveTheAnswersOfSwiProlog) {
  std::vector<Configuration> configurations = every_mode();
  configurations.push_back({"elimination", {.threads = 1, .plan = Plan::Elimination}});
  configurations.push_back({"lanes", {.threads = 2, .plan = Plan::Lanes}});
  for (std::uint32_t seed = 1; seed <= repetitions(4); ++seed) {
    const RandomCase test = RandomStrings(seed).tables_and_queries();
    const Lines expected = answers_of_swi_prolog(test);
    ASSERT_THAT(expected, testing::Contains(testing::Ne("")));
    for (auto [name, options] : configurations) {
      options.dialect = Dialect::Swi;
      options.gc_stress = seed % 2;
      Engine engine = make_engine(options, test.program_text(), test.example_text());
      ASSERT_EQ(answers(engine, test.query_text()), expected) << "seed " << seed << ", " << name << '\n'
                                                              << test.program_text() << test.query_text();
    }
  }
}

}  // namespace
}  // namespace hotpack::tests
