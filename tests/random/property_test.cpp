// What must hold of any term, any heap and any order of queries. RapidCheck shrinks what does not.
#include <gtest/gtest.h>
#include <rapidcheck.h>
#include <rapidcheck/detail/TestListenerAdapter.h>

#include <cmath>

#include "gc/heap.hpp"
#include "tests/support/effort.hpp"
#include "tests/support/engines.hpp"
#include "tests/support/random_programs.hpp"
#include "wam/code/opcodes.hpp"
#include "wam/term/number.hpp"
#include "wam/text/unicode.hpp"

namespace hotpack {

// NOLINTNEXTLINE(readability-identifier-naming): RapidCheck's reports look for it
void showValue(const Term& term, std::ostream& out) { out << term.text(); }

}  // namespace hotpack

namespace hotpack::tests {
namespace {

// rc::check would take its seed from the clock.
template <typename Property>
void expect_always(std::uint32_t cases, Property property) {
  const rc::detail::TestParams parameters{.seed = 1, .maxSuccess = static_cast<int>(repetitions(cases))};
  rc::detail::TestListenerAdapter silent;
  const rc::detail::TestResult result =
      rc::detail::checkTestable(property, rc::detail::TestMetadata(), parameters, silent,
                                std::unordered_map<std::string, rc::detail::Reproduce>());
  std::ostringstream report;
  rc::detail::printResultMessage(result, report);
  EXPECT_TRUE(result.is<rc::detail::SuccessResult>()) << report.str();
}

rc::Gen<std::string> any_name() {
  return rc::gen::oneOf(
      rc::gen::element<std::string>("a", "-", "+", "\\+", ":-", ",", "|", ";", "->", "=", "*", "**", "^",
                                    "mod", "dynamic", ".", "[]", "{}", "#", "$VAR", "!", "", "/*", "%", "0",
                                    "é", "Ü", "end_of_file"),
      rc::gen::map(rc::gen::resize(4, rc::gen::arbitrary<std::string>()), [](const std::string& bytes) {
        std::string name;
        for (const unsigned char byte : bytes) wam::append_utf8(name, byte);
        return name;
      }));
}

rc::Gen<Term> any_term(int depth = 4) {
  rc::Gen<Term> leaf = rc::gen::oneOf(
      rc::gen::map(any_name(), Term::atom),
      rc::gen::map(rc::gen::element<std::string>("X", "Y", "_z"), Term::variable),
      rc::gen::map(rc::gen::arbitrary<std::int64_t>(),
                   [](std::int64_t value) { return Term::integer(value); }),
      rc::gen::element(Term::integer(-1), Term::floating(-0.0),
                       Term::integer("-123456789012345678901234567890")),
      rc::gen::map(rc::gen::resize(100, rc::gen::arbitrary<std::uint64_t>()), [](std::uint64_t bits) {
        const auto value = std::bit_cast<double>(bits);
        return Term::floating(std::isnan(value) ? HUGE_VAL : value);
      }));
  if (depth == 0) return leaf;
  const auto arguments = rc::gen::mapcat(rc::gen::element<std::size_t>(1, 2, 2, 3),
                                         [below = any_term(depth - 1)](std::size_t count) {
                                           return rc::gen::container<std::vector<Term>>(count, below);
                                         });
  return rc::gen::weightedOneOf<Term>(
      {{1, leaf}, {2, rc::gen::apply(Term::compound, any_name(), arguments)}});
}

TEST(Property, WhatIsWrittenReadsBackEqual) {
  const rc::Gen<Term> terms = any_term();
  expect_always(2000, [&] {
    const Term term = *terms;
    RC_ASSERT(Term::parse(term.text()) == term);
    RC_ASSERT(Term::parse("f(" + term.argument_text() + ")")[0] == term);
    RC_ASSERT(parse_terms(term.clause_text()).at(0).term == term);
  });
}

TEST(Property, WhatAGoalWritesReadsBackEqual) {
  Engine engine = make_engine({.threads = 1}, R"(
    survives(Term, Write) :- with_output_to(atom(Text), call(Write, Term)), term_to_atom(Read, Text), Read =@= Term.
    quoted(Term) :- write_term(Term, [quoted(true)]).)",
                              "e.");
  const rc::Gen<Term> terms = any_term();
  expect_always(1000, [&] {
    const Term term = *terms;
    Batch batch = engine.batch();
    for (const char* write : {"quoted", "write_canonical"})
      batch.add(Term::compound("?-", {Term::compound("survives", {term, Term::atom(write)})}));
    RC_ASSERT(describe(engine.cover(batch)) == Lines(2, "1"));
  });
}

TEST(Property, WhatIsWrittenReadsBackEqualUnderAnyOperators) {
  Engine engine = make_engine({.threads = 1}, R"(
    % ISO forbids some, such as one name as infix and postfix.
    define(op(Priority, Type, Name)) :- catch(op(Priority, Type, Name), error(_, _), true).
    survives(Term, Write) :- with_output_to(atom(Text), call(Write, Term)), term_to_atom(Read, Text), Read =@= Term.
    spacious(Term) :- write_term(Term, [quoted(true), spacing(next_argument)]).)",
                              "e.");
  const auto names = rc::gen::element<std::string>("a", "b", "c", "-", "+", "*", "#", "=", "\\+", "e", "A b",
                                                   "[]", ",", "|");
  const auto operators = rc::gen::apply(
      [](int priority, const char* type, const std::string& name) {
        return Term::compound("op", {Term::integer(priority), Term::atom(type), Term::atom(name)});
      },
      rc::gen::element(0, 1, 200, 200, 500, 500, 500, 999, 1000, 1200),
      rc::gen::element<const char*>("fx", "fy", "xf", "yf", "xfx", "xfy", "yfx"), names);
  const auto leaves =
      rc::gen::oneOf(rc::gen::map(names, Term::atom),
                     rc::gen::element(Term::integer(1), Term::integer(0), Term::integer(-1),
                                      Term::floating(2.0), Term::variable("X"), Term::atom("z")));
  rc::Gen<Term> terms = leaves;
  for (int depth = 0; depth < 4; ++depth) {
    const auto arguments = rc::gen::mapcat(rc::gen::element<std::size_t>(1, 2), [terms](std::size_t count) {
      return rc::gen::container<std::vector<Term>>(count, terms);
    });
    terms =
        rc::gen::weightedOneOf<Term>({{1, leaves}, {3, rc::gen::apply(Term::compound, names, arguments)}});
  }
  expect_always(2000, [&] {
    const Term table = Term::list(*rc::gen::container<std::vector<Term>>(12, operators));
    const Term term = *terms;
    Batch batch = engine.batch();
    for (const char* write : {"writeq", "spacious"}) {
      batch.add(Term::compound(
          "?-", {Term::compound(",", {Term::compound("maplist", {Term::atom("define"), table}),
                                      Term::compound("survives", {term, Term::atom(write)})})}));
    }
    RC_ASSERT(describe(engine.cover(batch)) == Lines(2, "1"));
  });
}

