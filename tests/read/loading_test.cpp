// Users' files as they are: directives, encodings and folders.
#include <gmock/gmock.h>

#include "tests/support/loading.hpp"
#include "wam/text/unicode.hpp"

namespace hotpack::tests {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::EndsWith;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::ThrowsMessage;

TEST_F(Loading, FindsFilesBesideTheOneThatNamesThem) {
  folder.write("lib/a.pl", "p(2). :- include(b). :- ensure_loaded('../main').");
  folder.write("lib/b.yap", "p(3).");
  folder.write("lib/c.pl", ":- module(c, [p/1, op(200, xfy, to)]). user:p(4 to 5).");
  load("main.pl",
       "p(1). :- ['lib/a'], use_module(lib/c), use_module(library(lists)). q. p(6 to 7). :- "
       "consult('lib/a.pl').");
  EXPECT_TRUE(holds("findall(X, p(X), [1, 2, 3, 4 to 5, 6 to 7])"));
  EXPECT_THAT(warnings, IsEmpty());
}

TEST_F(Loading, ObeysConditionsAndInitialization) {
  load("a.pl", R"(
    :- initialization((findall(X, p(X), L), assertz(at_end(L)))).
    :- if(fail). p(1). :- if(true). p(2). :- else. p(3). :- endif.
    :- elif(current_prolog_flag(bounded, false)). p(4).
    :- else. p(5). :- endif.
    :- dynamic d/1, e/0.  :- discontiguous p/1.  :- multifile p/1.
    d(1). :- assertz(d(2)), retract(d(1)). d(3). p(6).
    :- set_prolog_flag(double_quotes, atom). s("text").
    end_of_file. p(7).)");
  EXPECT_TRUE(holds("at_end([4, 6]), findall(X, d(X), [2, 3]), \\+ e, s(text)"));
  EXPECT_THAT(warnings, IsEmpty());
}

TEST_F(Loading, WarnsOfDirectivesThatDoNotWork) {
  load("a.pl",
       ":- fail.\n:- mystery(1).\n :- use_module(library(chr)).\n:- modeb(*, p(+a, #b, -c)), set(i, "
       "2).\np.");
  EXPECT_THAT(warnings, ElementsAre(EndsWith("a.pl:1:1: warning: the directive fail failed"),
                                    EndsWith("a.pl:2:1: warning: the directive mystery(1) stopped: error: "
                                             "existence_error(procedure,mystery/1)"),
                                    HasSubstr("a.pl:3:2: warning: there is no library(chr)")));
  EXPECT_TRUE(holds("p"));
}

TEST_F(Loading, RefusesWhatWouldChangeAnswersSilently) {
  EXPECT_THAT(refusal("a.pl", ":- table p(_, lattice(f/3))."),
              ThrowsMessage<InputError>(HasSubstr("a.pl:1:1: the mode of a tabled argument must be")));
  EXPECT_THAT(refusal("b.pl", "\n:- if(true)."),
              ThrowsMessage<InputError>(EndsWith("b.pl:2:1: this if has no endif")));
  EXPECT_THAT(refusal("c.pl", "a --> 1."),
              ThrowsMessage<InputError>(HasSubstr("c.pl:1:1: cannot use a-->1")));
  for (int number = 0;
       const char* directive : {"forall(member(X, [1, a]), (Y is X, assertz(n(Y))))", "fill", "fill_later",
                                "read_rows(R), maplist(assertz, R)", "set_prolog_flag(occurs_check, true)",
                                "set_prolog_flag(prefer_rationals, true)"}) {
    EXPECT_THAT(
        refusal(std::to_string(++number) + ".pl",
                std::string("fill :- assertz(n(0)), atom_length(_, _). fill_later :- gone, fill.\n:- ") +
                    directive + "."),
        ThrowsMessage<InputError>(
            AllOf(HasSubstr(".pl:2:1: the directive "), HasSubstr("the data would not be"))));
  }
}

TEST_F(Loading, EachModelBlockGetsTheFileThatItIncludes) {
  folder.write("common.pl", "wheel(front).");
  load("a.pl",
       "begin(model(1)). :- include(common). end(model(1)). begin(model(2)). end(model(2)). "
       "begin(model(3)). :- include(common). end(model(3)).");
  EXPECT_THAT(answers(engine, "?- wheel(_)."), ElementsAre("1 3"));
}

TEST_F(Loading, AUsersDefinitionWinsWithoutBreakingTheLibrary) {
  load("a.pl",
       "uses(X) :- member(X, [1]). member(mine, _). append(a, b, c). succ(1, 5). is_list(x). raise(_).");
  EXPECT_TRUE(holds("findall(X, uses(X), [mine]), \\+ append([], _, _), succ(1, 5), \\+ is_list([])"));
  EXPECT_TRUE(
      holds("memberchk(1, [1]), union([1], [2], [1, 2]), is_set([1]), catch(length(a, _), "
            "error(type_error(_, _), _), true)"));
}

TEST_F(Loading, FactsWithVariablesKeepTheirPlaceAmongGroundOnes) {
  load("a.pl", repeat("p({0}, a). ", 40) + "p(_, b). " + repeat("p({0}, c). ", 40));
  EXPECT_TRUE(
      holds("findall(X, p(7, X), [a, b, c]), findall(X, p(99, X), [b]), findall(X, clause(p(7, X), true), "
            "[a, b, c])"));
}

std::string replace_all(std::string text, std::string_view from, std::string_view to) {
  for (std::size_t at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size()))
    text.replace(at, from.size(), to);
  return text;
}

