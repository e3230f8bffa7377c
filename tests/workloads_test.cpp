// The answers on real data. Skipped where the shared data is absent.
#include <gtest/gtest.h>

#include <algorithm>

#include "tests/support/files.hpp"

namespace hotpack::tests {
namespace {

struct Job {
  std::string workload;
  std::string options;
};

class Workloads : public testing::TestWithParam<Job> {};

TEST_P(Workloads, GiveTheRightAnswers) {
  const std::optional<std::filesystem::path> shared = shared_folder();
  if (!shared) GTEST_SKIP() << "set HOTPACK_SHARED to the folder of data sets and workloads";
  const std::string workload = "workloads/" + GetParam().workload;
  const CommandResult result = TemporaryFolder().run("cd '" + shared->string() + "' && hotpack cover $(cat " +
                                                     workload + "/inputs) --queries " + workload +
                                                     "/queries.pl --format digest " + GetParam().options);
  EXPECT_EQ(result.status, 0) << result.errors;
  EXPECT_TRUE(result.output == read_file(*shared / workload / "expected.tsv"));
}

INSTANTIATE_TEST_SUITE_P(
    Shared, Workloads,
    testing::Values(Job{"hiv", ""}, Job{"trains", ""}, Job{"carcinogenesis-aleph", ""},
                    Job{"carcinogenesis", "--mode native"}, Job{"carcinogenesis", "--mode wam"},
                    Job{"mutagenesis", "--mode meta"}, Job{"mutagenesis", "--mode native --gc-stress 100"},
                    Job{"bongard", "--mode native --gc-stress 10"},
                    Job{"bongard", "--mode lazy --no-packs --lazy goal"}),
    [](const auto& test) {
      std::string name = test.param.workload + test.param.options;
      std::ranges::replace_if(name, [](char letter) { return std::isalnum(letter) == 0; }, '_');
      return name;
    });

}  // namespace
}  // namespace hotpack::tests
