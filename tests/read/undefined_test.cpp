// What a call of a predicate without a definition does.
#include <gmock/gmock.h>

#include "tests/support/loading.hpp"

namespace hotpack::tests {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

class UndefinedCalls : public Loading {};

TEST_F(UndefinedCalls, AreUndecidedWhereTheyAreReached) {
  for (const Configuration& configuration : every_configuration()) {
    engine = make_engine(configuration.options, "n(1). rule(X) :- \\+ gone(X).", numbered_examples(2));
    EXPECT_THAT(answers(engine,
                        "e(X) :- \\+ gone(X). e(X) :- n(X), gone(X). e(X) :- rule(X). "
                        "e(X) :- n(X), catch(gone(X), error(existence_error(procedure, gone/1), _), true)."),
                ElementsAre("?1 ?2", "?1", "?1 ?2", "1"))
        << configuration;
  }
}

TEST_F(UndefinedCalls, FailIfDeclaredOrInSomeModelBlock) {
  load("a.pl",
       ":- dynamic a/0. :- discontiguous b/0. begin(model(1)). c. end(model(1)). begin(model(2)). "
       "end(model(2)).");
  EXPECT_THAT(answers(engine, "?- \\+ a, \\+ b, \\+ c."), ElementsAre("2"));
  EXPECT_THAT(warnings, IsEmpty());
}

TEST_F(UndefinedCalls, FollowTheFlagAsItChanges) {
  engine.load_example_text("e.");
  for (const auto& [directive, answer] :
       {std::pair(":- set_prolog_flag(unknown, fail).", "1"), std::pair(":- unknown(fail, error).", "?1"),
        std::pair(":- set_prolog_flag(unknown, warning).", "1")}) {
    engine.load_text(directive);
    EXPECT_THAT(answers(engine, "e :- \\+ gone."), ElementsAre(answer)) << directive;
  }
}

TEST_F(UndefinedCalls, FailWithAWarningInTheFilesOfAceAlephAndBoostSrl) {
  folder.write("t.kb", "p(1).");
  folder.write("t.b", "p(1).");
  folder.write("aleph.pl", ":- modeb(1, p(+n)). p(1).");
  folder.write("boost/t_pos.txt", "e(1).");
  folder.write("boost/t_facts.txt", "p(1).");
  for (const char* name : {"t.kb", "t.b", "aleph.pl", "boost"}) {
    restart({});
    engine.load(folder.path() / name);
    engine.load_example_text("e(1).");
    EXPECT_THAT(answers(engine, "e(X) :- p(X), \\+ gone(X)."), ElementsAre("1")) << name;
    EXPECT_THAT(warnings, testing::Contains(HasSubstr("gone/1 is not defined, so calls of it fail")));
    EXPECT_TRUE(holds("\\+ gone(1)"));
  }
  restart({});
  load("strict.b", ":- set_prolog_flag(unknown, error).");
  EXPECT_THAT(engine.prove("gone").reason, HasSubstr("existence_error"));
}

}  // namespace
}  // namespace hotpack::tests
