#include <gmock/gmock.h>
#include <zlib.h>

#include "tests/support/effort.hpp"
#include "tests/support/engines.hpp"
#include "tests/support/files.hpp"
#include "wam/text/reader.hpp"
#include "wam/text/writer.hpp"

namespace hotpack::wam {
namespace {

using Pairs = std::initializer_list<std::pair<std::string_view, std::string_view>>;
using tests::repeat;

class Text : public testing::Test {
 protected:
  std::vector<Cell> read_all(Source source) {
    Reader reader(std::move(source), syntax);
    std::vector<Cell> terms;
    while (const std::optional<StoredTerm> term = reader.next(arena, scope)) terms.push_back(term->root);
    return terms;
  }
  Cell read(std::string_view text) { return read_all(Source::text(std::string(text) + " .", "t")).at(0); }
  std::string write(Cell term, const WriteOptions& options = {}) {
    return write_term(term, table, syntax, options);
  }
  std::string error_of(Source source) {
    try {
      read_all(std::move(source));
    } catch (const SourceError& error) {
      return error.what();
    }
    return "no error";
  }

  AtomTable table;
  AtomScope scope{table};
  Syntax syntax{scope};
  Arena arena;
};

TEST_F(Text, ReadsOperatorsAndTokens) {
  for (const auto& [text, canonical] : Pairs{
           {"a:-b,c;d->e", ":-(a,;(','(b,c),->(d,e)))"},
           {"1-2-3", "-(-(1,2),3)"},
           {"2^3^4", "^(2,^(3,4))"},
           {"- 1 + -2 - -a", "-(+(-(1),-2),-(a))"},
           {"a-1", "-(a,1)"},
           {"- (1,2)", "-(','(1,2))"},
           {"\\+ a = b", "\\+(=(a,b))"},
           {"X = \\+ a", "=(A,\\+(a))"},
           {"f(-, *, - = a, a:-b)", "f(-,*,=(-,a),:-(a,b))"},
           {"m(*, p(+t, #c, +-X))", "m(*,p(+(t),#(c),+-(A)))"},
           {"(a | b)", ";(a,b)"},
           {"f(X, _, _, Y, X)", "f(A,B,C,D,A)"},
           {"[a, b | T]", "[a,b|A]"},
           {"'.'(a, [])", "[a]"},
           {"{a, b}", "{}(','(a,b))"},
           {"\"hi\"", "[104,105]"},
           {R"('it''s\n\x41\\101\\u00e9')", R"('it\'s\nAAé')"},
           {"'a\\\nb'", "ab"},
           {R"([0'a, 0''', 0'\n, 0' , 0xff, 0o17, 0b11, 36'z, 1_000])", "[97,39,10,32,255,15,3,35,1000]"},
           {"[1.5e3, 1e-7, -0.0, 1.0Inf, 1.0e300, 0.1]", "[1500.0,1.0e-7,-0.0,1.0Inf,1.0e+300,0.1]"},
           {"[-1152921504606846976, 1152921504606846976, -99999999999999999999]",
            "[-1152921504606846976,1152921504606846976,-99999999999999999999]"},
           {"é(Ü, /* c */ ß) % d\n", "é(A,ß)"},
       }) {
    EXPECT_EQ(write(read(text), {.ignore_ops = true}), canonical) << text;
  }
}

TEST_F(Text, ReadsAnArgumentAsItReadsTheSameTextAlone) {
  for (const char* text : {"a",
                           "aB_1",
                           "_",
                           "0",
                           "-0",
                           "-0.0",
                           "007",
                           "0.1",
                           "-0.117",
                           "123456.78901234",
                           "0.3e1",
                           "1_000",
                           "0'a",
                           "0x1F",
                           "2'11",
                           "999999999999999",
                           "9999999999999999999",
                           "0.000000000000001",
                           "aé",
                           "-a",
                           "- 1",
                           "-"}) {
    EXPECT_TRUE(same_stored(read(std::string("f(") + text + ')').argument(0), read(text))) << text;
    EXPECT_TRUE(same_stored(read(std::string("f(b, ") + text + ",c)").argument(1), read(text))) << text;
  }
}

TEST_F(Text, WritesWhatReadsBack) {
  for (const std::string_view text :
       {"a:-b,c;d->e",  "1-(2-3)",   "(1+2)*3", "- 1",      "- -1",  "1- -1",
        "- -a",         "-(a+b)+c",  "- (-)",   "(- 1)^2",  "-1^2",  "f((a,b),(c:-d),-,[-])",
        "A is B mod 2", "\\+ (a,b)", "(=)=(=)", "'|'(a,b)", "{a,b}", "['A','a b',[],{},'',',','.','/*']",
        "[a|A]",        "'\\1\\'",   "a= \\+",  "1*(2,3)"}) {
    const Cell term = read(text);
    EXPECT_TRUE(same_stored(read(write(term)), term)) << text << " was written as " << write(term);
  }
  EXPECT_EQ(write(read("(a :- b, (c ; X = 1+2*3))"), {.spacious = true}), "a :- b, (c ; A = 1+2*3)");
}

TEST_F(Text, PlacesEachSyntaxError) {
  for (const auto& [text, message] : Pairs{
           {"a.\nf(a b).", "t:2:5: syntax error: expected ',' or ')', found 'b'"},
           {"é(é, ).", "t:1:6: syntax error: expected a term, found ')'"},
           {"a :- b\nc.", "t:2:1: syntax error: expected an operator or a full stop, found 'c'"},
           {"a = b = c.", "t:1:7: syntax error: expected an operator or a full stop, found '='"},
           {"[a.", "t:1:3: syntax error: expected ',', '|' or ']', found the end of the clause"},
           {"a.\n f(a", "t:2:2: syntax error: the input ends inside this term; expected ',' or ')'"},
           {"a('b).\n", "t:1:3: syntax error: this quote is not closed on its line"},
           {"a. /* b", "t:1:4: syntax error: this comment is never closed"},
           {"'\\q'.", "t:1:3: syntax error: unknown escape sequence; write \\\\ for a backslash"},
           {"a(1.0e999).", "t:1:3: syntax error: this float is out of range"},
           {"a(\x01).", "t:1:3: syntax error: unexpected character with code 1"},
       }) {
    EXPECT_EQ(error_of(Source::text(std::string(text), "t")), message);
  }
}

TEST_F(Text, DepthIsNoLimit) {
  const std::size_t depth = tests::usual_or_brief(1'000'000, 100'000);
  for (const std::string& text :
       {repeat("f(", depth) + 'a' + std::string(depth, ')'), repeat("a,", depth) + 'a',
        repeat("a+", depth) + 'a', '[' + repeat("a,", depth) + "a]"}) {
    EXPECT_TRUE(write(read(text)) == text) << text.substr(0, 10);
  }
}

TEST_F(Text, ReadsGzipAndRefusesItCutShort) {
  const tests::TemporaryFolder folder;
  const std::string text = repeat("fact({0}).\n", 50'000);
  const std::string path = folder.path() / "facts.pl.gz";
  gzFile file = gzopen(path.c_str(), "wb");
  gzwrite(file, text.data(), static_cast<unsigned>(text.size()));
  gzclose(file);
  const std::vector<Cell> terms = read_all(Source::file(path));
  ASSERT_EQ(terms.size(), 50'000U);
  EXPECT_EQ(write(terms.back()), "fact(50000)");
  std::filesystem::resize_file(path, std::filesystem::file_size(path) / 2);
  EXPECT_THAT(error_of(Source::file(path)), testing::HasSubstr("damaged or cut short"));
}

TEST_F(Text, TakesAnyLineEndAndAByteOrderMark) {
  for (const char* const bytes : {"a.\n'é€'.",
                                  "\xEF\xBB\xBF"
                                  "a.\r\n'é€'.\r\n",
                                  "%\ra.\r'é€'.\r"}) {
    const std::vector<Cell> terms = read_all(Source::text(bytes, "t"));
    ASSERT_EQ(terms.size(), 2U);
    EXPECT_EQ(table.name(terms[1]), "é€");
  }
}

TEST_F(Text, MayDeclareLatin1) {
  EXPECT_EQ(table.name(read_all(Source::text(":- encoding(iso_latin_1).\n'caf\xE9'.", "t")).at(1)), "café");
}

TEST_F(Text, OnlyCharactersCountAsUtf8) {
  // Too long a form, a surrogate, and a number beyond Unicode.
  for (const char* const bytes : {"'\xE0\x85\xBE'.", "'\xED\xA1\xA1'.", "'\xF4\xA1\xA1\xA1'."})
    EXPECT_THAT(error_of(Source::text(bytes, "t")), testing::HasSubstr("t:1:2: this line is not UTF-8"));
  EXPECT_THAT(error_of(Source::text("'\\xD800\\'.", "t")), testing::HasSubstr("not a character code"));
}

TEST_F(Text, AnAtomLivesAsLongAsAScopeHoldsIt) {
  const std::size_t before = table.live_atoms();
  Cell kept;
  {
    AtomScope batch(table);
    batch.intern("passing");
    kept = batch.intern("kept");
    scope.hold(kept);
  }
  EXPECT_EQ(table.live_atoms(), before + 1);
  EXPECT_NE(scope.intern("another"), kept);
  EXPECT_EQ(table.name(kept), "kept");
}

}  // namespace
}  // namespace hotpack::wam
