// The answers on real data. Skipped where the shared data is absent.
#include <gtest/gtest.h>

#include <algorithm>

#include "hotpack/hotpack.hpp"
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
                    Job{"bongard", "--mode native --gc-stress 10"}, Job{"rings", ""}, Job{"lists", ""},
                    Job{"imdb", ""}, Job{"wordnet", ""}, Job{"zendo", ""},
                    Job{"zendo", "--plan lanes --mode native"}, Job{"bongard", "--plan elimination"},
                    Job{"trains", "--disable joins"}, Job{"rings", "--mode native --gc-stress 1000"},
                    Job{"mutagenesis", "--mode native --no-optimize"},
                    Job{"bongard", "--mode lazy --no-packs --lazy goal"}),
    [](const auto& test) {
      std::string name = test.param.workload + test.param.options;
      std::ranges::replace_if(name, [](char letter) { return std::isalnum(letter) == 0; }, '_');
      return name;
    });

TEST(DataSets, LoadByTheirFolders) {
  const std::optional<std::filesystem::path> shared = shared_folder();
  if (!shared) GTEST_SKIP() << "set HOTPACK_SHARED to the folder of data sets and workloads";
  for (const auto& [folder, examples] :
       std::vector<std::pair<std::string, std::size_t>>{{"mutagenesis", 230},
                                                        {"bongard/models", 392},
                                                        {"bongard/keys", 392},
                                                        {"machines/models", 15},
                                                        {"machines/keys", 15},
                                                        {"carcinogenesis", 269},
                                                        {"popper/trains1", 1000},
                                                        {"popper/zendo1", 40},
                                                        {"popper/iggp-rps-next-score", 464}}) {
    Engine engine;
    engine.on_warning([](const std::string& message) { ADD_FAILURE() << message; });
    engine.load(*shared / "datasets" / folder);
    EXPECT_EQ(engine.example_count(), examples) << folder;
  }
}

TEST(DataSets, RightProgramsSolvePoppersRecursiveTasks) {
  const std::optional<std::filesystem::path> shared = shared_folder();
  if (!shared) GTEST_SKIP() << "set HOTPACK_SHARED to the folder of data sets and workloads";
  for (const auto& [task, program] : std::vector<std::pair<std::string, std::string>>{
           {"kinship-ancestor",
            "program([(ancestor(A,B) :- parent(A,B)), (ancestor(A,B) :- parent(A,C), ancestor(C,B)), "
            "(parent(A,B) :- mother(A,B) ; father(A,B))])"},
           {"synthesis-length",
            "program([(f(A,B) :- empty(A), zero(B)), (f(A,B) :- tail(A,C), f(C,D), succ(D,B))])"},
           {"synthesis-sorted",
            "program([(f(A) :- tail(A,B), empty(B)), (f(A) :- tail(A,B), head(A,C), head(B,D), C =< D, "
            "f(B))])"}}) {
    Engine engine;
    engine.load(*shared / "datasets/popper" / task);
    Batch batch = engine.batch();
    batch.add(program);
    const Coverage coverage = engine.cover(batch);
    ASSERT_GT(coverage.examples().size(), 0U);
    for (const ExampleNumber example : coverage.examples()) {
      EXPECT_EQ(coverage.answer(0, example),
                engine.label(example) == Label::Positive ? Answer::Covered : Answer::NotCovered)
          << task << ' ' << example;
    }
  }
}

}  // namespace
}  // namespace hotpack::tests
