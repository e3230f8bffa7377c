// Trees on tables of many columns, whose values are fetched and scanned in ways of their own.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include <random>

#include "tests/support/loading.hpp"

namespace hotpack::tests {
namespace {

using testing::HasSubstr;

constexpr std::size_t kWideColumns = 150;
constexpr std::size_t kWideRows = 120;

// Even columns have words, and odd ones numbers.
std::string wide_row(std::mt19937& random, bool& is_positive) {
  std::string row;
  is_positive = true;
  for (std::size_t column = 0; column < kWideColumns; ++column) {
    const std::size_t value = random() % (column % 2 == 0 ? 3 : 12);
    row += column % 2 == 0 ? fmt::format(",v{}", value) : fmt::format(",{}.5", value);
    is_positive &= (column != 70 || value != 0) && (column != 141 || value > 3);
  }
  return row;
}

TEST(WideTables, GiveTheTreeOfTheirLateColumnsFromAnySource) {
  std::mt19937 random(1);
  const std::string header = "id" + repeat(",c{0}", kWideColumns);
  std::string table = header + '\n';
  std::string labels = "id,label\n";
  std::string labelled = header + ",label\n";
  std::string facts;
  for (std::size_t number = 0; number < kWideRows; ++number) {
    bool is_positive = false;
    const std::string row = fmt::format("k{}", number) + wide_row(random, is_positive);
    const char* const label = is_positive ? "yes" : "no";
    table += row + '\n';
    labels += fmt::format("k{},{}\n", number, label);
    labelled += fmt::format("{},{}\n", row, label);
    facts += fmt::format("w({}).\n", row);
  }
  const TemporaryFolder folder;
  folder.write("w.csv", table);
  folder.write("labels.csv", labels);
  folder.write("labelled.csv", labelled);
  folder.write("w.pl", facts);
  folder.write("none.pl", "");
  for (const char* data :
       {"w.csv --examples labels.csv", "w.pl --examples labels.csv", "none.pl --examples labelled.csv"})
    EXPECT_THAT(folder.run(fmt::format("hotpack learn {}", data)).output,
                HasSubstr("\n2 tests\n\nTraining: 120 of 120"))
        << data;
}

// The row of key N has N mod 3 in its first columns, and N mod 2 and N mod 4 in its last two.
TEST(WideTables, AreScannedForLateConstantsInEveryConfiguration) {
  std::string facts;
  for (int key = 1; key <= 8; ++key)
    facts +=
        fmt::format("w({}{}, {}, {}).\n", key, repeat(fmt::format(", {}", key % 3), 80), key % 2, key % 4);
  std::string queries;
  for (const char* end : {"_, 0, 2)", "_, 1, 1)", "_, 1, 3)", "_, 0, 1)", "2, 0, _)", "X, X, _)", "_, K, _)",
                          "_, _, X), X > 2"})
    queries += fmt::format("e(K) :- w(K{}, {}.\n", repeat(", _", 79), end);
  for (const auto& [name, options] : every_configuration()) {
    Engine engine = make_engine(options, facts, numbered_examples(8));
    EXPECT_THAT(answers(engine, queries),
                testing::ElementsAre("2 6", "1 5", "3 7", "", "2 8", "1 6 7", "1", "3 7"))
        << name;
  }
}

}  // namespace
}  // namespace hotpack::tests
