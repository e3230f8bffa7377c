// Tables as people and spreadsheets save them. What has one reading gives it, and a guess is named with its
// place.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include "tests/support/loading.hpp"

namespace hotpack::tests {
namespace {

using testing::ElementsAre;
using testing::EndsWith;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::ThrowsMessage;

class Csv : public Loading {
 protected:
  // The facts that the text gives, as "t(a,1) t(b,2)".
  std::string facts_of(std::string_view text, const Options& options = {}) {
    restart(options);
    load("t.csv", text);
    engine.load_example_text("e.");
    const Solutions facts = engine.find_all(
        Term::variable("F"), Term::parse("e :- current_predicate(t/N), functor(F, t, N), call(F)"), 1);
    Lines texts;
    for (const Term& fact : facts.found) texts.push_back(fact.text());
    return fmt::format("{}", fmt::join(texts, " "));
  }

  void expect_plainly(std::string_view text, std::string_view facts) {
    EXPECT_EQ(facts_of(text), facts) << text;
    EXPECT_THAT(warnings, IsEmpty()) << text;
  }
  void expect_with_warning(std::string_view text, std::string_view facts, const char* warning) {
    EXPECT_EQ(facts_of(text), facts) << text;
    EXPECT_THAT(warnings, testing::Contains(HasSubstr(warning))) << text;
  }
};

TEST_F(Csv, RowsAreFactsNamedAfterTheirFile) {
  load("plain.csv", "m1,1,-0.5,\nm2,2,1e3,\n");
  load("headed.csv", "name, size\r\n\"a, \"\"b\"\"\nc\" , 99999999999999999999\r\n\r\n,\r\n007,+3");
  load("signs.csv", "+-5,--5,-+5,+5\n");
  load("tabs.TSV", "id\tx\na,b\t1\n");
  load("excel.csv", "sep=;\nname;weight\nCafé;1,5\n");
  EXPECT_THAT(warnings, IsEmpty());
  EXPECT_TRUE(holds("findall(A-B-C, plain(A, B, C), [m1-1-(-0.5), m2-2-1000.0])"));
  EXPECT_TRUE(holds(R"(findall(A-B, headed(A, B), ['a, "b"\nc'-99999999999999999999, '007'-3]))"));
  EXPECT_TRUE(holds("signs('+-5', '--5', '-+5', 5)"));
  EXPECT_TRUE(holds("findall(A-B, tabs(A, B), ['a,b'-1]), findall(A-B, excel(A, B), ['Café'-1.5])"));
}

TEST_F(Csv, AFirstRowThatCouldBeDataIsNeverLostInSilence) {
  EXPECT_EQ(facts_of("ann,NA\nbob,31\ncyd,44\n"), "t(ann, 'NA') t(bob, 31) t(cyd, 44)");
  EXPECT_EQ(facts_of("ann,007\nbob,112\n"), "t(ann, '007') t(bob, '112')");
  EXPECT_EQ(facts_of("ann,\nbob,31\n"), "t(ann, '') t(bob, 31)");
  expect_plainly("ann,2024-01-31\nbob,2024-02-01\n", "t(ann, '2024-01-31') t(bob, '2024-02-01')");
  expect_with_warning("m1,many\nm2,3\nm3,4\n", "t(m1, many) t(m2, 3) t(m3, 4)",
                      "t.csv:1:1: warning: this row is read as a fact");
  expect_with_warning("ann,low\nbob,3\ncyd,high\ndee,4\neve,5\n",
                      "t(bob, 3) t(cyd, high) t(dee, 4) t(eve, 5)",
                      "t.csv:1:1: warning: this row is read as the header");
  EXPECT_EQ(facts_of("ann,low\nbob,3\n", {.csv_header = CsvHeader::Absent}), "t(ann, low) t(bob, 3)");
}

TEST_F(Csv, AHeaderIsNeverAFactInSilence) {
  expect_plainly("who,born\nann,2024-01-31\n", "t(ann, '2024-01-31')");
  expect_plainly(",size\nann,3\n", "t(ann, 3)");
  expect_with_warning("parent,child\nann,bob\n", "t(parent, child) t(ann, bob)",
                      "t.csv:1:1: warning: this row is read as a fact");
  expect_with_warning("town,2019\nely,6.5\n", "t(town, 2019) t(ely, 6.5)", "if it is a header");
  expect_with_warning("wave,400,450,500\ns,0.1,0.2,0.3\n", "t(wave, 400, 450, 500) t(s, 0.1, 0.2, 0.3)",
                      "if it is a header");
  expect_with_warning("0,1\n7,8\n", "t(0, 1) t(7, 8)", "if it is a header");
  EXPECT_EQ(facts_of("parent,child\nann,bob\n", {.csv_header = CsvHeader::Present}), "t(ann, bob)");
}

TEST_F(Csv, WhatStandsAroundTheRowsIsLeftOutByName) {
  const char* const rows = "t(a, 4) t(b, 6)";
  expect_with_warning("Sales in May\n\nshop,count\na,4\nb,6\n", rows,
                      "t.csv:1:1: warning: this line is left out");
  expect_with_warning("Sales,\nshop,count\na,4\nb,6\n", rows, "lines 1 to 2 are read as the header");
  expect_with_warning("shop,count\n,(pieces)\na,4\nb,6\n", rows, "lines 1 to 2 are read as the header");
  expect_with_warning("shop,count\na,4\n# checked\nb,6\n", rows, "t.csv:3:1: warning: this line is left out");
  expect_with_warning("shop,count\na,4\nshop,count\nb,6\n", rows,
                      "t.csv:3:1: warning: the header comes again");
  expect_with_warning("shop,count\na,4\nb,6\nTotal,10\n", rows, "t.csv:4:1: warning: this row is the total");
  expect_with_warning("a,4\nb,6\ntotal,7\n", "t(a, 4) t(b, 6) t(total, 7)",
                      "t.csv:3:1: warning: this row looks like a total");
  expect_with_warning("a,4\nb,6\nTotal sales,10\n", rows, "t.csv:3:1: warning: this row is the total");
  expect_with_warning("a,4\nb,6\n,10\n", "t(a, 4) t(b, 6) t('', 10)",
                      "t.csv:3:1: warning: this row looks like a total");
  expect_plainly("a,4\nb,6\nc,10\n", "t(a, 4) t(b, 6) t(c, 10)");
  expect_plainly("#1,4\n#2,6\n", "t('#1', 4) t('#2', 6)");
}

TEST_F(Csv, TheSeparatorIsTheOneThatCutsEveryRowAlike) {
  expect_plainly("m1,a|b|c\nm2,d\nm3,e|f\n", "t(m1, 'a|b|c') t(m2, d) t(m3, 'e|f')");
  expect_plainly("m1;1,5;2,5\nm2;3;4,5\n", "t(m1, 1.5, 2.5) t(m2, 3, 4.5)");
  expect_plainly("m1,\"a;b;c\"\nm2,\"d;e;f\"\n", "t(m1, 'a;b;c') t(m2, 'd;e;f')");
  expect_plainly("m1|1\nm2|2\n", "t(m1, 1) t(m2, 2)");
  expect_with_warning("m1,a|b\nm2,c|d\n", "t(m1, 'a|b') t(m2, 'c|d')", "give --csv-separator '|'");
  EXPECT_EQ(facts_of("m1,a|1\nm2,c|2\n", {.csv_separator = '|'}), "t('m1,a', 1) t('m2,c', 2)");
  EXPECT_EQ(facts_of("m1   1\nm2 2\n", {.csv_separator = ' '}), "t(m1, 1) t(m2, 2)");
  EXPECT_THAT(folder.run("hotpack run t.csv --csv-separator ab -g true").errors,
              HasSubstr("one punctuation mark"));
}

TEST_F(Csv, AColumnIsNumbersOrIdentifiersAsAWhole) {
  expect_plainly("1ABC,1\n12E3,2\n2XY,3\n", "t('1ABC', 1) t('12E3', 2) t('2XY', 3)");
  expect_with_warning("120,1\n007,2\n", "t('120', 1) t('007', 2)",
                      "t.csv:2:1: warning: column 1 has identifiers");
  expect_with_warning("x,1\nx,2\nx,ten\n", "t(x, 1) t(x, 2) t(x, ten)",
                      "t.csv:3:1: warning: column 2 has numbers, and also text");
  expect_plainly("a,\"1,250.5\"\nb,(3.5)\nc,−2\n", "t(a, 1250.5) t(b, -3.5) t(c, -2)");
  expect_with_warning("a;1,5\nb;2.000\n", "t(a, 1.5) t(b, 2000)",
                      "t.csv:2:1: warning: 2.000 in column 2 is read as 2000");
}

TEST_F(Csv, AUnitIsDroppedOnlyIfItIsTheColumnsOneCurrency) {
  expect_with_warning("who,paid\na,$12.5\nb,-$3\n", "t(a, 12.5) t(b, -3)",
                      "t.csv:2:1: warning: $12.5 in column paid is read as 12.5");
  expect_with_warning("a;12,5 €\nb;3 €\n", "t(a, 12.5) t(b, 3)", "is read as 12.5");
  expect_with_warning("a,$12\nb,£3\n", "t(a, '$12') t(b, '£3')", "t.csv:1:1: warning: column 2 has units");
  expect_with_warning("who,share\na,12%\nb,3 %\n", "t(a, '12%') t(b, '3 %')",
                      "t.csv:2:1: warning: column share has units");
}

TEST_F(Csv, AColumnCountsHoweverLateItIsFilled) {
  EXPECT_THAT(facts_of(repeat("k{0},{0},\n", 20'000) + "k0,0,late\n"),
              EndsWith("t(k20000, 20000, '') t(k0, 0, late)"));
}

TEST_F(Csv, ABrokenRowIsRefusedWithItsPlaceAndAddsNothing) {
  EXPECT_THAT(
      refusal("c.csv", "a,1\nb\n"),
      ThrowsMessage<InputError>(EndsWith("c.csv:2:1: this row has 1 fields, but the one on line 1 has 2")));
  EXPECT_THAT(refusal("d.csv", "a,1\n\"b,2\n"),
              ThrowsMessage<InputError>(EndsWith("d.csv:2:1: a quote in this row is never closed")));
  EXPECT_THAT(refusal("e.csv", "PK\x03\x04 and so on"), ThrowsMessage<InputError>(HasSubstr("a workbook")));
  EXPECT_FALSE(engine.is_defined("c", 2));
}

TEST_F(Csv, ExamplesTakeTheirLabelsFromAColumnOfThose) {
  for (const char* text :
       {"train,label\nt1,pos\nt2,neg\n", "t1;TRUE\nt2;FALSE\n", "train,east\nt1,1\nt2,0\n"}) {
    restart({});
    engine.load_examples(folder.write("east.csv", text));
    ASSERT_EQ(engine.example_count(), 2U) << text;
    EXPECT_EQ(engine.example_text(2), "east(t2)");
    EXPECT_THAT((std::array{engine.label(1), engine.label(2)}),
                ElementsAre(Label::Positive, Label::Negative));
    EXPECT_THAT(warnings, IsEmpty());
  }
  for (const char* text : {"label,train\npos,t1\nneg,t2\n", "t1,1\nt2,-1\n"}) {
    restart({});
    engine.load_examples(folder.write("east.csv", text));
    EXPECT_EQ(engine.example_text(2), "east(t2)");
    EXPECT_EQ(engine.label(2), Label::Negative);
    EXPECT_THAT(warnings, ElementsAre(HasSubstr("is read as the labels")));
  }
  restart({});
  engine.load_examples(folder.write("east.csv", "t1,pos\nt2,neg\nt3,nge\n"));
  EXPECT_EQ(engine.example_text(1), "east(t1)");
  EXPECT_EQ(engine.label(2), Label::Negative);
  EXPECT_EQ(engine.label(3), Label::None);
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("east.csv:3:1: warning: this row does not end in a label")));
}

}  // namespace
}  // namespace hotpack::tests
