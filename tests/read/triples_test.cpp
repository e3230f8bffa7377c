// Files of triples, and the facts that they become.
#include <gmock/gmock.h>

#include "tests/support/engines.hpp"
#include "tests/support/files.hpp"

namespace hotpack::tests {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

class TripleFiles : public testing::Test {
 protected:
  // As "subject|relation|object".
  Lines read(const std::string& name, std::string_view bytes) {
    Lines lines;
    for (const auto& [subject, relation, object] : engine.read_triples(folder.write(name, bytes)))
      lines.push_back(std::string(subject).append("|").append(relation).append("|").append(object));
    return lines;
  }
  void expect_refusal(const std::string& name, std::string_view bytes, const std::string& message) {
    EXPECT_THAT([&] { engine.load_triples(folder.write(name, bytes)); },
                testing::ThrowsMessage<InputError>(HasSubstr(name + ':' + message)));
    EXPECT_TRUE(engine.predicates().empty());
  }

  TemporaryFolder folder;
  Engine engine;
};

TEST_F(TripleFiles, KeepNamesAsTheyAreWritten) {
  engine.load_triples(folder.write("g.txt", "007\tHas Part\t7\n1.0\tHas Part\t\"x, y\"\n#1\t_r\tZoë's\n"));
  EXPECT_TRUE(
      engine.has_solution(R"('Has Part'('007', '7'), 'Has Part'('1.0', '"x, y"'), '_r'('#1', 'Zoë''s'))"));
  EXPECT_FALSE(engine.has_solution("'Has Part'(_, 7)"));
}

TEST_F(TripleFiles, MayBeSavedInAnyUsualWay) {
  for (const char* text : {"a\tr\tb\nc\tr\td", "\uFEFFa\tr\tb\r\nc\tr\td\r\n", "a\tr\tb\rc\tr\td\r",
                           "\n a \tr\tb\t\n\t\t\nc\tr\td \n\n",
                           "\"head\"\t\"relation\"\t\"tail\"\n\"a\"\t\"r\"\t\"b\"\n\"c\"\t\"r\"\t\"d\"\n",
                           "\tsubject\tobject\tpredicate\tnote\n0\ta\tb\tr\tnew\n1\tc\td\tr\t\n",
                           "# A graph\nHead\tRelation\tTail\na\tr\tb\t.\nc\tr\td\t.\n"})
    EXPECT_THAT(read("g.tsv", text), ElementsAre("a|r|b", "c|r|d")) << text;
  folder.run("gzip g.tsv");
  EXPECT_EQ(engine.read_triples(folder.path() / "g.tsv.gz").size(), 2U);
}

TEST_F(TripleFiles, CountARepeatOnce) {
  engine.load_text("r(a, b).");
  engine.load_triples(folder.write("one.tsv", "a\tr\tb\nb\tr\ta\nb\tr\ta\n"));
  engine.load_triples(folder.write("two.tsv", "b\tr\ta\nb\tr\tb\n"));
  engine.add_triples(std::array{Triple{"b", "r", "b"}});
  EXPECT_EQ(engine.solve(Term::parse("r(_, _)")).size(), 3U);
}

TEST_F(TripleFiles, NameTheBadLineAndLoadNothing) {
  expect_refusal("g.tsv", "a\tr\tb\n\na r b\n",
                 "3:1: expected a subject, a relation and an object between tabs, found 1 field");
  expect_refusal("g.tsv", "a\tr\tb\na\tr\tb\t0.9\n",
                 "2:1: expected a subject, a relation and an object between tabs, found 4");
  expect_refusal("g.tsv", "a\tr\tb\na\t\tb\n", "2:1: the relation is empty");
  expect_refusal("g.tsv", "a\tr\tb\nZo\xEB\tr\tb\n", "2:1: ");
  expect_refusal("g.nt", "<a> <r> <b> .\n<a> <r> .\n<a> <r> <c> .\n", "2:");
  expect_refusal("g.nt", "<a> <r> <b> .\n<a> <r> \"Zo\xEB\" .\n", "2:");
  expect_refusal("g.nt", "<a> <r> <b> .\n<a> <r> <c>", "2:");
  expect_refusal("g.ttl", "@prefix a: <http://a/> .\na:x a:r a:y .\n\na:x a:r b:y .\n",
                 "4:12: the prefix of b:y is not declared");
  EXPECT_THROW(engine.add_triples(std::array{Triple{"a\tb", "r", "c"}}), Error);
}

TEST_F(TripleFiles, OfTurtleGiveEachIriTheNameThatItHadFirst) {
  EXPECT_THAT(
      read("g.ttl", R"(@prefix e: <http://e/> . # A comment
      e:ann e:knows <http://e/bob>, e:bob, _:b7 ; <http://e/knows> [ e:says "a\tb"@en, "c"^^e:t ] .
      <http://e/ann> e:says "d"^^<http://www.w3.org/2001/XMLSchema#string> .
      @prefix e: <http://other/> .
      e:ann <http://e/knows> _:x .)"),
      ElementsAre("e:ann|e:knows|<http://e/bob>", "e:ann|e:knows|<http://e/bob>", "e:ann|e:knows|_:b7",
                  "e:ann|e:knows|[1.1]", R"([1.1]|e:says|"a\tb"@en)", R"([1.1]|e:says|"c"^^e:t)",
                  R"(e:ann|e:says|"d")", "<http://other/ann>|e:knows|_:x"));
  EXPECT_THAT(read("more.nt", "<http://e/ann> <http://e/knows> [] .\n"), ElementsAre("e:ann|e:knows|[2.1]"));
  EXPECT_THAT(read("asked.tsv", "<http://e/ann>\te:knows\t?\n"), ElementsAre("e:ann|e:knows|?"));
}

TEST_F(TripleFiles, MayHaveRelationsThatAreNamedAsBuiltIns) {
  const Lines names{"$m:p", ",", ":-", "=", "call", "close", "is", "length", "member"};
  engine.on_warning({});
  for (const std::string& name : names) engine.add_triples(std::array{Triple{"a", name, "b"}});
  const MinedRules mined = engine.mine({.max_atoms = 2, .min_head_size = 1});
  EXPECT_EQ(mined.relations, names);
  EXPECT_EQ(mined.rules.size(), names.size() * (names.size() - 1));
  EXPECT_TRUE(engine.has_solution("close(a, X), length(a, X), 3 is 1 + 2, '$relation is'(a, X)"));
}

TEST_F(TripleFiles, AreDataForEveryCommand) {
  folder.write("g.tsv", "a\tr\tb\nb\tr\tc\n");
  folder.write("e.pl", "pos(e(a)). neg(e(c)).");
  folder.write("q.pl", "value(e(X), N) :- aggregate_all(count, distinct(Z, (r(X, Y), r(Y, Z))), N).");
  EXPECT_EQ(folder.run("hotpack run --triples g.tsv -g 'r(X, c), print(X)'").output, "b");
  EXPECT_THAT(folder.run("hotpack values --triples g.tsv --examples e.pl --queries q.pl").output,
              HasSubstr("\"e(a)\",1\n\"e(c)\",0\n"));
  EXPECT_THAT(folder.run("hotpack explain --triples g.tsv --examples e.pl --queries q.pl").output,
              HasSubstr("Counted on a graph"));
  EXPECT_THAT(folder
                  .run("echo 'e(X) :- r(X, _).' | hotpack cover --triples g.tsv --examples e.pl --queries - "
                       "--format jsonl")
                  .output,
              HasSubstr(R"("covered": [1])"));
  EXPECT_THAT(folder.run("hotpack learn --triples g.tsv --method links --output g.tsv").errors,
              HasSubstr("is an input"));
  EXPECT_THAT(folder.run("hotpack mine").errors, HasSubstr("FILE or --triples is required"));
}

}  // namespace
}  // namespace hotpack::tests
