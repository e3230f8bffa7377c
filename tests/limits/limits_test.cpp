// Each limit of docs/reliability.md can be reached, and what is beyond it is refused by name.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include "tests/support/engines.hpp"
#include "tests/support/files.hpp"

namespace hotpack::tests {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::StartsWith;
using testing::ThrowsMessage;

// Empty if the goal succeeds.
std::string refusal_of(const std::string& goal) {
  Engine engine = make_engine({.budget = {.memory_bytes = std::size_t{64} << 20}, .threads = 1}, "", "e.");
  Batch batch = engine.batch();
  batch.add("e :- " + goal);
  const Coverage coverage = engine.cover(batch);
  if (coverage.covered_count(0) == 1) return "";
  return coverage.undecided(0).empty() ? "it failed" : std::string(coverage.undecided(0)[0].reason);
}

class EveryModeAtTheLimit : public testing::TestWithParam<Configuration> {};

TEST_P(EveryModeAtTheLimit, OfArgumentsOfAPredicate) {
  const std::string numbers = repeat(", {0}", 1023);
  const std::string variables = repeat(", V{0}", 1023);
  Engine engine = make_engine(GetParam().options,
                              fmt::format("p(1{0}). q(X{1}) :- p(X{1}).", numbers, variables), "e(1). e(2).");
  EXPECT_THAT(answers(engine, fmt::format("e(E) :- p(E{0}), q(E{0}), V1023 = 1023.", variables)),
              ElementsAre("1"));
  EXPECT_THAT([&] { engine.load_text("\nr(0, 0" + numbers + ")."); },
              ThrowsMessage<InputError>(AllOf(StartsWith("<text>:2:1:"), HasSubstr("1024"))));
}

TEST_P(EveryModeAtTheLimit, OfNestedControl) {
  const auto nested = [](std::size_t depth) {
    return repeat("(", depth) + "E = 1" + repeat(" ; fail)", depth);
  };
  Engine engine = make_engine(GetParam().options, "p(E) :- " + nested(999) + ".", "e(1). e(2).");
  EXPECT_THAT(answers(engine, "e(E) :- p(E). e(E) :- " + nested(999) + "."), ElementsAre("1", "1"));
  EXPECT_THAT([&] { engine.load_text("q(E) :- " + nested(1'000'000) + "."); },
              ThrowsMessage<InputError>(HasSubstr("at most 1000 deep")));
}

INSTANTIATE_TEST_SUITE_P(Limits, EveryModeAtTheLimit, testing::ValuesIn(every_mode()),
                         testing::PrintToStringParamName());

TEST(Limits, OfWhatAGoalMakes) {
  EXPECT_THAT(refusal_of("functor(_, f, 16777216)"), HasSubstr("representation_error(max_arity)"));
  EXPECT_EQ(refusal_of("X is 1 << 67000000, X > 0"), "");
  EXPECT_THAT(refusal_of("_ is 1 << 68000000"), HasSubstr("resource_error(max_integer_size)"));
  EXPECT_THAT(refusal_of("_ is 9 ** (9 ** 99)"), HasSubstr("resource_error(max_integer_size)"));
  EXPECT_EQ(refusal_of("numlist(1, 200000, L), term_to_atom(L, _)"), "");
  EXPECT_THAT(refusal_of("numlist(1, 400000, L), term_to_atom(L, _)"),
              HasSubstr("resource_error(max_text_size)"));
}

TEST(Limits, OfOpenStreams) {
  const std::string path = HOTPACK_SOURCE_DIR "/README.md";
  EXPECT_EQ(refusal_of(fmt::format("forall(between(1, 190, _), open('{}', read, _))", path)), "");
  EXPECT_THAT(refusal_of(fmt::format("repeat, open('{}', read, _), fail", path)),
              HasSubstr("resource_error(max_open_streams)"));
}

TEST(Limits, OfFilesThatLoadEachOther) {
  const TemporaryFolder folder;
  for (int number = 1; number <= 201; ++number)
    folder.write(fmt::format("f{}.pl", number),
                 number < 201 ? fmt::format(":- [f{}].", number + 1) : "last.");
  EXPECT_EQ(folder.run("hotpack run f2.pl -g last").status, 0);
  EXPECT_THAT(folder.run("hotpack run f1.pl -g last").errors,
              HasSubstr("f200.pl:1:1: files may load each other at most 200 deep"));
}

TEST(Limits, OfUndefinedPredicatesThatAreNamed) {
  Engine engine = make_engine({.threads = 1}, "", "e.");
  Lines warnings;
  engine.on_warning([&](const std::string& message) { warnings.push_back(message); });
  answers(engine, repeat("e :- missing{0}. ", 1100));
  ASSERT_EQ(warnings.size(), 1001U);
  EXPECT_THAT(warnings.back(), HasSubstr("will not be named"));
}

TEST(Reach, EndsAtOtherPrograms) {
  Engine engine = make_engine({.threads = 1, .allow_writes = true}, "");
  for (const char* name :
       {"shell", "system", "process_create", "popen", "exec", "load_foreign_library", "delete_file"}) {
    for (std::size_t arity = 0; arity <= 4; ++arity) EXPECT_FALSE(engine.is_defined(name, arity)) << name;
  }
  EXPECT_EQ(engine.prove("open(pipe(true), read, _)").result, Proof::Result::Stopped);
}

TEST(Reach, OfLearningIncludesWritingFilesOnlyByAFlag) {
  const TemporaryFolder folder;
  folder.write("data.pl", ":- tell(written), told. p(1).");
  folder.write("examples.pl", "pos(e(1)). neg(e(2)).");
  EXPECT_THAT(folder.run("hotpack learn data.pl --examples examples.pl").errors,
              HasSubstr("permission_error"));
  EXPECT_FALSE(std::filesystem::exists(folder.path() / "written"));
  EXPECT_EQ(
      folder.run("hotpack learn data.pl --examples examples.pl --allow-writes && test -f written").status, 0);
}

}  // namespace
}  // namespace hotpack::tests
