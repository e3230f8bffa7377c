// The roles, links and types that columns get, and what a schema that is given may say.
#include "tests/support/shop.hpp"

namespace hotpack::tests {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

class Schemas : public Shop {
 protected:
  Schemas() {
    table("customers", "id,name,town,age", [](int id) {
      return fmt::format("{0},Name {0}x,{1},{2}", id, by_label(id, "Oslo", "Bergen"), 20 + (id % 7));
    });
    examples_without_moment();
  }

  std::string with_schema(std::string_view toml) {
    folder.write("shop/schema.toml", toml);
    return says("schema");
  }
  // The examples that a row of the table `visits` names.
  std::size_t joined(std::string_view table_keys, std::string_view example_keys) {
    restart({});
    load("visits.csv", fmt::format("customer_id,cost\n{}", table_keys));
    engine.load_examples(folder.write("e.csv", fmt::format("customer_id,label\n{}", example_keys)));
    return engine.cover_one("e(A) :- visits(A, _)").covered_count(0);
  }
};

TEST_F(Schemas, RolesComeFromNamesAndValues) {
  EXPECT_THAT(says("schema"), AllOf(HasSubstr("# id: the key"),
                                    HasSubstr("# name: ignored, since it differs in nearly every row"),
                                    HasSubstr("# town: a category"), HasSubstr("# age: a number"),
                                    HasSubstr("links = { customer_id = \"customers\" }")));
}

TEST_F(Schemas, ANameLinksInAnySpellingAndOverlappingNumbersDoNot) {
  table("Orders", "CustomerID,total", [](int id) { return fmt::format("{0},5\n{0},6", id); });
  table("depots", "id,size", [](int id) { return fmt::format("{},{}", id, by_label(id, "big", "small")); });
  EXPECT_THAT(says("schema"), HasSubstr("links = { CustomerID = \"customers\" }"));
  EXPECT_THAT(says("learn"), AllOf(HasSubstr("table depots gives no test: no link leads to it"),
                                   HasSubstr("add to a schema, under ["), Not(HasSubstr("depots(A"))));
}

TEST_F(Schemas, NumbersLinkTheExamplesIfNoOthersCould) {
  examples("who", [](int id) { return std::to_string(id); });
  table("customers", "nr,kg", [](int id) { return fmt::format("{0},{0}.0", id); });
  EXPECT_THAT(says("schema"), HasSubstr("links = { who = \"customers\" }"));
  table("depots", "id,size", [](int id) { return fmt::format("{},{}", id, id % 3); });
  EXPECT_THAT(says("learn"), HasSubstr("table customers gives no test: no link leads to it"));
}

TEST_F(Schemas, TextThatOverlapsLinks) {
  table("regions", "place,climate\nOslo,dry\nBergen,wet\nBodø,cold\n");
  EXPECT_THAT(says("schema"), HasSubstr("links = { town = \"regions\" }"));
}

TEST_F(Schemas, RowNumbersGetNoThreshold) {
  table("customers", ",customer_id,kind", [](int id) {
    return fmt::format("{},{},{}", leaves(id) ? id : 100 + id, id, id % 2 == 0 ? "shop" : "home");
  });
  EXPECT_THAT(says("learn"), is_imperfect());
}

TEST_F(Schemas, OneThatIsPrintedReadsBackAsItself) {
  table("orders", "customer_id,placed",
        [](int id) { return fmt::format("{0},2024-01-02\n{0},2024-02-03", id); });
  const std::string settings = "hotpack schema shop --examples train.csv | grep -v '^#'";
  const std::string derived = folder.run(settings).output;
  EXPECT_THAT(derived, HasSubstr("time = \"placed\""));
  folder.write("shop/schema.toml", derived);
  EXPECT_EQ(folder.run(settings).output, derived);
}

TEST_F(Schemas, OneThatIsGivenDecides) {
  EXPECT_THAT(says("learn"), is_perfect());
  EXPECT_THAT(
      with_schema("[customers]\nignore = [\"town\"]\ncategories = [\"age\"]\n"),
      AllOf(HasSubstr("# town: ignored, as the schema says"), HasSubstr("# age: a category, as the")));
  EXPECT_THAT(says("learn"), is_imperfect());
}

TEST_F(Schemas, AFaultNamesItsFileTableAndColumn) {
  for (const auto& [toml, message] : std::initializer_list<std::pair<const char*, const char*>>{
           {"[customers]\nkey = \"nr\"\n",
            "schema.toml:2:7: table customers has no column nr; it has id, name"},
           {"[customers]\nkey = \"town\"\n", "column town of table customers cannot be its key"},
           {"[customers]\ntime = \"town\"\n", "column town of table customers holds text that is neither"},
           {"[customers]\nlinks = { town = \"towns\" }\n", "links to towns, and there is no such table"},
           {"[customers]\nignore = [\"age\"]\nnumbers = [\"age\"]\n", "has two roles"},
           {"[clients]\nkey = \"id\"\n", "the tables are customers"},
           {"[customers]\nignor = [\"age\"]\n", "schema.toml:2:"},
           {"[customers\n", "schema.toml:1:"}})
    EXPECT_THAT(with_schema(toml), HasSubstr(message));
}

TEST_F(Schemas, KeysJoinHoweverTheyAreWritten) {
  EXPECT_EQ(joined("1.0,5\n2.0,6\n", "1,pos\n2,neg\n"), 2U);
  EXPECT_EQ(joined("\"1\",5\n\"2\",6\n", "1.0,pos\n2.0,neg\n"), 2U);
  EXPECT_EQ(joined("1,5\n2,6\nA7,7\n", "1,pos\n2,neg\n"), 2U);
  EXPECT_EQ(joined("1,5\n2,6\n", "1,pos\n2,neg\n007,neg\n"), 2U);
  EXPECT_EQ(joined("1E2,5\n2E2,6\n", "1E2,pos\n2E2,neg\nX1,neg\n"), 2U);
  EXPECT_EQ(joined("1.1,5\n1.2,6\n", "1.1,pos\n1.10,neg\n"), 1U);
}

TEST_F(Schemas, ExamplesWhoseKeysAreInNoTableAreReported) {
  examples("id", [](int id) { return id == 7 ? "x" : std::to_string(id); });
  EXPECT_THAT(says("learn"),
              AllOf(HasSubstr("1 of the 40 examples has a key that is in no table: the first is x"),
                    HasSubstr("customers(A, _, '")));
}

TEST_F(Schemas, AMissingCellLeavesItsColumnTheThresholds) {
  table("customers", "id,age", [](int id) {
    return fmt::format("{},{}", id,
                       id == 2   ? ""
                       : id == 4 ? "NA"
                                 : std::to_string(id + (leaves(id) ? 60 : 0)));
  });
  ASSERT_FALSE(leaves(2) || leaves(4));
  EXPECT_THAT(says("learn"), AllOf(HasSubstr("customers(A, B), number(B), B > "), is_perfect()));
}

TEST_F(Schemas, MissingLinksJoinNothing) {
  table("customers", "id,agent_id", [](int id) { return fmt::format("{},{}", id, leaves(id) ? "" : "1"); });
  table("calls", "agent_id,topic\n,lost\n1,sale\n1,sale\n,lost\n");
  folder.write("shop/schema.toml", "[calls]\nlinks = { agent_id = \"customers.agent_id\" }\n");
  const std::string features = says("features", "--max-length 3");
  EXPECT_THAT(features, AllOf(HasSubstr("sale)"), Not(HasSubstr("lost)"))));
}

TEST_F(Schemas, AWordAmongAFewMonthsIsACategory) {
  table("customers", "id,plan", [](int id) {
    return fmt::format("{},{}", id, leaves(id) ? "none yet" : id % 2 == 0 ? "2024-01" : "2024-02");
  });
  EXPECT_THAT(says("learn"), AllOf(HasSubstr("customers(A, 'none yet')"), is_perfect()));
}

TEST_F(Schemas, DatesAreSecondsWhereASchemaAppliesAndElseAtoms) {
  load("d.csv", "id,day\n1,1970-01-02\n2,2 Jan 1970 01:00\n3,1970-01-02T03:00:00+02:00\n4,2.1.1970\n");
  EXPECT_TRUE(holds("d(1, '1970-01-02')"));
  load("s.toml", "[d]\nkey = \"id\"\n");
  EXPECT_TRUE(holds("findall(T, d(_, T), [86400, 90000, 90000, 86400])"));
}

TEST_F(Schemas, DatesWithTwoReadingsAreRefused) {
  table("orders", "customer_id,placed", [](int id) { return fmt::format("{},{}/3/2024", id, 1 + (id % 9)); });
  EXPECT_THAT(says("learn"),
              HasSubstr("orders.csv:2:1: '2/3/2024' in column placed of table orders may start"));
}

TEST_F(Schemas, TablesOfOneNameAreMatchedByTheirColumns) {
  load("part.csv", "name,kg\ngear,1\n");
  load("shop/part.csv", "kg,name\n2,belt\n");
  EXPECT_TRUE(holds("findall(N-K, part(N, K), [gear-1, belt-2])"));
}

TEST_F(Schemas, ATableThatComesLaterChangesTheKeysOfEarlierOnes) {
  load("a.csv", "part_id,kg\n1,5\n");
  EXPECT_TRUE(holds("a(1, 5)"));
  load("b.csv", "part_id,cost\n1,7\nX2,8\n");
  EXPECT_TRUE(holds("findall(P, (a(P, _), b(P, _)), ['1'])"));
}

TEST_F(Schemas, HaveLimits) {
  const auto wide = [](std::size_t columns) {
    return "id" + repeat(",c{0}", columns - 1) + "\n0" + repeat(",{0}", columns - 1);
  };
  load("widest.csv", wide(1024));
  EXPECT_TRUE(holds("functor(F, widest, 1024), call(F), arg(1024, F, 1023)"));
  EXPECT_THAT(refusal("wider.csv", wide(1025)), testing::ThrowsMessage<InputError>(HasSubstr("1024")));
  const std::string long_cell = "id,text\n1," + std::string((16 << 20) + 1, 'x');
  EXPECT_THAT(refusal("long.csv", long_cell),
              testing::ThrowsMessage<InputError>(
                  HasSubstr("in column text of table long is longer than a cell may be")));
}

}  // namespace
}  // namespace hotpack::tests
