// Every configuration must agree with meta-call on random programs. HOTPACK_SEEDS=N tries more of them.
#include <gtest/gtest.h>

#include "runtime/cli/agreement.hpp"
#include "tests/support/engines.hpp"
#include "tests/support/random_programs.hpp"

namespace hotpack::tests {
namespace {

void expect_agreement(std::uint32_t seed, bool native) {
  const RandomCase test = random_case(seed);
  Engine engine = make_engine({.mode = Mode::Meta, .threads = 1}, test.program, test.examples);
  Batch batch = engine.batch();
  batch.add(test.queries);
  // A tight budget now and then, since no mode may need more inferences than meta-call.
  const Budget budget{.inferences = seed % 4 == 0 ? 25U : 20'000U};
  // Later batches find some of their answers remembered, and some not.
  const auto cover_subsets = [&] {
    std::vector<Coverage> coverages;
    for (const std::vector<ExampleNumber>& examples :
         {std::vector<ExampleNumber>{1, 3}, {3}, {1, 2, 3, 4, 5}, {2, 5}}) {
      batch.select(examples);
      coverages.push_back(engine.cover(batch));
    }
    return coverages;
  };
  engine.set_options({.mode = Mode::Meta, .budget = budget, .threads = 1});
  const std::vector<Coverage> reference = cover_subsets();
  for (auto [name, options] : every_configuration()) {
    if ((options.mode == Mode::Native) != native || (native && !options.packs)) continue;
    options.budget = budget;
    options.gc_stress = seed % 3 == 0 ? 3 : 0;
    engine.set_options(options);
    const std::vector<Coverage> given = cover_subsets();
    cli::Agreement agreement;
    for (std::size_t subset = 0; subset < given.size(); ++subset)
      agreement.add(reference[subset], true, given[subset], 1);
    ASSERT_EQ(agreement.first_disagreement, "") << "seed " << seed << ", " << name;
    ASSERT_EQ(engine.statistics().native.fallbacks, 0U);
  }
}

std::uint32_t seeds(std::uint32_t usual) {
  const char* const wanted = std::getenv("HOTPACK_SEEDS");  // NOLINT(concurrency-mt-unsafe)
  return wanted != nullptr ? static_cast<std::uint32_t>(std::stoul(wanted)) : usual;
}

TEST(RandomPrograms, BytecodeAgreesWithMetaCall) {
  for (std::uint32_t seed = 1; seed <= seeds(50) && !HasFailure(); ++seed) expect_agreement(seed, false);
}

TEST(RandomPrograms, NativeCodeAgreesWithMetaCall) {
  for (std::uint32_t seed = 1; seed <= seeds(6) && !HasFailure(); ++seed) expect_agreement(seed, true);
}

}  // namespace
}  // namespace hotpack::tests