std::string utf16(std::string_view text, bool big_endian) {
  std::string bytes;
  for (const char32_t code : wam::decode_utf8(text)) {
    const std::string pair{static_cast<char>(code & 0xFF), static_cast<char>(code >> 8)};
    bytes += big_endian ? std::string(pair.rbegin(), pair.rend()) : pair;
  }
  return bytes;
}

TEST_F(Loading, EveryNamedEncodingAndLineEndGivesTheSameAnswers) {
  const std::string clean = "% prices\nprice(café, 1e-7).\nprice('Œuf', 2).\nprice(thé, 1.0Inf).\n";
  const std::string windows = replace_all(replace_all(clean, "é", "\xE9"), "Œ", "\x8C");
  const std::vector<std::pair<std::string, std::string>> forms{
      {"", clean},
      {"", "\xEF\xBB\xBF" + clean},
      {"", replace_all(clean, "\n", "\r\n")},
      {"", replace_all(clean, "\n", "\r")},
      {"", clean.substr(0, clean.size() - 1)},
      {"", "% caf\xE9\n/* \xE9\n\xFF */ " + clean},
      {"utf-8", clean},
      {"windows-1252", windows},
      {"windows-1252", ":- encoding(utf8).\n" + clean},
      {"windows-1252", "\xEF\xBB\xBF" + clean},
      {"utf-16", "\xFF\xFE" + utf16(clean, false)},
      {"utf-16", "\xFE\xFF" + utf16(replace_all(clean, "\n", "\r\n"), true)},
      {"utf-16le", "\xFF\xFE" + utf16(clean, false)},
      {"utf-16le", utf16(repeat("%{0} é\n", 20'000) + clean, false)}};
  for (int number = 0; const auto& [encoding, bytes] : forms) {
    restart({.encoding = encoding});
    load("a.pl", bytes);
    engine.load_example_text("e(café). e('Œuf'). e(thé).");
    EXPECT_THAT(answers(engine, "e(X) :- price(X, P), P < 1. e(X) :- price(X, P), P > 1."),
                ElementsAre("1", "2 3"))
        << number++;
  }
}

TEST_F(Loading, OtherBytesAreRefusedWithTheirLineAndTheOption) {
  const auto names = [](const char* place) {
    return ThrowsMessage<InputError>(AllOf(HasSubstr(place), HasSubstr("--encoding")));
  };
  EXPECT_THAT(refusal("a.pl", "p(1).\np('\xA3\xF3').\n"), names("a.pl:2:"));
  EXPECT_THAT(refusal("b.pl", "p(1).\n\np(a\xF3).\n"), names("b.pl:3:"));
  EXPECT_THAT(refusal("c.csv", repeat("k{0},1\n", 200'000) + "\xA3\xF3,2\n"), names("c.csv:200001:"));
  EXPECT_THAT(refusal("d.csv", "\xFF\xFE" + utf16("a,1\n", false)), names("d.csv:1:"));
  EXPECT_THAT(refusal("e.csv", utf16("a,1\n", true)), names("e.csv:1:"));
  EXPECT_THAT(refusal("bias.pl", "% \xE9\nhead_pred(\xE9, 1).\n"), names("bias.pl:2:"));
  EXPECT_THROW(Term::atom("\xE9"), Error);
  restart({.encoding = "ascii"});
  EXPECT_THAT(refusal("f.pl", "p(1).\np(é).\n"), names("f.pl:2:"));
  restart({.encoding = "klingon"});
  EXPECT_THAT(refusal("g.pl", "p(1).\n"), names("g.pl:1:"));
}

TEST_F(Loading, AStreamHasTheNamedEncodingUnlessItNamesItsOwn) {
  const std::string path = folder.write("town.txt", "'\xA3'.\n");
  restart({.encoding = "windows-1250"});
  EXPECT_TRUE(holds("open('" + path + "', read, S), read(S, 'Ł')"));
  EXPECT_TRUE(holds("open('" + path + "', read, S, [encoding(iso_latin_1)]), read(S, '£')"));
}

TEST_F(Loading, ACapitalInAFactIsNamedOnceForItsPredicate) {
  load("a.pl",
       "smokes(bob).\nsmokes(Ann).\nsmokes(Cyd).\nlives(bob, at(Rome)).\nany(_, _Meant). same(X, X, Y). r(X) "
       ":- true.");
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("a.pl:2:1: warning: Ann starts with a capital"),
                                    HasSubstr("a.pl:4:1: warning: Rome starts with a capital")));
}

TEST_F(Loading, AFirstLineForTheShellIsPassedOverAndCounted) {
  const std::string line = "#!/usr/bin/env swipl\r\n";
  load("a.pl", line + "p(1).");
  engine.load_examples(folder.write("e.pl", line + "e(1)."));
  EXPECT_THAT(answers(engine, line + "e(X) :- p(X)."), ElementsAre("1"));
  EXPECT_THAT(refusal("b.pl", line + "p(1"), ThrowsMessage<InputError>(HasSubstr("b.pl:2:")));
}

TEST_F(Loading, SoIsATitleAfterAHashButNotAClause) {
  for (int number = 1;
       const char* line : {"#T1\n", "# Trains, version 2.\n", "## É\n", "#\n", "#(title). ", "#=(1, 1). "}) {
    load(std::to_string(number) + ".pl", line + ("p(" + std::to_string(number) + ")."));
    ++number;
  }
  EXPECT_TRUE(engine.has_solution("findall(N, p(N), [1, 2, 3, 4, 5, 6]), #(title), #=(1, 1)"));
}

TEST_F(Loading, NoByteOfAGzippedFileOrPipeIsLost) {
  folder.write("e.pl", numbered_examples(3));
  folder.run("(echo 'p(1).' | gzip; echo 'p(2).' | gzip; head -c 512 /dev/zero) >two.pl.gz");
  EXPECT_EQ(folder
                .run("echo 'e(X) :- p(X).' | gzip | hotpack cover two.pl.gz --examples e.pl --queries - "
                     "--format digest")
                .output,
            "2\t0\t3\n");
  folder.run("(echo 'p(1).' | gzip; echo 'p(2).') >more.pl.gz");
  EXPECT_THAT([&] { engine.load(folder.path() / "more.pl.gz"); },
              ThrowsMessage<InputError>(HasSubstr("other bytes follow the gzip data")));
}

TEST_F(Loading, AFolderStandsForItsFiles) {
  for (const auto& [name, text] : std::vector<std::pair<std::string, std::string>>{
           {"popper/bk.pl", "p(1)."},
           {"popper/exs.pl", "pos(e(1)). neg(e(2))."},
           {"popper/bias.pl", "not Prolog"},
           {"aleph/t.b", "p(2)."},
           {"aleph/t.f", "e(1)."},
           {"aleph/t.n", "e(2)."},
           {"ace/t.kb", "size(1, 5). size(2, 0). size(1, 6)."},
           {"ace/t.bg", "e(K, C) :- size(K, S), (S > 0 -> C = big ; C = small)."},
           {"ace/t.s", "predict(e(+key, -class)). rmode(5: size(+K, #[1, 2]))."},
           {"two/a.b", ""},
           {"two/b.kb", ""}}) {
    folder.write(name, text);
  }
  const auto cover = [&](const char* name, std::string_view query) {
    restart({});
    engine.load(folder.path() / name);
    return answers(engine, query);
  };
  EXPECT_THAT(cover("popper", "e(X) :- p(X)."), ElementsAre("1"));
  EXPECT_THAT(cover("aleph", "e(X) :- p(X)."), ElementsAre("2"));
  EXPECT_EQ(engine.label(2), Label::Negative);
  EXPECT_THAT(cover("ace", ":- batch([1-2]). e(_, _). e(K, small) :- size(K, 0)."), ElementsAre("1 2", "2"));
  EXPECT_EQ(engine.example_count(), 2U);
  EXPECT_THAT([&] { cover("two", ""); }, ThrowsMessage<InputError>(EndsWith("this has a.b and b.kb")));
  EXPECT_THAT(
      [&] { cover("", ""); },
      ThrowsMessage<InputError>(HasSubstr("bk.pl and exs.pl, or one Aleph .b file, or one ACE .kb file")));
}

}  // namespace
}  // namespace hotpack::tests
