// `hotpack values`, and the other commands on its queries.
#include <gmock/gmock.h>

#include "runtime/cli/agreement.hpp"
#include "tests/support/engines.hpp"
#include "tests/support/files.hpp"

namespace hotpack::tests {
namespace {

using testing::AllOf;
using testing::EndsWith;
using testing::HasSubstr;

class ValuesCommand : public testing::Test {
 protected:
  ValuesCommand() {
    folder.write("data.pl",
                 "buy(a, tea, 2, 1). buy(a, jam, 0.5, 2). buy(b, tea, none, 1). food(jam). food(bun).");
    folder.write("examples.pl", "e(a, 2). e(b, 2). e(c, 2).");
    folder.write(
        "queries.pl",
        "value(e(K, At), V) :- aggregate_all(sum(X), (buy(K, _, X, T), T =< At), V).\n"
        "value(e(K, At), V) :- aggregate_all(max(X), (buy(K, P, X, T), T =< At, T > At-2, food(P)), V).\n");
  }

  CommandResult run(const std::string& command) const {
    return folder.run("hotpack " + command + " data.pl --examples examples.pl --queries queries.pl");
  }

  TemporaryFolder folder;
};

TEST_F(ValuesCommand, PrintsATable) {
  const CommandResult result = run("values");
  EXPECT_EQ(result.status, 0);
  EXPECT_THAT(result.output, AllOf(testing::StartsWith("example,\"value(e(K, At), V) :- "),
                                   EndsWith("\n\"e(a,2)\",2.5,0.5\n\"e(b,2)\",?,\n\"e(c,2)\",0,\n")));
  EXPECT_THAT(result.errors,
              HasSubstr("1 undecided answer; the first is query 1 on example 2: error: type_error"));
  ASSERT_EQ(run("values --matrix out.csv").output, "");
  EXPECT_EQ(read_file(folder.path() / "out.csv"), result.output);
}

TEST_F(ValuesCommand, KeepsTextAsText) {
  folder.write("examples.pl", "e.");
  folder.write("queries.pl", R"(value(_, ?). value(_, -1). value(_, -a1). value(_, 'a,"b'). value(_, '').)");
  EXPECT_THAT(run("values").output, EndsWith(R"x("e",(?),-1,"(-a1)","'a,""b'","''")x"
                                             "\n"));
}

TEST_F(ValuesCommand, LeavesTheOldMatrixIfAValueIsNoNumber) {
  folder.write("out.npy", "old");
  folder.write("queries.pl", "value(e(K, _), K).");
  const CommandResult result = run("values --matrix out.npy");
  EXPECT_EQ(result.status, 2);
  EXPECT_THAT(result.errors, HasSubstr("the value of query 1 on example 1 is no number: a"));
  EXPECT_EQ(read_file(folder.path() / "out.npy"), "old");
}

TEST_F(ValuesCommand, NamesThePlaceOfAQueryForNoValue) {
  folder.write("queries.pl", "value(_, 1).\ne(K, _) :- buy(K, _, _, _).");
  const CommandResult result = run("values");
  EXPECT_EQ(result.status, 2);
  EXPECT_EQ(result.output, "");
  EXPECT_THAT(result.errors,
              testing::StartsWith("queries.pl:2:1: expected value(Example, Value) :- Body, found e("));
  folder.write("queries.pl", "value(_, 1).\n:- batch([1]).\nvalue(_, 2).");
  EXPECT_THAT(run("values").errors, testing::StartsWith("queries.pl:3:1: this query is on other examples"));
}

TEST_F(ValuesCommand, IsComparedAndExplained) {
  EXPECT_THAT(run("compare").output, HasSubstr("2 queries, 6 query-example pairs: all modes agree"));
  EXPECT_THAT(run("explain --mode native").output,
              AllOf(HasSubstr("rows: buy/4 where Column1 = In1, in order of Column4"),
                    HasSubstr("window: > In2-2 and =< In2"),
                    HasSubstr("decided once: '$holds'(class of A, 0) :- food(A)"), HasSubstr(": native, "),
                    HasSubstr("fadd double"), HasSubstr("addsd")));
}

TEST(Agreement, AllowsOnlyAnotherOrderOfSumming) {
  const auto disagreements = [](std::string_view one, std::string_view other) {
    const auto values = [](std::string_view program) {
      Engine engine = make_engine({}, program, numbered_examples(1));
      Batch batch = engine.batch();
      batch.add("value(_, V) :- p(V).");
      return engine.values(batch);
    };
    cli::Agreement agreement;
    agreement.add(values(one), true, values(other), 1);
    return agreement.disagreements;
  };
  EXPECT_EQ(disagreements("p(0.6).", "p(0.6000000000000001)."), 0U);
  EXPECT_EQ(disagreements("p(0.6).", "p(0.600001)."), 1U);
  EXPECT_EQ(disagreements("p(1).", "p(1.0)."), 1U);
  EXPECT_EQ(disagreements("p(1).", "p(_) :- fail."), 1U);
}

}  // namespace
}  // namespace hotpack::tests
