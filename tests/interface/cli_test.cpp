// The command line, run as users and their scripts run it.
#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "runtime/cli/agreement.hpp"
#include "tests/support/engines.hpp"
#include "tests/support/environment.hpp"
#include "tests/support/files.hpp"

namespace hotpack::tests {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::StartsWith;

class CommandLine : public testing::Test {
 protected:
  CommandLine() {
    folder.write("data.pl", ":- ['more/sizes']. car(t1, a). car(t2, b). car(t3, c).");
    folder.write("more/sizes.pl", "size(a, 1). size(b, 5). size(c, big).");
    folder.write("examples.pl", "pos(east(t1)). pos(east(t2)). neg(east(t3)).");
    folder.write("queries.pl",
                 "east(T) :- car(T, _).\n:- batch([2-3]).\neast(T) :- car(T, C), size(C, S), S > 2.\n");
  }

  CommandResult run(const std::string& command, const std::string& options = "") const {
    return folder.run("hotpack " + command + " data.pl --examples examples.pl --queries queries.pl " +
                      options);
  }
  static void expect_refusal(const CommandResult& result, const std::string& line) {
    EXPECT_EQ(result.status, 2);
    EXPECT_EQ(result.errors, line + '\n');
  }

  TemporaryFolder folder;
};

TEST_F(CommandLine, PrintsTheThreeFormats) {
  const CommandResult text = run("cover");
  EXPECT_EQ(text.status, 0);
  EXPECT_EQ(
      text.output,
      "east(T) :- car(T, _).  % covers 2 of 2 positive, 1 of 1 negative\n"
      "east(T) :- car(T, C), size(C, S), S > 2.  % covers 1 of 1 positive, 0 of 1 negative; 1 undecided\n");
  EXPECT_EQ(
      text.errors,
      "warning: 1 undecided answer; the first is query 2 on example 3: error: type_error(evaluable,big/0)\n");
  EXPECT_EQ(run("cover", "--format digest").output, "3\t0\t6\n1\t1\t2\n");
  EXPECT_EQ(
      run("cover", "--format jsonl").output,
      R"({"query": 1, "covered": [1, 2, 3], "undecided": []})"
      "\n"
      R"x({"query": 2, "covered": [2], "undecided": [{"example": 3, "reason": "error: type_error(evaluable,big/0)"}]})x"
      "\n");
}

TEST_F(CommandLine, WritesStatistics) {
  // LLVM runs only for code that no other test has left in the cache.
  const ScopedVariable cold("HOTPACK_CACHE", "off");
  ASSERT_EQ(run("cover", "--mode native --gc-stress 1 --stats stats.json").status, 0);
  const auto stats = nlohmann::json::parse(read_file(folder.path() / "stats.json")).flatten();
  for (const char* key :
       {"/seconds/load", "/seconds/read", "/seconds/eval", "/seconds/llvm", "/seconds/gc", "/goals/total",
        "/goals/compiled", "/native/shapes", "/native/units", "/native/entries", "/gc/collections",
        "/gc/code_blocks_moved", "/gc/code_blocks_freed", "/gc/native_pointers_rewritten"}) {
    EXPECT_GT(stats.at(key).get<double>(), 0) << key;
  }
  for (const char* key : {"/seconds/compile", "/native/fallbacks", "/gc/native_frames_scanned"})
    EXPECT_TRUE(stats.contains(key)) << key;
}

TEST_F(CommandLine, LabelsAlephsExampleFilesAndLoadsEachFileOnce) {
  folder.write("t.f", "east(t1).");
  folder.write("t.n", ":- east(t2). east(t9).");
  folder.write("queries.pl", "east(T) :- findall(C, car(T, C), [_]).");
  EXPECT_THAT(folder
                  .run("hotpack cover data.pl ./data.pl --examples t.f --examples t.n --examples t.f "
                       "--queries queries.pl")
                  .output,
              HasSubstr("covers 1 of 1 positive, 1 of 2 negative"));
}

TEST_F(CommandLine, RefusesAMissingFile) {
  expect_refusal(run("cover", "none.pl"), "none.pl:1:1: cannot open this file: No such file or directory");
  expect_refusal(run("cover", "--examples none.pl"),
                 "none.pl:1:1: cannot open this file: No such file or directory");
  expect_refusal(folder.run("hotpack cover data.pl --queries none.pl"),
                 "none.pl:1:1: cannot open this file: No such file or directory");
  folder.write("data.pl", "a.\n  :- [gone].");
  expect_refusal(run("cover"), "data.pl:2:3: cannot open gone: No such file or directory");
}

TEST_F(CommandLine, RefusesBadDataAtItsPlace) {
  for (const auto& [text, line] : std::vector<std::pair<std::string, std::string>>{
           {"a.\nb(1 2).", "2:5: syntax error: expected ',' or ')', found '2'"},
           {"a.\n3 :- a.", "2:1: the head of a clause must be an atom or a compound term"},
           {"a :- b, 3.", "1:1: a goal must be an atom, a compound term or a variable"},
           {"a = b.", "1:1: =/2 is built in and cannot be redefined"},
           {"a.\nbegin(model(1)).\nb.", "2:1: this model block never ends"},
           {"begin(model(1)).\nend(model(2)).", "2:1: expected end(model(1)), for the block begun on line 1"},
       }) {
    folder.write("more/sizes.pl", text);
    expect_refusal(run("cover"), "more/sizes.pl:" + line);
  }
}

TEST_F(CommandLine, RefusesBadQueriesAndKeepsEarlierAnswers) {
  for (const auto& [text, line] : std::vector<std::pair<std::string, std::string>>{
           {":- batch([1, 4]).", "example 4 is out of range: the examples are 1 to 3"},
           {":- batch([0-2]).", "example 0 is out of range: the examples are 1 to 3"},
           {":- batch([3-1]).", "expected a range that ascends, found 3-1"},
           {":- batch(some).", "expected all, or a list such as [1-40, 52], found some"},
           {":- go.", "expected the directive batch(Examples) or flush, found go"},
           {"42.", "expected a query: Head :- Body, or ?- Body"},
       }) {
    folder.write("queries.pl", "east(t2).\n:- flush.\n" + text);
    const CommandResult result = run("cover", "--format digest");
    expect_refusal(result, "queries.pl:3:1: " + line);
    EXPECT_EQ(result.output, "1\t0\t2\n");
  }
}

TEST_F(CommandLine, RefusesBadUsage) {
  for (const char* options : {"--mode fast", "--threads 0", "--max-inferences -1", "--max-memory 1",
                              "--format dot", "--stats no/such/file"}) {
    const CommandResult result = run("cover", options);
    EXPECT_EQ(result.status, 2) << options;
    EXPECT_EQ(std::ranges::count(result.errors, '\n'), 1) << result.errors;
    EXPECT_EQ(result.output, "");
  }
}

TEST_F(CommandLine, SaysWhenTheLlvmModuleIsMissing) {
  ASSERT_EQ(folder.run(R"x(cp "$(dirname "$(command -v hotpack)")"/libhotpack.so* .)x").status, 0);
  const std::string command =
      "LD_LIBRARY_PATH=. hotpack cover data.pl --examples examples.pl --queries queries.pl --format digest";
  EXPECT_EQ(folder.run(command).output, "3\t0\t6\n1\t1\t2\n");
  const CommandResult native = folder.run(command + " --mode native");
  EXPECT_EQ(native.status, 2);
  EXPECT_THAT(native.errors, StartsWith("hotpack: native code needs libhotpack-llvm.so"));
}

TEST_F(CommandLine, ComparesTheModes) {
  const CommandResult table = run("compare");
  EXPECT_EQ(table.status, 0);
  EXPECT_THAT(table.output, AllOf(StartsWith("mode "), HasSubstr("\nnative "),
                                  HasSubstr("2 queries, 5 query-example pairs: all modes agree.")));
  const auto report = nlohmann::json::parse(run("compare", "--format json --modes lazy,meta").output);
  EXPECT_EQ(report["agree"], true);
  ASSERT_EQ(report["modes"].size(), 2U);
  EXPECT_EQ(report["modes"][0]["mode"], "meta");
  EXPECT_EQ(report["modes"][1]["undecided"], 1);
}

TEST_F(CommandLine, ExplainsEachLevelOfCode) {
  EXPECT_THAT(run("explain").output,
              AllOf(HasSubstr("  car(A, B)  [b2: bytecode, 3 entries]  => query 1 covers 3"),
                    HasSubstr("call car/2"), HasSubstr("lazy_pack_compile"), HasSubstr("table_scan b2"),
                    HasSubstr("llvm.experimental.patchpoint"), HasSubstr("# embedded term 0")));
  EXPECT_THAT(run("explain", "--format dot --mode native").output,
              AllOf(StartsWith("digraph pack {"), HasSubstr("b2: native, 3 entries")));
  EXPECT_THAT(run("explain", "--show cf --steps").output,
              AllOf(HasSubstr("After lazy compilation 1"), testing::Not(HasSubstr("WAM code"))));
}

TEST_F(CommandLine, RunsAGoal) {
  const auto prove = [&](const std::string& goal) {
    return folder.run("echo 'hi.' | hotpack run data.pl -g '" + goal + "'");
  };
  EXPECT_EQ(prove("car(t2, C), read(X), write(C-X)").output, "b-hi");
  EXPECT_EQ(prove("car(t2, _).").status, 0);
  EXPECT_EQ(prove("car(t9, _)").status, 1);
  EXPECT_EQ(prove("halt(7)").status, 7);
  expect_refusal(prove("gone"), "hotpack: the goal stopped: error: existence_error(procedure,gone/0)");
  expect_refusal(prove("a b"), "<goal>:1:3: syntax error: expected an operator or a full stop, found 'b'");
  folder.write("data.pl", ":- initialization(main). main :- write(hello), halt(3).");
  EXPECT_EQ(prove("fail").status, 3);
  EXPECT_EQ(run("cover").errors.substr(0, 61),
            "hellodata.pl:1:1: warning: the directive main stopped: halt\nw");
}

TEST_F(CommandLine, AnswersAClientOnAPipeAtEachFlush) {
  // The second query is sent only after the first answer has been read, so waiting for more input would hang.
  const CommandResult result = folder.run(
      "mkfifo back && { echo 'east(t2). :- flush.'; read count undecided sum < back; echo \"east(T) :- "
      "car(T, C), size(C, $count).\"; } | "
      "timeout 20 hotpack cover data.pl --examples examples.pl --queries - --format digest | { read first; "
      "echo $first > back; cat; }");
  EXPECT_EQ(result.output, "1\t0\t1\n");
}

TEST_F(CommandLine, KeepsQueriesFromTheConsoleAndFromWritingFiles) {
  folder.write("queries.pl", "east(t1) :- write(seen), read(end_of_file). east(t1) :- open(made, write, _).");
  const CommandResult result = run("cover", "--format digest < data.pl");
  EXPECT_EQ(result.output, "1\t0\t1\n0\t1\t0\n");
  EXPECT_THAT(result.errors, AllOf(StartsWith("seen"), HasSubstr("permission_error(open")));
  EXPECT_FALSE(std::filesystem::exists(folder.path() / "made"));
  EXPECT_EQ(run("cover", "--format digest --allow-writes").output, "1\t0\t1\n1\t0\t1\n");
}

TEST_F(CommandLine, RunsTheDemo) {
  const CommandResult result = folder.run("hotpack demo --molecules 100");
  EXPECT_EQ(result.status, 0);
  EXPECT_THAT(result.output, testing::ContainsRegex("all modes agree.*\n39 queries, .* all modes agree"));
}

TEST(Agreement, TellsDisagreementsFromWhatOptimisationsMayDo) {
  const auto coverage = [](std::string_view program) {
    Engine engine = make_engine({}, program, numbered_examples(3));
    Batch batch = engine.batch();
    batch.add("e(E) :- p(E).");
    return engine.cover(batch);
  };
  const auto compare = [&](std::string_view meta, std::string_view other) {
    cli::Agreement agreement;
    agreement.add(coverage(meta), true, coverage(other), 1);
    return std::pair(agreement.disagreements, agreement.differences);
  };
  EXPECT_EQ(compare("p(1).", "p(1)."), std::pair(0UL, 0UL));
  EXPECT_EQ(compare("p(1).", "p(2)."), std::pair(2UL, 0UL));
  EXPECT_EQ(compare("p(1) :- throw(x).", "p(1)."), std::pair(0UL, 1UL));
  EXPECT_EQ(compare("p(1).", "p(1) :- throw(x)."), std::pair(1UL, 0UL));
}

}  // namespace
}  // namespace hotpack::tests
