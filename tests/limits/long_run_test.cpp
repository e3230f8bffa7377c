// What an engine keeps must be freed or bounded, however long it is used.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include <random>

#include "cfjit/backend/backend_loader.hpp"
#include "cfjit/cache/code_cache.hpp"
#include "tests/support/effort.hpp"
#include "tests/support/engines.hpp"
#include "tests/support/environment.hpp"
#include "tests/support/process.hpp"
#include "tests/support/random_programs.hpp"

namespace hotpack::tests {
namespace {

TEST(LongRuns, AThousandEnginesLeakNeitherMemoryNorThreads) {
  const auto use_engines = [](int count) {
    for (int made = 0; made < count; ++made) {
      // Enough pairs to start the workers, and now and then the compile thread.
      Engine engine = make_engine({.mode = made % 20 == 0 ? Mode::Native : Mode::Auto, .threads = 2},
                                  "p(1, a). p(2, b).", numbered_examples(128));
      ASSERT_EQ(answers(engine, repeat("e(E) :- p(E, a), E < {1}.\n", 40)).back(), "1");
    }
  };
  use_engines(40);
  const Resources before = resources_in_use();
  use_engines(1000);
  const Resources after = resources_in_use();
  EXPECT_EQ(after.threads, before.threads);
  EXPECT_EQ(after.open_files, before.open_files);
  EXPECT_LE(after.allocated_bytes, before.allocated_bytes + 64'000);
  EXPECT_LE(after.mappings, before.mappings + 20);
}

// Each has an atom of its own, some make another or call a new predicate, and their joins keep changing.
std::string distinct_queries(std::size_t first, std::size_t count, std::mt19937& random) {
  std::string text;
  for (std::size_t number = first; number < first + count; ++number) {
    text += "e(E) :- p(E, V0, V1)";
    for (std::size_t goals = 1 + (random() % 4); goals > 0; --goals) {
      const std::array variables{random() % 5, random() % 5, random() % 5};
      text += fmt::format(", p(V{}, V{}, V{})", variables[0], variables[1], variables[2]);
    }
    constexpr std::array kEndings{", V0 \\== a{0}", ", \\+ p(E, a{0}, _)", ", atom_concat(a, {0}, _)",
                                  ", \\+ a{0}(E)", ", V1 < {0}.5"};
    text += fmt::format(fmt::runtime(kEndings[number % kEndings.size()]), number) + ".\n";
  }
  return text;
}

// Caches fill and empty, so this compares the most that is held in each half of the run.
Statistics expect_flat_memory(const Options& options, std::size_t queries, std::size_t per_batch,
                              std::size_t slack_bytes) {
  Engine engine = make_engine(
      options, ":- set_prolog_flag(unknown, warning). p(1, 1, 1). p(2, 2, 1). p(2, 1, 2).", "e(1). e(3).");
  std::mt19937 random(1);
  std::array<std::size_t, 2> most{};
  for (std::size_t first = 2; first < queries; first += per_batch) {
    EXPECT_THAT(answers(engine, distinct_queries(first, per_batch, random)), testing::Each("1"));
    std::size_t& of_half = most[2 * first / queries];
    of_half = std::max(of_half, resources_in_use().resident_bytes);
  }
  fmt::print("{} queries: {} KB in the first half, {} KB in the second\n", queries, most[0] >> 10,
             most[1] >> 10);
  EXPECT_LE(most[1], most[0] + slack_bytes);
  return engine.statistics();
}

TEST(LongRuns, AMillionDistinctQueriesTakeFlatMemory) {
  const Statistics done =
      expect_flat_memory({.optimizations = {.joins = false}, .threads = 1},
                         std::max(1'000'000U, repetitions(100'000)), 1000, std::size_t{4} << 20);
  EXPECT_GT(done.gc.code_blocks_freed, 1000U);
}

TEST(LongRuns, AMillionDistinctJoinsTakeFlatMemory) {
  const Statistics done =
      expect_flat_memory({.threads = 1, .plan = Plan::Elimination}, 1'000'000, 1000, std::size_t{8} << 20);
  EXPECT_GT(done.plans.eliminated, 100'000U);
  EXPECT_GT(done.plans.searched, 100'000U);
}

TEST(LongRuns, NewShapesAndTheirInstancesTakeFlatMemory) {
  const ScopedVariable cold("HOTPACK_CACHE", "off");
  // Either the cache of shapes stays small, or the first half fills it.
  const std::size_t queries = repetitions(1) == 1 ? 600 : 16'000;
  const Statistics done =
      expect_flat_memory({.mode = Mode::Native, .threads = 1}, queries, 20, std::size_t{4} << 20);
  fmt::print("{} shapes, {} instances\n", done.native.shapes, done.native.units);
  EXPECT_GT(done.native.shapes, 100U);
}

TEST(LongRuns, CompilingAShapeLeavesNothingInLlvm) {
  cfjit::Shape shape{.steps = {1, cfjit::StepShape()}, .terms = 1};
  shape.steps[0].width = 1;
  shape.steps[0].has_leaves = true;
  const std::unique_ptr<cfjit::NativeBackend> backend = cfjit::load_llvm_backend();
  const auto after_compiling = [&](int count) {
    while (count-- > 0) backend->compile(shape, nullptr);
    return resources_in_use();
  };
  const Resources before = after_compiling(50);
  const Resources after = after_compiling(500);
  // The blocks that malloc keeps at hand count as allocated.
  EXPECT_LE(after.allocated_bytes, before.allocated_bytes + 100'000);
  EXPECT_LE(after.mappings, before.mappings + 5);
}

TEST(LongRuns, OldShapesAreDroppedWithTheirStackMaps) {
  struct Empty : cfjit::NativeBackend {
    cfjit::CompiledCode compile(const cfjit::NativeSource& /*source*/,
                                cfjit::NativeListing* /*listing*/) override {
      return {};
    }
  };
  cfjit::CodeCache cache({[] { return std::make_unique<Empty>(); }});
  std::vector<std::weak_ptr<const gc::MachineCode>> made(10'000);
  for (std::uint32_t number = 0; number < made.size(); ++number)
    made[number] = cache.require(cache.request(cfjit::Shape{.steps = {}, .terms = number})).code;
  EXPECT_EQ(cache.statistics().compilations, 10'000U);
  EXPECT_LE(std::ranges::count_if(made, [](const auto& code) { return !code.expired(); }), 4096);
}

}  // namespace
}  // namespace hotpack::tests
