// Learning from the files of a Popper task, and scoring on another's.
#include <gmock/gmock.h>

#include "tests/support/loading.hpp"

namespace hotpack::tests {
namespace {

class PopperFolders : public Loading {
 protected:
  std::string write_task(const std::string& name, std::string_view background, std::string_view examples,
                         std::string_view bias = "head_pred(f, 1). body_pred(p, 1).") {
    folder.write(name + "/bk.pl", background);
    folder.write(name + "/exs.pl", examples);
    folder.write(name + "/bias.pl", bias);
    return folder.path() / name;
  }
  std::string report(const std::string& arguments) const {
    const CommandResult result = folder.run("hotpack learn --method rules " + arguments);
    return result.output + result.errors;
  }

  static constexpr const char* kTwoOfFour = "pos(f(a)). pos(f(b)). neg(f(c)). neg(f(d)).";
};

TEST_F(PopperFolders, TestKeysKeepTheirType) {
  write_task("t", "p(a). p(b).", kTwoOfFour);
  write_task("u", "p(1). p(2).", "pos(f(1)). pos(f(2)). neg(f(3)).");
  EXPECT_THAT(report("t --test u"), testing::HasSubstr("Test: 3 of 3"));
}

TEST_F(PopperFolders, FactsInAFileOfTestExamplesTakeNoPartInLearning) {
  write_task("t", ":- dynamic p/1. p(a). p(b).", kTwoOfFour);
  write_task("u", "", "pos(f(e)). neg(f(g)). p(e). p(c).");
  folder.write("later.pl", "pos(f(e)). neg(f(g)). :- assertz(p(c)), assertz(p(e)).");
  for (const std::string file : {"u/exs.pl", "later.pl"})
    EXPECT_THAT(report("t --test " + file),
                testing::AllOf(testing::HasSubstr("Training: 4 of 4"), testing::HasSubstr("Test: 2 of 2")));
}

TEST_F(PopperFolders, AConstantOfTheBiasMayBeAString) {
  write_task("t", R"(n(a, "x"). n(b, "x"). n(c, "y").)", kTwoOfFour,
             R"(head_pred(f, 1). body_pred(n, 2). type(f, (k,)). type(n, (k, v)). constant("x", v).)");
  EXPECT_THAT(report("t"), testing::HasSubstr("Training: 4 of 4"));
}

TEST_F(PopperFolders, NothingIsProvedWhereTheBackgroundCallsAnUndefinedPredicate) {
  write_task("t", "p(X) :- \\+ gone(X).", kTwoOfFour);
  EXPECT_THAT(report("t --format json"), testing::ContainsRegex("\"optimal\": ?false"));
}

TEST_F(PopperFolders, ABiasThatCannotBeReadIsNotReplacedByAnother) {
  engine.load(write_task("t", "p(a). p(b).", kTwoOfFour, "head_pred(f, 1). body_pred(\xE9, 1)."));
  EXPECT_THAT([&] { engine.learn({.method = Method::Rules}); },
              testing::ThrowsMessage<InputError>(testing::HasSubstr("bias.pl:1:1: rules cannot be learnt")));
}

}  // namespace
}  // namespace hotpack::tests
