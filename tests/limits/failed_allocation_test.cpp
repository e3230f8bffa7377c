// Each allocation of a call fails in turn. The call then gives the right answers or says "out of memory", and
// the engine goes on working.
#include <gmock/gmock.h>

#include <atomic>

#include "tests/support/effort.hpp"
#include "tests/support/engines.hpp"
#include "tests/support/files.hpp"
#include "tests/support/random_programs.hpp"

namespace {

std::atomic<std::int64_t> allocations_to_grant = INT64_MAX;

}  // namespace

// NOLINTBEGIN(bugprone-reserved-identifier, readability-identifier-naming): the linker's --wrap names them
extern "C" {
// These are operator new and operator new[].
void* __real__Znwm(std::size_t bytes);
void* __real__Znam(std::size_t bytes);

void* __wrap__Znwm(std::size_t bytes) {
  if (allocations_to_grant.fetch_sub(1, std::memory_order_relaxed) == 0) throw std::bad_alloc();
  return __real__Znwm(bytes);
}

void* __wrap__Znam(std::size_t bytes) {
  if (allocations_to_grant.fetch_sub(1, std::memory_order_relaxed) == 0) throw std::bad_alloc();
  return __real__Znam(bytes);
}
}
// NOLINTEND(bugprone-reserved-identifier, readability-identifier-naming)

namespace hotpack::tests {
namespace {

using testing::ElementsAre;

constexpr const char* kManySidedRules = R"(
  :- dynamic seen/2.
  seen(0, 0).
  path(A, A, _).
  path(A, B, Seen) :- edge(A, C), \+ memberchk(C, Seen), C < 6, path(C, B, [C|Seen]).
  noted(E) :- forall(between(1, 20, N), assertz(seen(E, N))), seen(_, 17), retract(seen(E, 2)).)";

constexpr const char* kManySidedQueries = R"(
  e(E) :- edge(E, X), edge(X, 4).      e(E) :- edge(E, X), X > 3, edge(_, E).
  e(E) :- path(E, 3, []), E \== 3.     e(E) :- holds(cell(E, _), V), V > 3.
  e(E) :- noted(E), E < 2.             e(E) :- atom_concat(a, E, A), atom_length(A, 2), E > 2.
  e(E) :- setof(X-Y, (edge(X, Y), X =< E), [_, _]).
  program([(e(E) :- edge(E, X), e(X), E < 2), (e(2))]).)";

const Lines kManySidedAnswers{"2", "3", "1 2", "3", "1", "3", "2", "1 2"};

class FailedAllocation : public testing::TestWithParam<Configuration> {
 protected:
  static std::string facts() {
    return repeat("edge({0}, {1}). ", 70) + repeat("holds(cell({0}, x), {1}). ", 70);
  }

  // Returns whether the call got as far as that allocation.
  static bool fail_allocation(std::int64_t number, const std::function<void()>& call) {
    allocations_to_grant = number;
    try {
      call();
    } catch (const std::bad_alloc&) {
      EXPECT_LT(allocations_to_grant, 0);
    } catch (const Error& error) {
      EXPECT_THAT(error.what(), testing::HasSubstr("out of memory"));
    }
    return allocations_to_grant.exchange(INT64_MAX) < 0;
  }

  // More effort tries more of them.
  static void for_allocations(const std::function<bool(std::int64_t)>& reaches) {
    const std::uint32_t brief_step = GetParam().options.mode == Mode::Native ? 101 : 37;
    const std::int64_t step = std::max<std::int64_t>(usual_or_brief(17, brief_step) / repetitions(1), 1);
    auto number = static_cast<std::int64_t>(GetParam().options.mode);
    for (; !HasFailure(); number += step) {
      SCOPED_TRACE(number);
      if (!reaches(number)) break;
    }
    EXPECT_GT(number, std::max<std::int64_t>(50, 2 * step));
  }
};

