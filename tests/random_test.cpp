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
  engine.set_options({.mode = Mode::Meta, .budget = budget, .threads = 1});
  const Coverage reference = engine.cover(batch);
  for (auto [name, options] : every_configuration()) {
    if ((options.mode == Mode::Native) != native || (native && !options.packs)) continue;
    options.budget = budget;
    options.gc_stress = seed % 3 == 0 ? 3 : 0;
    engine.set_options(options);
    cli::Agreement agreement;
    agreement.add(reference, true, engine.cover(batch), 1);
    ASSERT_EQ(agreement.first_disagreement, "") << "seed " << seed << ", " << name;
    ASSERT_EQ(engine.statistics().native.fallbacks, 0U);
  }
}

std::uint32_t seeds(std::uint32_t usual) {
  const char* const wanted = std::getenv("HOTPACK_SEEDS");  // NOLINT(concurrency-mt-unsafe)
  return wanted != nullptr ? static_cast<std::uint32_t>(std::stoul(wanted)) : usual;
}

TEST(RandomPrograms, BytecodeAgreesWithMetaCall) {
  for (std::uint32_t seed = 1; seed <= seeds(100) && !HasFailure(); ++seed) expect_agreement(seed, false);
}

TEST(RandomPrograms, NativeCodeAgreesWithMetaCall) {
  for (std::uint32_t seed = 1; seed <= seeds(6) && !HasFailure(); ++seed) expect_agreement(seed, true);
}

}  // namespace
}  // namespace hotpack::tests
