// Query files: terms that start as the one before, and reading ahead of the evaluation.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include <thread>

#include "tests/support/engines.hpp"
#include "tests/support/files.hpp"
#include "tests/support/random_text.hpp"

namespace hotpack::tests {
namespace {

using testing::HasSubstr;

TEST(QueryFiles, ReadAQueryThatStartsAsTheLastAsTheyWouldAlone) {
  RandomText random(1);
  std::vector<std::string> goals;
  Lines texts;
  for (int query = 0; query < 3000; ++query) {
    goals.resize(std::min<std::size_t>(goals.size(), random.below(8)));
    goals.push_back(random.pick({"p(A,B)", "p(A,Bb)", "q(_,-1.5, C)", "r([A,B|_],'x,y')",
                                 "(p(A,D),q(D) ; r(E))", "X=é", "\\+p(Q,A1)", "a;b", "B>1", "p(A,\nB)",
                                 "f((a,b),Ab,bA,P,Q)", "/*,*/ c", "-(1)", "a->b"}));
    texts.push_back(fmt::format("e(A):- {}.\n", fmt::join(goals, ",")));
  }
  Engine engine;
  const std::optional<Batch> together =
      engine.read_query_text(fmt::format("{}", fmt::join(texts, ""))).next();
  if (!together) FAIL();
  for (std::size_t query = 0; query < texts.size(); ++query) {
    Batch alone = engine.batch();
    alone.add(texts[query]);
    ASSERT_EQ(together->text(query), alone.text(0));
  }
}

TEST(QueryFiles, PlaceAFaultAfterAStartThatWasNotReadAgain) {
  Engine engine;
  const auto fault_in = [&](const char* text) {
    try {
      engine.read_query_text(text, "q").next();
    } catch (const InputError& error) {
      return std::string(error.what());
    }
    return std::string();
  };
  EXPECT_THAT(fault_in("e(A) :- p(A), q(A).\n  e(A) :- p(A), q(A) r."), HasSubstr("q:2:22: syntax error"));
  EXPECT_THAT(fault_in("e(A) :- p(A), q(A).\n  e(A) :- p(A),"),
              HasSubstr("q:2:3: syntax error: the input ends"));
}

// The first batch takes so long that the others are read on another thread, if there is a core for it.
class ReadingThread : public testing::Test {
 protected:
  QueryReader reader_of(const std::string& last_lines) {
    folder.write("queries.pl", repeat("e(E) :- p(E, {0}). :- flush.\n", kBatches) + last_lines);
    return engine.read_queries(folder.path() / "queries.pl");
  }
  void note(const Coverage& coverage) {
    if (seen.empty()) std::this_thread::sleep_for(std::chrono::milliseconds(120));
    seen.push_back(describe(coverage).front());
  }
  Lines expected() const {
    Lines lines(kBatches);
    lines[0] = "1";
    lines[kBatches - 1] = "2";
    return lines;
  }

  static constexpr std::size_t kBatches = 10'000;
  TemporaryFolder folder;
  Engine engine = make_engine({.threads = 1}, "p(1, 1). p(2, 10000).", numbered_examples(2));
  Lines seen;
};

TEST_F(ReadingThread, GivesEveryBatchBeforeAFault) {
  QueryReader queries = reader_of("e(E) :- .");
  EXPECT_THROW(engine.cover_each(queries, [&](const Batch&, const Coverage& coverage) { note(coverage); }),
               InputError);
  EXPECT_EQ(seen, expected());
}

TEST_F(ReadingThread, KeepsWhatItHasReadWhenTheHandlerThrows) {
  QueryReader queries = reader_of("");
  const auto load_too = [&](const Batch& /*batch*/, const Coverage& coverage) {
    note(coverage);
    if (seen.size() == 100) engine.load_text("p(2, 200).");
  };
  EXPECT_THAT([&] { engine.cover_each(queries, load_too); },
              testing::ThrowsMessage<Error>(HasSubstr("busy")));
  while (const std::optional<Batch> batch = queries.next()) note(engine.cover(*batch));
  EXPECT_EQ(seen, expected());
  EXPECT_EQ(queries.progress(), 1.0);
}

}  // namespace
}  // namespace hotpack::tests
