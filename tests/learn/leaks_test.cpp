// A derived language sees neither the future nor the labels. In each case a leak would give a perfect model.
#include "tests/support/shop.hpp"

namespace hotpack::tests {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

const char* topic(int customer) { return by_label(customer, "cancel", "upgrade"); }

class Future : public Shop {
 protected:
  Future() { examples_in_june(); }

  void expect_hidden() {
    EXPECT_THAT(says("learn"), is_imperfect());
    EXPECT_THAT(says("learn", "--moment none"), is_perfect());
  }
  // Each customer has one call before June, and one after it that gives the label away.
  void calls(const char* header, const char* before, const char* after) {
    table("calls", header,
          [&](int id) { return fmt::format("{0},{1},hello\n{0},{2},{3}", id, before, after, topic(id)); });
  }
  // The same, with the topics in a table that has no dates.
  void notes(const char* link, const std::string& more_tickets = "") {
    table("tickets", rows(fmt::format("{},day", link), kCustomers, [](int id) {
                       return fmt::format("{},2024-01-01\n{},2024-12-01", 100 + id, 200 + id);
                     }) + more_tickets);
    table("notes", fmt::format("customer_id,{},topic", link), [](int id) {
      return fmt::format("{0},{1},hello\n{0},{2},{3}", id, 100 + id, 200 + id, topic(id));
    });
  }
};

TEST_F(Future, IsHiddenByATablesOwnTime) {
  calls("customer_id,day,topic", "2024-01-01", "2024-06-01 00:00:01");
  expect_hidden();
}

TEST_F(Future, StartsAfterTheMoment) {
  calls("customer_id,day,topic", "2024-01-01", "2024-06-01");
  EXPECT_THAT(says("learn"), is_perfect());
}

TEST_F(Future, IncludesRowsThatLackTheirTime) {
  calls("customer_id,day,topic", "2024-01-01", "");
  expect_hidden();
}

TEST_F(Future, IsHiddenThroughALink) {
  notes("ticket_id");
  expect_hidden();
  notes("ticket_id", "101,2024-01-01\n");
  expect_hidden();
  notes("ref_id");
  expect_hidden();
}

TEST_F(Future, IsHiddenThroughAKeyOfTwoColumns) {
  table("visits", "customer_id,n,day",
        [](int id) { return fmt::format("{0},1,2024-01-01\n{0},2,2024-12-01", id); });
  table("notes", "customer_id,n,topic",
        [](int id) { return fmt::format("{0},1,hello\n{0},2,{1}", id, topic(id)); });
  expect_hidden();
}

TEST_F(Future, IsHiddenInAnotherDateOfARow) {
  table("contracts", "customer_id,signed,ended",
        [](int id) { return fmt::format("{},2024-01-01,{}", id, by_label(id, "2024-07-01", "")); });
  EXPECT_THAT(says("learn"), HasSubstr("table contracts has several columns of dates, ended and signed"));
  folder.write("shop/schema.toml", "[contracts]\ntime = \"signed\"\n");
  expect_hidden();
}

TEST_F(Future, IncludesTheRowsOfLaterExamples) {
  const auto customer = [](int order) { return (leaves(order) ? 0 : 5) + (order % 5); };
  table("items", "order_id,customer_id,kind", [&](int id) {
    return fmt::format("{0},{1},first\n{2},{1},{3}", id, customer(id), 100 + id, topic(id));
  });
  examples("order_id,customer_id,at",
           [&](int id) { return fmt::format("{},{},2024-06-0{}", id, customer(id), 1 + (id % 2)); });
  expect_hidden();
}

TEST_F(Future, InASpellingThatIsNotReadIsRefused) {
  for (const auto& [before, after] :
       std::initializer_list<std::pair<const char*, const char*>>{{"20240101", "20241201"},
                                                                  {"1704067200", "1733011200"},
                                                                  {"1704067200000", "1733011200000"},
                                                                  {"01.01.24", "01.12.24"},
                                                                  {"2024-W01", "2024-W48"},
                                                                  {"20240101T000000Z", "20241201T000000Z"},
                                                                  {"45292", "45627"},
                                                                  {"2023", "2025"}}) {
    calls("customer_id,created,topic", before, after);
    EXPECT_THAT(says("learn"), HasSubstr("column created of table calls seems to hold times")) << before;
  }
  folder.write("shop/schema.toml", "[calls]\ntime = \"none\"\n");
  EXPECT_THAT(says("learn"), is_perfect());
}

TEST_F(Future, ThatMayBeInASpreadsheetsDaysIsRefused) {
  calls("customer_id,x,topic", "45292", "45627");
  EXPECT_THAT(says("learn"),
              AllOf(HasSubstr("under [calls], numbers = [\"x\"]"), Not(HasSubstr("Training"))));
  folder.write("shop/schema.toml", "[calls]\nnumbers = [\"x\"]\n");
  EXPECT_THAT(says("learn"), is_perfect());
}

TEST_F(Future, OfTheSameDayIsRefusedIfTheHoursStandApart) {
  calls("customer_id,day,hour,topic", "2024-06-01,09:00", "2024-06-01,17:00");
  examples("customer_id,at", [](int id) { return fmt::format("{},2024-06-01 12:00", id); });
  EXPECT_THAT(says("learn"), HasSubstr("table calls has its days in day and its hours in hour"));
}

TEST_F(Future, NeedsAMomentThatIsBeyondDoubt) {
  calls("customer_id,day,topic", "2024-01-01", "2024-12-01");
  examples("customer_id,snapshot", [](int id) { return fmt::format("{},20240601", id); });
  EXPECT_THAT(says("learn"), HasSubstr("the examples' column snapshot seems to hold dates"));
  examples("customer_id,asked,born", [](int id) { return fmt::format("{},2024-06-01,1990-01-01", id); });
  EXPECT_THAT(says("learn"), HasSubstr("several columns of dates, asked and born"));
  EXPECT_THAT(says("learn", "--moment asked"), is_imperfect());
}

TEST_F(Future, MayBeCountedInWeeks) {
  examples("customer_id,week", [](int id) { return fmt::format("{},22", id); });
  calls("customer_id,week,topic", "1", "48");
  EXPECT_THAT(says("learn", "--moment week"), is_imperfect());
  calls("customer_id,t,topic", "1", "48");
  EXPECT_THAT(says("learn", "--moment week"), HasSubstr("column t of table calls may be its time"));
}

class Labels : public Shop {
 protected:
  Labels() { examples_without_moment(); }

