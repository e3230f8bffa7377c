// A learner's own goals, and a saved model's, mean the same whatever the data defines or lacks.
#include <gmock/gmock.h>

#include "tests/support/loading.hpp"

namespace hotpack::tests {
namespace {

using testing::HasSubstr;

class NamesOfTheData : public Loading {
 protected:
  static constexpr const char* kLibraryNames =
      "member(ann, choir). nth1(a, b, c). sum_list(a, b). max_list(a, b). memberchk(a, b).\n";
  static constexpr const char* kPay =
      "pay(1, 10). pay(2, 11). pay(3, 12). pay(4, 13). pay(5, 50). pay(6, 51). pay(7, 52). pay(8, 53).\n";
  static constexpr const char* kOwners =
      "neg(e(1)). neg(e(2)). neg(e(3)). neg(e(4)). pos(e(5)). pos(e(6)). pos(e(7)). pos(e(8)).";
};

TEST_F(NamesOfTheData, LeaveThresholdsAndSavedEnsemblesAlone) {
  load("d.pl", std::string(kLibraryNames) + kPay);
  engine.load_example_text(kOwners);
  for (const Method method : {Method::Forest, Method::Boost}) {
    const Learned learned =
        engine.learn({.settings = "to_be_discretized(pay(_, X), [X]). trees(20). "
                                  "rmode(#(C: threshold(pay(_, Y), [Y], C), (pay(+K, -V), V < C))).",
                      .method = method});
    learned.model().save(folder.path() / "m.pl");
    const std::string goal = " -g 'hotpack_predict(e(1), A), hotpack_predict(e(8), B), print(A-B), nl'";
    EXPECT_EQ(folder.run("hotpack run d.pl m.pl" + goal).output, "neg-pos\n");
    EXPECT_EQ(folder.run("swipl -q" + goal + " -t halt d.pl m.pl").output, "neg-pos\n");
  }
}

TEST_F(NamesOfTheData, DoNotReplaceTheGuardsOfDerivedTests) {
  load("d.pl", "number(one).");
  load("pay.csv", "person,pay\np1,10\np2,11\np3,50\np4,51\n");
  engine.load_examples(folder.write("owner.csv", "person,owner\np1,no\np2,no\np3,yes\np4,yes\n"));
  EXPECT_THAT([&] { engine.learn({}); },
              testing::ThrowsMessage<Error>(HasSubstr("need the built-in number/1")));
}

TEST_F(NamesOfTheData, MayBePrivateToAModule) {
  load("m.pl", ":- module(m, []). debt(1). debt(2). debt(3). debt(4).");
  engine.load_example_text(kOwners);
  EXPECT_EQ(engine.learn({.settings = "rmode(m:debt(+K))."}).training.correct, 8U);
}

TEST_F(NamesOfTheData, ThatNewDataLacksHaveNoFacts) {
  load("d.pl", "debt(1). debt(2). debt(3). debt(4).");
  engine.load_example_text(kOwners);
  const Model model = engine.learn({.settings = "rmode(\\+ debt(+K))."}).model();
  restart({});
  engine.load_example_text("e(9).");
  EXPECT_EQ(engine.predict(model).values.at(0).text(), "pos");
  EXPECT_THAT(warnings, testing::ElementsAre(HasSubstr("debt/1 is not defined")));
}

}  // namespace
}  // namespace hotpack::tests
