// What a saved model holds of tables and of background rules, and how it meets new data.
#include "tests/support/damaged_models.hpp"
#include "tests/support/shop.hpp"

namespace hotpack::tests {
namespace {

using testing::AllOf;
using testing::EndsWith;
using testing::HasSubstr;
using testing::Not;

constexpr const char* kQuietRules = R"(
  :- dynamic(excused/1).
  quiet(Customer, At) :- \+ (orders(Customer, Day, _), pause(Seconds), Day =< At, At - Day < Seconds),
                         \+ excused(Customer).
  pause(5000000).
  unused(1) :- true, true.
)";

class TableModels : public Shop, public testing::WithParamInterface<const char*> {
 protected:
  TableModels() {
    table("orders", "customer_id,day,total",
          [](int id) { return fmt::format("{},{},5", id, by_label(id, "2024-02-01", "2024-05-01")); });
    examples_in_june();
    // Other columns in another order, other keys and another year.
    std::filesystem::create_directory(folder.path() / "new");
    folder.write("new/orders.csv",
                 "Day,note,CustomerId\n2030-02-01,a,71.0\n2030-05-01,b,72.0\n2030-07-01,c,71.0\n");
    folder.write("new.csv", "at,customer_id\n2030-06-01,71\n2030-06-01,72\n");
  }

  void learn(const std::string& more = "") {
    EXPECT_THAT(says("learn", fmt::format("--target leaves --output m.pl --method {} {}", GetParam(), more)),
                is_perfect());
  }
  void learn_with_rules() {
    folder.write("rules.pl", kQuietRules);
    folder.write("shop/schema.toml", "[orders]\ntime = \"day\"\n");
    learn("rules.pl --set 'rmode(quiet(+C, +A))'");
  }
  std::string printed(const std::string& command) {
    const CommandResult result = folder.run(command);
    return result.errors + result.output;
  }
  std::string predicted(const std::string& files, const std::string& model = "m.pl") {
    return printed(
        fmt::format("hotpack predict {} --examples new.csv --model {} | cut -f3 | xargs", files, model));
  }
};

// For the examples of new.csv.
constexpr const char* kGoal =
    "-g 'forall(member(C, [71, 72]), (hotpack_predict(leaves(C, 1906502400), P), write(P), nl))'";

TEST_P(TableModels, ReadNewDataByColumnName) {
  learn();
  EXPECT_EQ(predicted("new"), "pos neg\n");
  for (const char* const files : {"new m.pl", "m.pl new"})
    EXPECT_THAT(printed(fmt::format("hotpack run {} {}", files, kGoal)), "pos\nneg\n");
}

TEST_P(TableModels, NameWhatIsMissing) {
  learn();
  folder.write("new/orders.csv", "customer_id,total\n71,5\n");
  EXPECT_THAT(predicted("new"), HasSubstr("table orders lacks the column day, which the model needs"));
  folder.write("new/orders.csv", "customer_id,day\n71,45000\n");
  EXPECT_THAT(predicted("new"), HasSubstr("column day of table orders should hold dates"));
  folder.write("other.csv", "a,b\n1,2\n");
  EXPECT_THAT(predicted("other.csv"), HasSubstr("the model needs the table orders"));
  learn_with_rules();
  EXPECT_THAT(predicted("other.csv"), HasSubstr("the model needs the table orders"));
}

TEST_P(TableModels, HoldTheRulesThatTheyCall) {
  learn_with_rules();
  EXPECT_THAT(read_file(folder.path() / "m.pl"),
              AllOf(HasSubstr("pause(5000000)."), Not(HasSubstr("unused"))));
  EXPECT_EQ(predicted("new"), "pos neg\n");
  folder.write("facts.pl", "orders(71, 1896134400, 5). orders(72, 1903824000, 5).");
  EXPECT_EQ(printed(fmt::format("swipl {} -t halt facts.pl m.pl", kGoal)), "pos\nneg\n");
}

TEST_P(TableModels, LetTheDatasOwnRulesStandAlone) {
  learn_with_rules();
  folder.write("own.pl", "quiet(72, _).");
  EXPECT_EQ(predicted("new own.pl"), "neg pos\n");
  for (const char* const files : {"own.pl m.pl", "m.pl own.pl"}) {
    EXPECT_THAT(printed(fmt::format("swipl {} -t halt {}", kGoal, files)), EndsWith("neg\npos\n"));
    EXPECT_THAT(printed(fmt::format("hotpack run new {} {}", files, kGoal)), "neg\npos\n");
  }
}

TEST_P(TableModels, HoldNoneOfTheDataThatSharesAFileWithTheRules) {
  folder.write("all.pl", "gone(C) :- away(C).\n" + rows("", kCustomers, [](int id) {
                           return leaves(id) ? fmt::format("away({}).", id) : "";
                         }));
  examples_without_moment();
  learn("all.pl --set 'rmode(gone(+C))'");
  EXPECT_THAT(read_file(folder.path() / "m.pl"), AllOf(HasSubstr("away(A)"), Not(HasSubstr("away(1)"))));
}

TEST_P(TableModels, OfFormatTwoOpen) {
  const std::string kind = GetParam() == std::string("tree") || GetParam() == std::string("rules")
                               ? fmt::format("{}-2", GetParam())
                               : fmt::format("ensemble-2-{}", GetParam());
  const std::string path = fmt::format("{}/tests/formats/{}.pl", HOTPACK_SOURCE_DIR, kind);
  EXPECT_EQ(predicted("new", path), "pos neg\n");
  EXPECT_EQ(Model::parse(Model::load(path).program()).target().schema, Model::load(path).target().schema);
  const auto fails = refusals_of<Model>(read_file(path));
  fails("day(date, time", "day(date, clock", "m.pl:");
  fails("hotpack_background(quiet/2)", "hotpack_background(loud/2)", "expected a clause of loud, or endif");
}

INSTANTIATE_TEST_SUITE_P(Methods, TableModels, testing::Values("tree", "forest", "boost", "rules"),
                         [](const auto& method) { return std::string(method.param); });

class TableLanguages : public Shop {
 protected:
  TableLanguages() {
    table("orders", "customer_id,day",
          [](int id) { return fmt::format("{0},2024-01-01\n{0},2024-0{1}-01", id, by_label(id, "2", "5")); });
    examples_in_june();
  }
};

TEST_F(TableLanguages, GiveFeaturesThatCoverAsTheySay) {
  engine.load(folder.path() / "shop");
  engine.load_examples(folder.path() / "train.csv");
  const Features features = engine.features();
  restart({});
  engine.load(folder.path() / "shop");
  engine.load_examples(folder.path() / "train.csv");
  const Coverage coverage =
      engine.cover(engine.read_query_text(features.text()).next().value_or(engine.batch()));
  ASSERT_EQ(coverage.query_count(), features.queries.size());
  ASSERT_GT(features.queries.size(), 1U);
  for (std::size_t query = 0; query < features.queries.size(); ++query)
    EXPECT_EQ(coverage.covered_count(query), features.supports[query]);
}

TEST_F(TableLanguages, MayBeOnlyTheJoins) {
  folder.write("joins.s", "table_tests(yes).\ntable_join(examples, orders, [customer_id = customer_id]).\n");
  EXPECT_THAT(says("learn", "joins.s"), is_perfect());
  folder.write("joins.s", "table_tests(yes).\ntable_join(examples, orders, [customer_id = client]).\n");
  EXPECT_THAT(says("learn", "joins.s"),
              HasSubstr("joins.s:2:1: in this join, customer_id = client names no column"));
}

}  // namespace
}  // namespace hotpack::tests
