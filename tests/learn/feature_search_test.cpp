// The search for numeric features in related tables, and the models that are made of them.
#include <nlohmann/json.hpp>

#include "runtime/base/collections/random.hpp"
#include "tests/support/engines.hpp"
#include "tests/support/saved_models.hpp"
#include "tests/support/shop.hpp"

namespace hotpack::tests {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

// Customers buy items, and each item has a maker. So a maker's country is two links from a sale.
class FeatureSearch : public Shop {
 protected:
  struct Sale {
    int customer;
    int item;
    int day;
    int amount;
  };
  static constexpr int kItems = 60;
  static constexpr int kMakers = 30;
  static constexpr int kLastDay = 300;

  static int maker_of(int item) { return 1 + (item % kMakers); }
  static bool is_from_peru(int item) { return maker_of(item) % 5 == 0; }
  static std::string date(int day) {
    const std::chrono::year_month_day date(std::chrono::sys_days(std::chrono::January / 1 / 2024) +
                                           std::chrono::days(day));
    return fmt::format("2024-{:02}-{:02}", unsigned(date.month()), unsigned(date.day()));
  }

  // Every other one is a category.
  std::string noise(int columns, bool is_header) {
    std::string cells;
    for (int column = 0; column < columns; ++column)
      cells += is_header ? fmt::format(",noise{}", column)
                         : fmt::format(",{}{}", column % 2 == 0 ? "k" : "", dice.below(6));
    return cells;
  }

  void write_tables(int customers, int sales_each, int noise_columns, bool has_days = true) {
    customer_count = customers;
    const int third = noise_columns / 3;
    table("makers", rows("maker_id,country" + noise(third, true), kMakers, [&](int maker) {
            return fmt::format("{},{}{}", maker,
                               std::array{"Peru", "Chad", "Fiji", "Laos", "Oman"}[maker % 5],
                               noise(third, false));
          }));
    table("items", rows("item_id,maker_id" + noise(third, true), kItems, [&](int item) {
            return fmt::format("{},{}{}", item, maker_of(item), noise(third, false));
          }));
    const int rest = noise_columns - (2 * third);
    table("sales",
          rows(fmt::format("customer_id,item_id,amount{}{}", has_days ? ",day" : "", noise(rest, true)),
               customers * sales_each, [&](int /*number*/) {
                 const auto draw = [&](int count) { return 1 + static_cast<int>(dice.below(count)); };
                 const Sale& sale =
                     sales.emplace_back(Sale{draw(customers), draw(kItems), draw(kLastDay), draw(40)});
                 return fmt::format("{},{},{}.5{}{}", sale.customer, sale.item, sale.amount,
                                    has_days ? ',' + date(sale.day) : "", noise(rest, false));
               }));
  }

  // What the customer has spent on goods from Peru in the days up to one.
  double spent(int customer, int day, int days) const {
    double sum = 0;
    for (const Sale& sale : sales) {
      if (sale.customer == customer && is_from_peru(sale.item) && sale.day <= day && sale.day > day - days)
        sum += sale.amount + 0.5;
    }
    return sum;
  }

  void write_examples(const std::string& file, std::vector<int> days) {
    folder.write(
        file, rows("customer_id,at,keen", customer_count * static_cast<int>(days.size()), [&](int number) {
          const int customer = 1 + (number % customer_count);
          const int day = days[(number - 1) / customer_count];
          return fmt::format("{},{},{}", customer, date(day), spent(customer, day, 28) > 25 ? "yes" : "no");
        }));
  }

  void write_small_shop() {
    write_tables(60, 50, 0);
    write_examples("train.csv", {100, 150, 200, 250});
  }

  nlohmann::json report(const std::string& more) {
    const CommandResult result =
        folder.run("hotpack learn shop --examples train.csv --target keen --format json " + more);
    EXPECT_EQ(result.status, 0) << result.errors;
    return nlohmann::json::parse(result.output);
  }

  Learned learn(const Options& options, LearnOptions how) {
    restart(options);
    engine.load(folder.path() / "shop");
    engine.load_examples(folder.path() / "train.csv");
    how.method = how.method == Method::Tree ? Method::Boost : how.method;
    return engine.learn(how);
  }

