// The native tier, driven from inside so that its code can be looked at.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include <thread>

#include "cfjit/backend/backend_loader.hpp"
#include "tests/support/environment.hpp"
#include "tests/support/inside.hpp"

namespace hotpack::tests {
namespace {

using testing::ElementsAre;

constexpr const char* kLists = R"(
  size(1, 3).  size(2, 40).  size(2, 5).  size(3, 9).  big(40).  big(9).
  build(0, []).
  build(N, [f(N)|T]) :- N > 0, M is N - 1, build(M, T).
  count([], 0).
  count([_|T], N) :- count(T, M), N is M + 1.
)";

class Native : public testing::Test {
 protected:
  void load(std::string_view program, std::size_t examples, std::string_view text) {
    load_data(state, program, examples);
    read_queries(state, text, queries);
  }

  Lines run(const std::function<void(const runtime::Task&)>& action) {
    return describe(answer_with(state, queries, action));
  }
  Lines cover(runtime::Evaluator& evaluator) {
    return run([&](const runtime::Task& task) { evaluator.cover(task); });
  }

  // Any branch is hot enough to compile.
  runtime::Evaluator eager(Mode mode, cfjit::CodeCache::BackendFactory backend, unsigned threads = 1) {
    return {state.database,
            {.mode = mode,
             .optimizations = {.answer_reuse = false, .joins = false},
             .budget = budget,
             .threads = threads},
            state.warn,
            state.cancellation,
            {std::make_shared<cfjit::CodeCache>(cfjit::CodeCache::Setup{std::move(backend), {0, 0, 0}})}};
  }
  void load_hot_join() {
    load(repeat("p({0}, 1). p({0}, 2). p({0}, {0}). ", 20'000) + "q(7). q(19999).", 20'000,
         "e(E) :- p(E, X), q(X).");
  }

  Budget budget;
  Engine::Impl state;
  runtime::QuerySet queries{state.database};
};

std::vector<gc::Cell> embedded_terms(gc::Heap& heap) {
  std::vector<gc::Cell> terms;
  for (const auto& [start, instance] : heap.native().instances()) {
    for (std::size_t site = 0; site < instance.code->patch_sites.size(); ++site)
      terms.push_back(instance.embedded(site));
  }
  return terms;
}

TEST_F(Native, CollectionsUnderARuleRewriteFramesAndMachineCode) {
  load(kLists, 3, R"(
    e(E) :- size(E, N), build(N, L), count(L, C), big(C), size(E, C).
    e(E) :- size(E, N), build(N, L), count(L, 5).
    e(E) :- size(E, N), build(N, [f(3)|_]).)");
  const cfjit::CompilerOptions compiler_options{.scheme = cfjit::Scheme::Native};
  cfjit::CodeCache cache({cfjit::load_llvm_backend});
  runtime::Worker worker(state.database, {.limits = {}, .gc_stress = 1}, compiler_options, cache);
  gc::Heap& heap = worker.machine().heap;
  cfjit::GrowingPlan plan(state.database, compiler_options);
  plan.grow(queries.queries());
  std::unique_ptr<cfjit::GrowingPack> pack = worker.make_pack(plan);
  const auto run_pack = [&] {
    return run([&](const runtime::Task& task) { worker.run_pack(*pack, task, 0); });
  };

  EXPECT_THAT(run_pack(), ElementsAre("2 3", "2", "1"));
  EXPECT_GT(heap.statistics().native_frames_scanned, 100U);
  EXPECT_EQ(worker.compiled().bytecode_words, 0U);
  // Without a goal in the code, and a term in some frame, the rest of this would prove nothing.
  const std::vector<gc::Cell> before = embedded_terms(heap);
  ASSERT_TRUE(std::ranges::any_of(before, &gc::Cell::is_struct));
  ASSERT_TRUE(std::ranges::any_of(heap.native().instances(), [](const auto& entry) {
    return std::ranges::any_of(entry.second.code->safepoints,
                               [](const gc::Safepoint& call) { return !call.slots.empty(); });
  }));

  heap.collect();
  const std::vector<gc::Cell> after = embedded_terms(heap);
  for (std::size_t site = 0; site < before.size(); ++site) {
    EXPECT_NE(after[site], before[site]);
    EXPECT_TRUE(heap.contains(after[site].address()));
  }
  EXPECT_THAT(run_pack(), ElementsAre("2 3", "2", "1"));

  pack.reset();
  heap.collect();
  // Only the code that calls share is left.
  EXPECT_THAT(embedded_terms(heap), testing::IsEmpty());
  EXPECT_TRUE(heap.code_blocks().empty());
}

TEST_F(Native, AutoMovesAHotBranchToNativeCodeWhileItRuns) {
  load_hot_join();
  runtime::Evaluator evaluator = eager(Mode::Auto, cfjit::load_llvm_backend);
  for (int round = 0; round < 2000 && evaluator.statistics().native.entries == 0; ++round) {
    ASSERT_THAT(cover(evaluator), ElementsAre("7 19999"));
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  }
  EXPECT_GT(evaluator.statistics().native.entries, 0U);
  EXPECT_THAT(cover(evaluator), ElementsAre("7 19999"));
}

TEST_F(Native, NoAnswerDependsOnWhenNativeCodeArrives) {
  std::string facts;
  for (std::size_t at = 0; at < 30'000; ++at)
    facts += fmt::format("p({}, {}, {}). ", 1 + (at % 3000), at * at % 7, at * at / 11 % 7);
  load(facts, 3000,
       repeat("e(E) :- p(E, A, B), p(E, B, C), p(E, C, {0}). e(E) :- p(E, A, {0}), p(E, A, B), p(E, B, A), B "
              "> 2. ",
              6));
  // Some examples exhaust it, and both tiers must agree on which.
  budget.inferences = 40;
  runtime::Evaluator lazy = eager(Mode::Lazy, {});
  const Lines expected = cover(lazy);
  ASSERT_THAT(expected, testing::Contains(testing::ContainsRegex("[0-9] \\?")));
  runtime::Evaluator evaluator = eager(Mode::Auto, cfjit::load_llvm_backend, 3);
  for (int round = 0; round < 500 && evaluator.statistics().native.entries < 10'000; ++round)
    ASSERT_TRUE(cover(evaluator) == expected) << "round " << round;
  EXPECT_GT(evaluator.statistics().native.entries, 0U);
}

TEST_F(Native, WithoutABackEndAutoRunsBytecodeAndNativeSaysWhy) {
  load_hot_join();
  const auto missing = []() -> std::unique_ptr<cfjit::NativeBackend> {
    throw std::runtime_error("no module");
  };
  runtime::Evaluator automatic = eager(Mode::Auto, missing);
  EXPECT_THAT(cover(automatic), ElementsAre("7 19999"));
  runtime::Evaluator native = eager(Mode::Native, missing);
  EXPECT_THAT([&] { cover(native); }, testing::ThrowsMessage<Error>("no module"));
}

TEST_F(Native, AShapeThatCannotBeCompiledRunsAsBytecode) {
  struct Refusing : cfjit::NativeBackend {
    cfjit::CompiledCode compile(const cfjit::NativeSource& /*source*/,
                                cfjit::NativeListing* /*listing*/) override {
      throw std::runtime_error("no");
    }
  };
  load_hot_join();
  runtime::Evaluator evaluator = eager(Mode::Native, [] { return std::make_unique<Refusing>(); });
  EXPECT_THAT(cover(evaluator), ElementsAre("7 19999"));
  EXPECT_EQ(evaluator.statistics().native.fallbacks, 3U);
  EXPECT_THAT(evaluator.statistics().refusals, ElementsAre(testing::Key("a branch: LLVM failed: no")));
}

TEST(NativeUnits, TableGoalsAreLoopsThatNeverCallTheEmulator) {
  Engine engine =
      make_engine({.mode = Mode::Native, .threads = 1}, "p(1, 1). p(1, 2). p(1, 3). q(3, a). r(a).", "e(1).");
  EXPECT_THAT(answers(engine, "e(E) :- p(E, X), q(X, Y), r(Y)."), ElementsAre("1"));
  // The head, and one unit for the three goals and all their solutions.
  EXPECT_EQ(engine.statistics().native.entries, 2U);
}

TEST(NativeUnits, UnitsThatLookAlikeShareOneCompilation) {
  const ScopedVariable cold("HOTPACK_CACHE", "off");
  Engine engine = make_engine({.mode = Mode::Native, .threads = 1}, repeat("p{0}(1, a). ", 30), "e(1).");
  EXPECT_THAT(answers(engine, repeat("e(E) :- p{0}(E, a). ", 30)), testing::Each("1"));
  EXPECT_EQ(engine.statistics().native.units, 31U);
  EXPECT_EQ(engine.statistics().native.shapes, 2U);
}

TEST(NativeUnits, HashedIndexesAndLargeFusedGroupsWork) {
  Engine engine = make_engine({.mode = Mode::Native, .threads = 1},
                              repeat("p({0}, {0}.5, k{0}). q({0}.5, {1}). ", 500), numbered_examples(500));
  const Lines given = answers(engine, repeat("e(E) :- p(E, F, k{0}), q(F, {1}). ", 500));
  for (std::size_t query = 0; query < 500; ++query) EXPECT_EQ(given.at(query), std::to_string(query + 1));
}

}  // namespace
}  // namespace hotpack::tests
