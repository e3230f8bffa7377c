// SQLite databases as tables, with the keys that they declare.
#include <sqlite3.h>

#include "tests/support/shop.hpp"

namespace hotpack::tests {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;

class Sqlite : public Shop {
 protected:
  std::string database(const std::string& script) {
    const std::string path = folder.path() / "shop/all.db";
    sqlite3* connection = nullptr;
    sqlite3_open(path.c_str(), &connection);
    EXPECT_EQ(sqlite3_exec(connection, script.c_str(), nullptr, nullptr, nullptr), SQLITE_OK)
        << sqlite3_errmsg(connection);
    sqlite3_close(connection);
    return path;
  }
};

TEST_F(Sqlite, GivesEachTableWithItsTypes) {
  engine.load(database(R"(
    create table "odd ""name""; --" (n integer, x real, word text, day date, photo blob);
    insert into "odd ""name""; --" values (1, 2.5, '007', '1970-01-02', x'00ff'), (null, null, 'é', null, null);)"));
  EXPECT_TRUE(holds(
      R"(findall([A, B, C, D], 'odd "name"; --'(A, B, C, D), [[1, 2.5, '007', 86400], ['', '', é, '']]))"));
  EXPECT_THAT(warnings, ElementsAre(AllOf(HasSubstr("column photo of table"), HasSubstr("is left out"))));
}

TEST_F(Sqlite, DeclaredKeysLinkWhatNamesDoNot) {
  database(
      "create table client (nr integer primary key); create table calls (who references client, topic);" +
      rows("", kCustomers, [](int id) {
        return fmt::format(
            "insert into client values ({0}); insert into calls values ({0}, 'hello'), ({0}, '{1}');", id,
            by_label(id, "cancel", "upgrade"));
      }));
  examples("nr", [](int id) { return std::to_string(id); });
  EXPECT_THAT(says("schema"), HasSubstr("# who: links to client.nr, as the database declares"));
  EXPECT_THAT(says("learn"), is_perfect());
}

TEST_F(Sqlite, AKeyOfTwoColumnsGivesARowItsTime) {
  database(
      "create table visit (customer_id, n, day, primary key (customer_id, n));"
      "create table note (customer_id, visit, topic, foreign key (customer_id, visit) references visit);" +
      rows("", kCustomers, [](int id) {
        return fmt::format(
            "insert into visit values ({0}, 1, '2024-01-01'), ({0}, 2, '2024-12-01');"
            "insert into note values ({0}, 1, 'hello'), ({0}, 2, '{1}');",
            id, by_label(id, "cancel", "upgrade"));
      }));
  examples_in_june();
  EXPECT_THAT(says("learn"), is_imperfect());
  EXPECT_THAT(says("learn", "--moment none"), is_perfect());
}

TEST_F(Sqlite, ADamagedFileIsRefusedByName) {
  const std::string path = database("begin; create table t (x);" +
                                    repeat("insert into t values ('{0} and so on');", 2000) + "commit;");
  std::filesystem::resize_file(path, std::filesystem::file_size(path) / 2);
  EXPECT_THAT([&] { engine.load(path); },
              testing::ThrowsMessage<InputError>(HasSubstr("all.db:1:1: cannot read")));
  EXPECT_THAT(refusal("text.sqlite", "no database, only a line of text"),
              testing::ThrowsMessage<InputError>(HasSubstr("text.sqlite")));
  EXPECT_FALSE(engine.is_defined("t", 1));
}

}  // namespace
}  // namespace hotpack::tests