// Terms that are made, bound and dropped. They may share parts, and be cyclic.
class Terms final : public gc::ScopedRootSource {
 public:
  using Step = std::tuple<std::uint8_t, std::uint8_t, std::uint8_t>;

  explicit Terms(gc::Heap& heap) : ScopedRootSource(heap), heap_(heap) { roots_.fill(wam::atoms::kNil); }

  void take(const Step& step) {
    gc::Cell& target = roots_[std::get<1>(step) % roots_.size()];
    const gc::Cell other = roots_[std::get<2>(step) % roots_.size()];
    const gc::Cell value = gc::deref(target);
    switch (std::get<0>(step) % 8) {
      case 0: target = heap_.new_variable(); break;
      case 1: target = wam::make_float(heap_, 1e300 + (1e290 * std::get<2>(step))); break;
      case 2: target = wam::make_term(heap_, wam::atoms::kPlus, {other, target, other}); break;
      case 3: target = wam::make_list(heap_, std::array{target, other}); break;
      case 4: heap_.allocate_bytecode(1 + (std::get<2>(step) % 5U)); break;
      // A reference into the middle of a term may be all that keeps it.
      case 5: target = value.is_compound() ? gc::Cell::ref(&value.arguments().back()) : other; break;
      default:
        if (value.is_ref()) *value.address() = gc::deref(other);
    }
  }

  // The same for two sets of terms exactly when they are the same but for their addresses.
  std::vector<gc::Word> outline() const {
    std::vector<gc::Word> words;
    std::map<gc::Word, gc::Word> met;
    for (std::vector<gc::Cell> pending(roots_.begin(), roots_.end()); !pending.empty();) {
      const gc::Cell term = gc::deref(pending.back());
      pending.pop_back();
      const auto [entry, is_new] = met.try_emplace(term.bits(), met.size());
      words.insert(words.end(), {gc::Word(term.tag()), term.is_pointer() ? entry->second : term.bits()});
      if (term.is_box()) words.push_back(term.address()[1].bits());
      if (is_new) pending.insert(pending.end(), term.arguments().begin(), term.arguments().end());
    }
    return words;
  }

  void add_roots(gc::RootSet& roots) override {
    for (gc::Cell& root : roots_) roots.add_term(root);
  }

 private:
  gc::Heap& heap_;
  std::array<gc::Cell, 5> roots_;
};

TEST(Property, ACollectionAtAnyPointKeepsEveryReachableTerm) {
  expect_always(500, [](const std::vector<std::pair<Terms::Step, bool>>& steps, bool moves_all) {
    gc::Heap collected({.capacity_bytes = 1 << 16, .stress_interval = moves_all ? 1U : 0U},
                       wam::scan_bytecode);
    gc::Heap untouched({.capacity_bytes = 1 << 16}, wam::scan_bytecode);
    Terms given(collected);
    Terms expected(untouched);
    for (const auto& [step, collects] : steps) {
      given.take(step);
      expected.take(step);
      if (collects) collected.collect();
      RC_ASSERT(given.outline() == expected.outline());
    }
  });
}

TEST(Property, TheOrderOfQueriesChangesNoAnswer) {
  expect_always(60, [] {
    const auto seed = *rc::gen::noShrink(rc::gen::resize(100, rc::gen::arbitrary<std::uint32_t>()));
    const Mode mode = *rc::gen::element(Mode::Wam, Mode::ControlFlow, Mode::Lazy);
    const RandomCase test = random_case(seed, 5);
    const auto answers_in = [&](const std::vector<std::size_t>& order) {
      std::string queries;
      for (const std::size_t query : order) queries += test.query_text(test.queries[query]) + ".\n";
      Engine engine = make_engine({.mode = mode, .budget = {.memory_bytes = 1 << 20}}, test.program_text(),
                                  test.example_text());
      std::map<std::string, std::string> by_query;
      const Lines lines = answers(engine, queries);
      for (std::size_t at = 0; at < order.size(); ++at)
        by_query[test.query_text(test.queries[order[at]])] = lines[at];
      return by_query;
    };
    auto order = *rc::gen::container<std::vector<std::size_t>>(
        rc::gen::resize(100, rc::gen::inRange<std::size_t>(0, test.queries.size())));
    const auto given = answers_in(order);
    std::ranges::sort(order);
    RC_ASSERT(given == answers_in(order));
  });
}

}  // namespace
}  // namespace hotpack::tests