TEST_P(FailedAllocation, WhileCovering) {
  for_allocations([](std::int64_t number) {
    Engine engine = make_engine(GetParam().options, facts() + kManySidedRules, numbered_examples(3));
    std::optional<Coverage> coverage;
    const bool reached = fail_allocation(number, [&] {
      Batch batch = engine.batch();
      batch.add(kManySidedQueries);
      coverage = engine.cover(batch);
    });
    for (std::size_t query = 0; coverage && query < kManySidedAnswers.size(); ++query) {
      if (coverage->undecided(query).empty()) {
        EXPECT_EQ(describe(*coverage)[query], kManySidedAnswers[query]);
      }
      for (const Undecided& undecided : coverage->undecided(query))
        EXPECT_EQ(undecided.cause, Undecided::Cause::Memory);
    }
    EXPECT_EQ(answers(engine, kManySidedQueries), kManySidedAnswers);
    return reached;
  });
}

TEST_P(FailedAllocation, WhileFolding) {
  for_allocations([](std::int64_t number) {
    Engine engine = make_engine(GetParam().options, facts(), numbered_examples(3));
    const auto ask = [&] {
      Batch batch = engine.batch();
      batch.add(R"(value(e(E), V) :- aggregate_all(sum(Y), (edge(X, Y), X =< E, edge(Y, _)), V).
                   value(e(E), f(V)) :- edge(E, F), aggregate_all(count, distinct(X, (edge(X, _), X < F)), V).)");
      return engine.values(batch);
    };
    std::optional<Values> first;
    const bool reached = fail_allocation(number, [&] { first = ask(); });
    const Values second = ask();
    EXPECT_EQ(second.text(2, 0) + second.text(2, 1), "9f(3)");
    for (std::size_t cell = 0; first && cell < 6; ++cell) {
      EXPECT_TRUE(first->is_undecided(cell / 2, cell % 2) ||
                  first->at(cell / 2, cell % 2) == second.at(cell / 2, cell % 2));
    }
    return reached;
  });
}

TEST_P(FailedAllocation, WhileLoading) {
  const TemporaryFolder folder;
  const std::string table = folder.write("size.csv", "name,size\na,1.5\nb,2\n");
  for_allocations([&](std::int64_t number) {
    Engine engine = make_engine(GetParam().options, facts() + kManySidedRules, numbered_examples(3));
    const bool reached = fail_allocation(number, [&] {
      engine.load_text(R"(
        edge(100, 101). edge(X, X) :- X == 200. holds(cell(100, y), 1.0e300).
        :- dynamic more/1. :- op(200, xfy, to). :- assertz(more(to(1, 2))). word --> [a], word.)");
      engine.load(table);
      engine.prove("more(_), size(a, _)");
    });
    engine.load_text("late(3).");
    EXPECT_THAT(answers(engine, "e(E) :- edge(E, X), late(X)."), ElementsAre("2"));
    EXPECT_EQ(answers(engine, kManySidedQueries), kManySidedAnswers);
    return reached;
  });
}

TEST_P(FailedAllocation, WhileAskingOneQueryOrRemoving) {
  for_allocations([](std::int64_t number) {
    Engine engine = make_engine(GetParam().options, facts() + kManySidedRules, numbered_examples(3));
    engine.load_text("edge(100, 101). path(100, _, _).");
    const auto ask = [&] {
      engine.remove_clauses(Term::parse("edge(100, _)"));
      engine.remove_clause(Term::parse("path(100, _, _)"));
      return engine.covers_any("e(E) :- edge(E, X), edge(X, 4)") &&
             engine.has_solution("edge(X, _), \\+ edge(_, X)") && !engine.has_solution("path(100, 101, [])");
    };
    bool answer = true;
    const bool reached = fail_allocation(number, [&] { answer = ask(); });
    EXPECT_TRUE(answer && ask());
    EXPECT_EQ(answers(engine, kManySidedQueries), kManySidedAnswers);
    return reached;
  });
}

INSTANTIATE_TEST_SUITE_P(EveryMode, FailedAllocation, testing::ValuesIn(every_mode()),
                         testing::PrintToStringParamName());

}  // namespace
}  // namespace hotpack::tests