  void customers(const char* column, const std::function<std::string(int)>& value) {
    table("customers", fmt::format("id,kind,{}", column),
          [&](int id) { return fmt::format("{},{},{}", id, id % 2 == 0 ? "shop" : "home", value(id)); });
  }
  void expect_copy() {
    EXPECT_THAT(says("schema"), HasSubstr("ignored, since it repeats the labels"));
    EXPECT_THAT(says("learn"), Not(testing::ContainsRegex("Training: (39|40) of")));
  }
};

TEST_F(Labels, InTheirOwnFileGiveNoTest) {
  customers("age", [](int id) { return std::to_string(id % 3); });
  EXPECT_THAT(says("learn", "train.csv"), is_imperfect());
}

TEST_F(Labels, AreFoundInATableUpToARenaming) {
  for (const char* const name : {"leaves", "Leaves", "is_leaves"}) {
    customers(name, [](int id) { return by_label(id, "L", "S"); });
    expect_copy();
  }
  customers("leaves", [](int id) { return by_label(id, "0", "1"); });
  expect_copy();
  EXPECT_THAT(says("schema"), HasSubstr("# kind: a category"));
}

TEST_F(Labels, AreFoundThoughOneRowIsStale) {
  customers("leaves", [](int id) { return leaves(id) != (id == 9) ? "L" : "S"; });
  expect_copy();
}

TEST_F(Labels, AreFoundInALinkAndBeyondOne) {
  customers("leaves", [](int id) { return by_label(id, "gone", "here"); });
  table("states", "state,colour\ngone,red\nhere,green\nnew,green\n");
  expect_copy();
  customers("file_id", [](int id) { return std::to_string(500 - id); });
  table("files", "id,leaves", [](int id) { return fmt::format("{},{}", 500 - id, by_label(id, "L", "S")); });
  expect_copy();
}

TEST_F(Labels, AreFoundBesideThemselves) {
  customers("age", [](int id) { return std::to_string(id % 3); });
  for (const auto& [name, leaving, staying] :
       {std::array{"is_leaves", "1", "0"}, {"leaves_flag", "S", "L"}, {"gone", "TRUE", "FALSE"}}) {
    examples(fmt::format("customer_id,{}", name), [pair = std::pair(leaving, staying)](int id) {
      return fmt::format("{},{}", id, by_label(id, pair.first, pair.second));
    });
    expect_copy();
    EXPECT_THAT(says("learn"), HasSubstr(fmt::format("column {} of the examples repeats the labels", name)));
  }
  table("leaves", "id,colour\n1,red\n2,green\n3,green\n");
  examples("customer_id,leaves_id", [](int id) { return fmt::format("{},{}", id, by_label(id, "1", "2")); });
  expect_copy();
  examples("customer_id,mood",
           [](int id) { return fmt::format("{},{}", id, by_label(id, "cross", "glad")); });
  EXPECT_THAT(says("learn"), is_perfect());
}

TEST_F(Labels, MustBeNamedIfAnEarlierColumnHasTheFilesName) {
  customers("age", [](int id) { return std::to_string(id % 3); });
  folder.write("train.csv", rows("customer_id,train,spend", kCustomers, [](int id) {
                 return fmt::format("{},{},{}.5", id, by_label(id, "fast", "slow"), id % 7);
               }));
  EXPECT_THAT(says("learn"), AllOf(HasSubstr("choose with --target"), Not(HasSubstr("Training"))));
  EXPECT_THAT(says("learn", "--target train"), HasSubstr("Training"));
}

class YesAndNo : public Labels {
 protected:
  void spell(const char* yes, const char* no) {
    // One row differs, so that it is no copy of the labels.
    customers("moved", [=](int id) { return leaves(id) != (id == 9) ? yes : no; });
  }
};

TEST_F(YesAndNo, MayBeSpelledOtherwiseInNewData) {
  const std::array spellings{std::pair("yes", "no"), std::pair("1", "0"), std::pair("True", "False"),
                             std::pair("Y", "N")};
  for (const auto& [yes, no] : spellings) {
    spell(yes, no);
    ASSERT_THAT(says("learn", "--output model.pl"), HasSubstr("Training: 39 of 40"));
    const std::string expected = says("predict", "--model model.pl");
    ASSERT_THAT(expected, AllOf(HasSubstr("pos"), HasSubstr("neg")));
    for (const auto& [new_yes, new_no] : spellings) {
      spell(new_yes, new_no);
      EXPECT_EQ(says("predict", "--model model.pl"), expected) << yes << " and then " << new_yes;
    }
    spell("ja", "nein");
    EXPECT_THAT(says("predict", "--model model.pl"),
                HasSubstr("customers.csv:2:1: column moved of table customers should hold"));
  }
}

TEST_F(Labels, AreNotAColumnThatOnlyHasTheirNameOrOnlyExplainsThem) {
  customers("leaves", [](int id) { return leaves(id) != (id % 4 == 0) ? "L" : "S"; });
  EXPECT_THAT(says("schema"), HasSubstr("# leaves: a category"));
  customers("mood", [](int id) { return by_label(id, "cross", "glad"); });
  EXPECT_THAT(says("learn"), is_perfect());
}

TEST_F(Labels, MayBeAnyWordsOrNumbersBesideFeatures) {
  customers("age", [](int id) { return std::to_string(id % 3); });
  folder.write("train.csv", rows("plan,customer_id,spend", kCustomers, [](int id) {
                 return fmt::format("{},{},{}", by_label(id, "Day pass", "Season"), id,
                                    by_label(id, "1.5", "90.5"));
               }));
  EXPECT_THAT(says("learn"), AllOf(HasSubstr("A = '"), HasSubstr("root mean squared error 0 ")));
  EXPECT_THAT(says("learn", "--target plan"), AllOf(HasSubstr("'Day pass'"), is_perfect()));
  EXPECT_THAT(says("learn", "--target size"), HasSubstr("no column size, which --target names"));
  EXPECT_THAT(says("features"), Not(HasSubstr("C > ")));
}

class TableFolds : public Shop {
 protected:
  // Only the customer's own number tells the label, and a copy in another fold would show it.
  void expect_together(const char* header, const std::function<std::string(int customer, int copy)>& keys) {
    table("other", "a,b\n1.5,2.5\n");
    folder.write("train.csv", rows(fmt::format("{},score,leaves", header), 4 * kCustomers, [&](int row) {
                   const int id = 1 + (row % kCustomers);
                   return fmt::format("{},{}.5,{}", keys(id, row), id, by_label(id, "yes", "no"));
                 }));
    EXPECT_THAT(says("learn", "--folds 4 --set 'discretization(bounds(40))'"),
                AllOf(HasSubstr("Training: 160 of 160"), testing::ContainsRegex("4 folds: [0-9]{2} of 160")));
  }
};

TEST_F(TableFolds, KeepAnEntityTogether) {
  expect_together("customer_id", [](int id, int /*copy*/) { return std::to_string(id); });
  expect_together("customer", [](int id, int /*copy*/) { return fmt::format("c{}", id); });
  expect_together("id", [](int /*id*/, int copy) { return std::to_string(copy); });
}

TEST_F(TableFolds, KeepAnEntityTogetherThoughNothingCallsItAKey) {
  expect_together("patient,pulse", [](int id, int copy) { return fmt::format("{},{}.5", id, copy % 7); });
  expect_together("id,patient,pulse",
                  [](int id, int copy) { return fmt::format("{},{},{}.5", copy, id, copy % 7); });
}

TEST_F(TableFolds, DoNotTakeAMeasureForAnEntity) {
  table("other", "a,b\n1.5,2.5\n");
  folder.write("train.csv", rows("age,pulse,leaves", 60, [](int row) {
                 return fmt::format("{},{}.5,{}", row % 20, row * row % 61, row % 20 > 9 ? "yes" : "no");
               }));
  EXPECT_THAT(says("learn", "--folds 30"), HasSubstr("30 folds: "));
}

TEST_F(TableFolds, GoForwardIfThereAreMoreMomentsThanFolds) {
  table("customers", "id,mood",
        [](int id) { return fmt::format("{},{}", id, by_label(id, "cross", "glad")); });
  examples("customer_id,at", [](int id) { return fmt::format("{},2024-0{}-01", id, 1 + (id % 4)); });
  EXPECT_THAT(says("learn", "--folds 3"), HasSubstr("3 folds forward in time: 30 of 30"));
  EXPECT_THAT(says("learn", "--folds 4"), HasSubstr("4 folds: 40 of 40"));
}

}  // namespace
}  // namespace hotpack::tests
