// Each row of the table of settings is read, checked, and kept from the methods that it is not for.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include "tests/support/engines.hpp"

namespace hotpack::tests {
namespace {

using testing::HasSubstr;

std::string warnings_with(Method method, const std::string& setting) {
  Engine engine = make_engine({}, "red(a). red(b).", "pos(e(a)). pos(e(b)). neg(e(c)). neg(e(d)).");
  std::string warnings;
  engine.on_warning([&](const std::string& message) { warnings += message; });
  engine.learn(
      {.settings = "for_method([forest, boost], trees(2)). rmode(red(+E)). " + setting, .method = method});
  return warnings;
}

TEST(SettingsTable, HasDefaultsThatItsMethodsTakeInSilence) {
  std::size_t taken = 0;
  for (const SettingInfo& setting : learner_settings()) {
    for (std::size_t place = 0; place < kMethodNames.size() && !setting.usual.empty(); ++place) {
      if (std::ranges::count(setting.methods, kMethodNames[place]) == 0) continue;
      EXPECT_EQ(warnings_with(Method(place), fmt::format("{}({}).", setting.name, setting.usual)), "");
      ++taken;
    }
  }
  EXPECT_GT(taken, learner_settings().size() / 2);
}

TEST(SettingsTable, NamesAValueThatIsOfNoKind) {
  for (const SettingInfo& setting : learner_settings()) {
    const auto* const method = std::ranges::find(kMethodNames, setting.methods.front());
    if (!setting.is_plain || method == kMethodNames.end()) continue;
    std::string said;
    try {
      said = warnings_with(Method(method - kMethodNames.begin()), fmt::format("{}(nonsense).", setting.name));
    } catch (const InputError& error) {
      said = error.what();
    }
    EXPECT_THAT(said, testing::AllOf(HasSubstr("<settings>:1"), HasSubstr("nonsense"))) << setting.name;
  }
}

TEST(SettingsTable, WarnsOfASettingOfAnotherMethod) {
  EXPECT_THAT(warnings_with(Method::Tree, "clauselength(3)."),
              HasSubstr("clauselength(3) is not for the method tree"));
  EXPECT_THAT(warnings_with(Method::Forest, "learning_rate(0.5)."),
              HasSubstr("is not for the method forest"));
  EXPECT_THAT(warnings_with(Method::Rules, "max_vars(3)."), HasSubstr("without Popper's bias: max_vars"));
}

}  // namespace
}  // namespace hotpack::tests