  Random dice{7};
  int customer_count = 0;
  std::vector<Sale> sales;
};

TEST_F(FeatureSearch, FindsAWindowAndAConditionTwoLinksAwayAmongFiftyColumnsOfNoise) {
  write_tables(250, 60, 50);
  write_examples("train.csv", {90, 130, 170, 210, 250});
  write_examples("test.csv", {290});
  const nlohmann::json learnt = report("--method boost --test test.csv");
  EXPECT_EQ(learnt["importance"][0]["feature"],
            "sum of sales.amount, last 28 days, where makers.country is Peru");
  EXPECT_GT(learnt["test"]["auc"], 0.995);
  // Without validation examples, the latest have told it when to stop.
  EXPECT_EQ(learnt["validation"]["examples"], 250);
  const nlohmann::json& effects = learnt["importance"][0]["effects"];
  EXPECT_LT(effects.front()["prediction"][1], 0.05);
  EXPECT_GT(effects.back()["prediction"][1], 0.95);
}

TEST_F(FeatureSearch, ServesEveryMethodWithoutTime) {
  write_tables(240, 12, 0, false);
  const auto line = [&](int id) {
    return fmt::format("{},{}", id, spent(id, kLastDay, kLastDay) > 50 ? "yes" : "no");
  };
  folder.write("train.csv", rows("customer_id,keen", 180, line));
  folder.write("test.csv", rows("customer_id,keen", 60, [&](int id) { return line(180 + id); }));
  for (const char* const method : {"tree", "forest", "boost", "rules"}) {
    const nlohmann::json learnt = report(fmt::format("--method {} --test test.csv --output m.pl", method));
    EXPECT_GE(learnt["test"]["correct"], 57) << method;
    EXPECT_THAT(read_file(folder.path() / "m.pl"), testing::ContainsRegex("aggregate_all\\(sum.*'Peru'"))
        << method;
  }
  EXPECT_LT(report("--test test.csv --set 'max_features(0)'")["test"]["correct"], 57);
}

TEST_F(FeatureSearch, ReportsTheClassThatChangesWithTheValue) {
  write_tables(300, 2, 0, false);
  const auto line = [&](int id) {
    int most = 0;
    for (const Sale& sale : sales) most = std::max(most, sale.customer == id ? sale.amount : 0);
    const char* const size = most > 28 && id % 4 != 0 ? "large" : "small";
    return fmt::format("{},{}", id, most == 0 ? "absent" : size);
  };
  folder.write("train.csv", rows("customer_id,kind", 300, line));
  // Those who are absent have no maximum.
  EXPECT_THAT(folder.run("hotpack learn shop --examples train.csv --method boost").output,
              AllOf(testing::ContainsRegex("% (large|small) +maximum of sales.amount\n"),
                    Not(HasSubstr(" 0% to 0%"))));
}

TEST_F(FeatureSearch, GivesOneModelInEveryModeOnAnyThreads) {
  write_small_shop();
  const LearnOptions brief{.settings = "max_queries(60). trees(16)."};
  const std::string expected = learn({.threads = 1}, brief).model().program();
  EXPECT_THAT(expected, HasSubstr("hotpack_feature("));
  EXPECT_EQ(learn({.threads = 3}, brief).model().program(), expected);
  EXPECT_EQ(learn({.mode = Mode::Native, .threads = 2, .gc_stress = true}, brief).model().program(),
            expected);
  EXPECT_EQ(learn({.mode = Mode::Wam}, brief).model().program(), expected);
  EXPECT_NE(learn({}, {.settings = brief.settings, .seed = 2}).model().program(), expected);
}

TEST_F(FeatureSearch, SavesModelsThatPredictAlikeHereAndInSwiProlog) {
  write_small_shop();
  for (const Method method : {Method::Boost, Method::Forest}) {
    const Learned learned =
        learn({}, {.settings = "max_queries(200). trees(24). max_features(12).", .method = method});
    const Model opened = Model::parse(learned.model().program());
    EXPECT_EQ(opened.program(), learned.model().program());
    EXPECT_EQ(opened.svg(), learned.model().svg());
    const Predictions predictions = engine.predict(opened);
    // The learner's own came from bins, and these from values.
    std::size_t correct = 0;
    for (const Prediction& one : predictions)
      correct += one.value.is(engine.label(one.example) == Label::Positive ? "pos" : "neg", 0) ? 1 : 0;
    EXPECT_EQ(correct, learned.training.correct);

    std::string facts;
    for (const char* const goal : {"sales(A, B, C, D)", "items(A, B)", "makers(A, B)"}) {
      for (const Term& fact :
           engine.find_all(Term::parse(goal), Term::parse(fmt::format("?- {}", goal))).found)
        facts += fact.clause_text() + '\n';
    }
    folder.write("facts.pl", facts);
    opened.save(folder.path() / "m.pl");
    for (const std::size_t at : {0, 77, 239}) {
      const CommandResult result = folder.run(
          fmt::format("swipl -q -g 'hotpack_probabilities({}, [_, pos-P]), print(P)' -t halt facts.pl m.pl",
                      engine.example_text(at + 1)));
      ASSERT_EQ(result.errors, "");
      EXPECT_NEAR(std::stod(result.output), predictions.probabilities[(2 * at) + 1], 1e-9);
    }
  }
}

TEST_F(FeatureSearch, GivesTheBestModelSoFarWhenCancelled) {
  write_small_shop();
  write_examples("later.csv", {290});
  for (const double cancelled_at : {0.2, 0.61, 0.85}) {
    restart({});
    engine.load(folder.path() / "shop");
    engine.load_examples(folder.path() / "train.csv");
    bool has_cancelled = false;
    const auto on_progress = [&](double done) {
      if (done >= cancelled_at && !std::exchange(has_cancelled, true)) engine.cancel();
    };
    const Learned learned =
        engine.learn({.settings = "max_queries(200).",
                      .on_progress = on_progress,
                      .method = Method::Boost,
                      .keeps_partial = true,
                      .validation_examples = engine.load_test_examples(folder.path() / "later.csv")});
    EXPECT_TRUE(learned.is_partial) << cancelled_at;
    EXPECT_GT(learned.training.area_under_roc.value_or(0), 0.85) << cancelled_at;
  }
}

// The votes are also reached through the posts that a customer has commented on.
TEST_F(FeatureSearch, GoesFromRowsToTheirParts) {
  table("posts", "post_id,customer_id",
        [](int id) { return fmt::format("{0},{1}\n{2},{1}", 100 + id, id, 200 + id); });
  table("comments", "post_id,customer_id", [](int id) { return fmt::format("101,{0}\n202,{0}", id); });
  table("votes", "post_id,stars",
        [](int id) { return fmt::format("{},1\n{},{}", 100 + id, 200 + id, by_label(id, "1", "5")); });
  examples_without_moment();
  EXPECT_THAT(says("learn", "--method boost"), AllOf(HasSubstr("table_join(posts, comments"),
                                                     HasSubstr("table_join(posts, votes"), is_perfect()));
}

class RulesOfTheUser : public Shop {
 protected:
  RulesOfTheUser() {
    // Only the first letter of a name tells, and no test of a schema reads such text.
    table("customers", "customer_id,name,is_leaves", [](int id) {
      return fmt::format("{0},{1}{0}x,{2}", id, by_label(id, "q", "z"), by_label(id, "yes", "no"));
    });
    table("orders", "customer_id,day", [](int id) {
      return fmt::format("{0},2024-01-0{1}\n{0},2024-{2}-01", id, 1 + (id % 9), by_label(id, "07", "09"));
    });
    examples_in_june();
  }
  std::string learnt_with(const std::string& rules, const std::string& more = "") {
    folder.write("rules.pl", rules);
    return says("learn", "rules.pl --target leaves --method boost " + more);
  }
};

TEST_F(RulesOfTheUser, TakePartWithoutModes) {
  EXPECT_THAT(
      learnt_with("odd(C) :- customers(C, N, _), sub_atom(N, 0, 1, _, q)."),
      AllOf(HasSubstr("table_rule(odd(customers:customer_id))."), HasSubstr("odd holds"), is_perfect()));
  EXPECT_THAT(
      learnt_with("letter(C, At, X) :- orders(C, T), T =< At, customers(C, N, _), atom_codes(N, [X|_])."),
      AllOf(HasSubstr("table_rule(letter(customers:customer_id, moment, value))."), is_perfect()));
}

TEST_F(RulesOfTheUser, TakePartByTheirModes) {
  EXPECT_THAT(learnt_with("soon(C, At) :- orders(C, T), T > At, T < At + 4000000.",
                          "--set 'table_tests(yes)' --set 'rmode(soon(+C, +A))'"),
              AllOf(HasSubstr("table_join("), HasSubstr("soon(A, B)"), is_perfect()));
}

TEST_F(RulesOfTheUser, SeeNeitherLaterRowsNorLabels) {
  for (const char* const rules :
       {"r(C, At) :- orders(C, T), T > At, T < At + 4000000.",
        "r(C, T) :- aggregate_all(max(D), orders(C, D), T).",
        "r(C, At) :- orders(C, T), (T =< At ; T < 1722000000), T > At.",
        "r(C) :- s(C). s(C) :- \\+ (orders(C, T), T > 1722000000).",
        "r(C, At) :- orders(C, T), T =< At, call(s, C). s(C) :- \\+ (orders(C, T), T > 1722000000).",
        "r(C) :- customers(C, _, yes)."})
    EXPECT_THAT(learnt_with(rules),
                AllOf(HasSubstr("gives no test: it "), Not(HasSubstr("table_rule")), is_imperfect()))
        << rules;
  EXPECT_THAT(learnt_with("r(_) :- true, true.", "--set 'table_rule(r(customers:nothing))'"),
              HasSubstr("expected moment, value or a table:column of the schema, found customers:nothing"));
}

}  // namespace
}  // namespace hotpack::tests
