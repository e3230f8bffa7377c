// Text in double quotes means to a saved model what it meant in learning.
#include <gmock/gmock.h>

#include "tests/support/loading.hpp"
#include "tests/support/saved_models.hpp"

namespace hotpack::tests {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

class SavedQuotes : public Loading {
 protected:
  // Of each two things, the first is positive.
  Model learn(Dialect dialect, const std::string& two_things, Method method = Method::Tree) {
    open(dialect, repeat(two_things, 6));
    Model model =
        engine.learn({.settings = "rmode(tag(+K, #)). for_method(forest, trees(20)).", .method = method})
            .model();
    // By way of its text, which must lose nothing.
    Model::parse(model.program()).save(folder.path() / "m.pl");
    return model;
  }
  void open(Dialect dialect, const std::string& data) {
    restart({.dialect = dialect});
    load("d.pl", data);
    engine.load_example_text(repeat("pos(t(a{0})). neg(t(b{0})).\n", 6));
  }
  void expect_right(const std::string& options_of_run = "") {
    expect_saved_predictions(folder, "d.pl", "t(a1), t(b1)", "pos\nneg\n", options_of_run);
  }

  const std::string words = "tag(a{0}, \"salt\"). tag(b{0}, \"lime\").\n";
};

TEST_F(SavedQuotes, StayTextWhateverReadsTheData) {
  for (const Method method : {Method::Tree, Method::Forest, Method::Rules}) {
    learn(Dialect::Iso, words, method);
    expect_right();
    expect_right("--dialect swi");
    learn(Dialect::Swi, words, method);
    expect_right("--dialect swi");
  }
}

TEST_F(SavedQuotes, AListStaysAList) {
  learn(Dialect::Iso, "tag(a{0}, [65, 66]). tag(b{0}, [67]).\n");
  expect_right("--dialect swi");
  learn(Dialect::Iso, "tag(a{0}, f([65, 66], \"B\")). tag(b{0}, f([67, 66], \"B\")).\n");
  expect_right("--dialect swi");
  learn(Dialect::Iso, ":- set_prolog_flag(double_quotes, codes).\n" + words);
  expect_right("--dialect swi");
}

TEST_F(SavedQuotes, DataThatWasReadOtherwiseIsRefused) {
  const Model of_codes = learn(Dialect::Iso, words);
  EXPECT_EQ(folder
                .run("echo 't(a1). t(b1).' > e.pl; hotpack predict d.pl --examples e.pl --model m.pl "
                     "--dialect swi | cut -f3")
                .output,
            "pos\nneg\n");
  const Model by_flag = learn(Dialect::Iso, ":- set_prolog_flag(double_quotes, string).\n" + words);
  const Model of_strings = learn(Dialect::Swi, words);
  EXPECT_THAT([&] { engine.predict(of_codes); },
              ThrowsMessage<Error>(HasSubstr("load it in the dialect iso")));
  open(Dialect::Iso, repeat(words, 6));
  for (const Model& model : {of_strings, by_flag})
    EXPECT_THAT([&] { engine.predict(model); },
                ThrowsMessage<Error>(HasSubstr("load it in the dialect swi")));
  EXPECT_THAT([&] { engine.load(folder.path() / "m.pl"); },
              ThrowsMessage<InputError>(HasSubstr("load both in the dialect swi")));
}

}  // namespace
}  // namespace hotpack::tests
