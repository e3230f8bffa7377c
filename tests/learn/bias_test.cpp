// Reading Popper's bias.pl, which is ASP, and learning within it.
#include <gmock/gmock.h>

#include "runtime/learn/bias/asp/facts.hpp"
#include "tests/support/rules.hpp"

namespace hotpack::tests {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::ThrowsMessage;

// The arguments of out/1 in the model.
Lines derived_by(std::string_view program) {
  learn::TermTable terms;
  learn::asp::Facts facts(terms);
  facts.derive(learn::asp::stratify(terms, learn::asp::read_statements(program, "b.pl", terms)));
  Lines found;
  for (const learn::TermId fact : facts.of({terms.atom("out"), 1}))
    found.push_back(terms.term(fact)[0].text());
  std::ranges::sort(found);
  return found;
}

TEST(Asp, DerivesWhatClingoDoes) {
  const std::vector<std::pair<const char*, Lines>> cases{
      {"out(1..3). out(a; b). % out(c).\n%* out(d).\nout(e). *%", {"1", "2", "3", "a", "b"}},
      {"n(1..4). out(X * X - 1) :- n(X), X \\ 2 = 0, X != 2.", {"15"}},
      {"#const k = 2. #show out/1. #defined m/1. out(2 ** k + |-3|). out(1 / 0).", {"7"}},
      {"e(1, 2). e(2, 3). r(X, Y) :- e(X, Y). r(X, Z) :- r(X, Y), e(Y, Z). out(Y) :- r(1, Y).", {"2", "3"}},
      {"n(1..3). out(X) :- not big(X), n(X). big(X) :- n(X), X > 1, not e(X, _). e(3, a).", {"1", "3"}},
      {"t(p, (a,)). t(q, (a, b)). t(r, (a)). out(P) :- t(P, (_,)). out(B) :- t(_, T), T = (_, B).",
       {"b", "p"}},
      {"w(a, 2). w(b, 2). out(N) :- N = #count{W : w(_, W)}. out(N) :- #sum{W, K : w(K, W)} = N.",
       {"1", "4"}},
      {"n(3; 7). out(N) :- N = #min{X : n(X)}. out(N) :- N = #max{X : n(X); 9}.", {"3", "9"}},
      {"n(1..3). out(a) :- 2 { n(X) : n(X) } 3. out(b) :- 3 < #count{X : n(X)}. out(c) :- not 4 { n(1); n(2) "
       "}.",
       {"a", "c"}},
      {"n(1..2). m(1..3). out(a) :- m(X) : n(X). out(b) :- n(X) : m(X); n(1).", {"a"}},
      {"out(a) :- (1, b) < (1, c), 9 < a, a < f(1). out(b) :- (2, a) <= (1, c).", {"a"}},
      {R"(out(a) :- b < "a". out(b) :- "a" < f(1). out(c) :- "a" <= a.)", {"a", "b"}},
      {"out(k). #const k = m + 1. k. out(k(m)) :- k. #const m = 2.", {"3", "k(2)"}},
      {"p(1). out(a) :- not p(1; 2). out(b) :- not p(1..2). out(c) :- not p(1 / 0). out(d) :- not p(1; 1).",
       {"a", "b"}},
      {"p(1, a). out(a) :- not p((1; 2), _). out(b) :- not 1 = 1..2. out(c) :- not 1 < a + 1.", {"a", "b"}},
      {"p(1). out(a) :- not #count{X : p(X)} = (1; 2). out(b) :- { p(1; 2) } = 1. out(c) :- { p(1..3) } > 1.",
       {"a", "b"}},
      {"p(1). q. out(a) :- p(1; 2) : q. out(b) :- not p(1..2) : q. out(c) :- p(2; 3) : q.", {"a", "b"}},
      {"p(a, 1). p(b, 2). p(c, 2). out(K) :- K = #count{X : p(X, N)}, N = #max{Y : p(_, Y)}.", {"2"}}};
  for (const auto& [program, expected] : cases) EXPECT_EQ(derived_by(program), expected) << program;
}

TEST(Asp, NamesWhatItCannotReadWithItsPlace) {
  const auto fails = [](const std::string& program, const char* message) {
    EXPECT_THAT([&] { derived_by(program); }, ThrowsMessage<InputError>(HasSubstr(message))) << program;
  };
  for (const char* program : {"{a; b}.", "1 {a} 1.", "a; b.", "a :- not b. b :- not a.", "a(@f(1)).",
                              ":~ a. [1]", "#script (python)\nx = '\n#end.", "#minimize{1 : a}."})
    fails(program, "python -m hotpack.popper");
  fails("a.\nb(é c).", "b.pl:2:5: syntax error: expected `)`, found c");
  fails("a.\nb", "found the end of the file");
  fails("a(\"b).", "b.pl:1:3: this quote is never closed");
  fails("#const a = 1.\n#const a = 2.", "b.pl:2:8: the constant a is defined twice");
  fails("#const a = f(b). #const b = a.", "is defined by itself");
  fails("a(99999999999).", "a number of 32 bits");
  fails("a.\n b(X) :- not c(X).", "b.pl:2:2: a variable of this statement gets no value");
  fails("n(0). n(X + 1) :- n(X).", "too many facts");
  fails("n(1..999999999).", "too many facts");
  fails("a(" + std::string(100'000, '('), "at most 2000 words and signs");
}

class Biases : public testing::Test {
 protected:
  // The rules, as text.
  Lines learn_with(const std::string& bias, const std::string& settings = "") {
    Engine engine = make_engine({.budget = {.inferences = 100'000}}, R"(
      parent(a, b). parent(b, c). parent(c, d). parent(d, e). parent(x, y). parent(y, z). parent(w, b).
      grand(a, c). grand(b, d). grand(c, e). grand(x, z).  old(a). old(x). old(b). old(c).
      nan(x, z). nan(c, e). nan(b, d). nan(a, c).  almost(a, c). almost(b, d). almost(c, e). almost(x, c).
      older(A, B) :- atom(A), atom(B), A @< B.  other(A, B) :- A \= B.  above(A, B) :- A > B.
      age(a, 9). age(b, 7). age(c, 5). age(d, 5).  endless(A) :- endless(A).)",
                                examples);
    warnings.clear();
    engine.on_warning([&](const std::string& warning) { warnings.push_back(warning); });
    engine.load_text(bias, "bias.pl");
    const Learned learned = engine.learn({.settings = settings, .method = Method::Rules});
    is_optimal = learned.is_optimal;
    return clauses_in(learned);
  }

  const std::string both = "head_pred(f, 2). body_pred(parent, 2). body_pred(grand, 2).\n";
  const std::string by_parents = "f(A, B) :- parent(A, C), parent(C, B)";
  std::string examples =
      "pos(f(a, c)). pos(f(b, d)). pos(f(x, z)). neg(f(a, b)). neg(f(a, d)). neg(f(x, c)). neg(f(c, a)). "
      "neg(f(b, z)).";
  Lines warnings;
  bool is_optimal = false;
};

TEST_F(Biases, GiveTheSmallestProgramAndSaySo) {
  EXPECT_THAT(learn_with(both), ElementsAre("f(A, B) :- grand(A, B)"));
  EXPECT_TRUE(is_optimal);
  EXPECT_THAT(warnings, IsEmpty());
}

TEST_F(Biases, HonourConstraintsOfEachKind) {
  for (const char* constraint :
       {":- body_literal(_, grand, _, _).", "bad_body(grand, Vars) :- vars(_, Vars).",
        "banned(grand). :- banned(P), clause(C), #count{V : body_literal(C, P, _, V)} > 0.",
        ":- not body_literal(0, parent, 2, (0, _)). :- body_literal(_, grand, _, (0, _)).",
        "type((f; parent), (p, p)). type(grand, (p, other)). :- var_type(_, _, other).",
        ("bad_body(grand, Vars) :- head_literal(_, _, _, Vars). :- body_literal(_, grand, _, (_, V)), V != "
         "1. "
         ":- body_literal(_, grand, _, (V, _)), V != 0."),
        ":- max_body(10), max_vars(6), max_clauses(1), body_literal(_, grand, _, _).",
        ":- size(2). :- singleton(_). :- body_literal(_, _, _, (A, B)), A > 1, A < B."}) {
    EXPECT_THAT(learn_with(both + constraint), ElementsAre(by_parents)) << constraint;
    EXPECT_TRUE(is_optimal);
  }
  // This literal changes nothing about what the rule covers.
  EXPECT_THAT(learn_with(both + "body_pred(old, 1). :- clause(C), not body_literal(C, old, _, _)."),
              ElementsAre(AllOf(HasSubstr("grand(A, B)"), HasSubstr("old(A)"))));
}

TEST_F(Biases, LeaveOutACopyOfATableOnlyIfNothingTellsThemApart) {
  const std::string bias = "head_pred(f, 2). body_pred((almost; grand; nan), 2). ";
  EXPECT_THAT(learn_with(bias), ElementsAre("f(A, B) :- grand(A, B)"));
  for (const char* difference :
       {":- body_literal(_, grand, _, _).", "bad_body(grand, Vars) :- vars(_, Vars).",
        "type((f; almost; nan), (p, p)). type(grand, (p, other)).",
        "direction((f; almost; nan), (in, out)). direction(grand, (in, in))."}) {
    EXPECT_THAT(learn_with(bias + difference), ElementsAre("f(A, B) :- nan(A, B)")) << difference;
    EXPECT_TRUE(is_optimal);
  }
}

TEST_F(Biases, WithManyCopiesOfATableNeedNoMoreQueries) {
  const auto queries_with = [&](const std::string& tables) {
    Engine engine =
        make_engine({}, "e(a, b). e(b, c). e(c, d). g(c, d). g(a, b). g(b, c). h(b, c). h(c, d). h(a, b).",
                    "pos(f(a, d)). neg(f(a, b)). neg(f(a, c)). neg(f(b, d)). neg(f(d, a)).");
    engine.load_text("head_pred(f, 2). body_pred(" + tables + ", 2).", "bias.pl");
    std::size_t queries = 0;
    engine.learn({.on_batch = [&](const Batch& batch) { queries += batch.size(); }, .method = Method::Rules});
    return queries;
  };
  EXPECT_GT(queries_with("e"), 0U);
  EXPECT_EQ(queries_with("(e; g; h)"), queries_with("e"));
}

TEST_F(Biases, HaveLimitsThatSettingsOverrule) {
  const std::string bias = "head_pred(f, 2). body_pred(parent, 2). max_body(1).";
  EXPECT_THAT(learn_with(bias), IsEmpty());
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("learn with --noisy")));
  EXPECT_THAT(learn_with(bias, "max_body(2)."), ElementsAre(by_parents));
  EXPECT_THAT(learn_with(bias, "max_body(2). max_vars(2)."), IsEmpty());
}

TEST_F(Biases, SeeTheLimitsThatHold) {
  const std::string bias =
      "head_pred(f, 2). body_pred(parent, 2). body_pred(grand, 2) :- max_vars(N), N > 4. ";
  EXPECT_THAT(learn_with(bias), ElementsAre("f(A, B) :- grand(A, B)"));
  EXPECT_THAT(learn_with(bias + "max_vars(5).", "max_vars(3)."), ElementsAre(by_parents));
  EXPECT_THAT(learn_with(bias + "max_vars(N - 7) :- max_body(N)."), ElementsAre(by_parents));
  EXPECT_THAT(warnings, IsEmpty());
}

TEST_F(Biases, BindInputsBeforeTheyAreUsed) {
  examples =
      "pos(f(a, c)). pos(f(b, e)). pos(f(x, z)). neg(f(a, b)). neg(f(c, d)). neg(f(d, a)). neg(f(x, d)). "
      "neg(f(b, c)).";
  EXPECT_THAT(learn_with("head_pred(f, 2). body_pred((older; parent), 2). direction((f; older), (in, in)). "
                         "direction(parent, (in, out))."),
              ElementsAre("f(A, B) :- parent(A, C), older(C, B)"));
}

// Each fails or stops while an argument is unbound.
TEST_F(Biases, FindTestsThatHaveNoDirection) {
  examples = "pos(f(a, b)). pos(f(b, d)). pos(f(a, c)). neg(f(c, d)). neg(f(a, a)).";
  for (const std::string test : {"other", "above"}) {
    EXPECT_THAT(learn_with("head_pred(f, 2). body_pred(age, 2). max_body(3). body_pred(" + test +
                           ", 2). "
                           "type(f, (p, p)). type(age, (p, n)). type((other; above), (n, n))."),
                ElementsAre(HasSubstr("age(A, C), age(B, D), " + test)));
    EXPECT_TRUE(is_optimal);
  }
}

TEST_F(Biases, MakeLiteralsOfConstants) {
  examples = "pos(f(a, c)). pos(f(x, c)). neg(f(a, b)). neg(f(d, c)). neg(f(x, z)).";
  EXPECT_THAT(learn_with("head_pred(f, 2). constant(c, person). constant(old, person)."),
              ElementsAre(AllOf(HasSubstr("old(A)"), HasSubstr("B = c"))));
  EXPECT_THAT(
      learn_with("head_pred(f, 2). constant(old, person). body_pred(C, 1) :- constant(C, _). non_datalog.",
                 "noisy(true)."),
      IsEmpty());
  EXPECT_THAT(warnings, IsEmpty());
}

TEST_F(Biases, GiveRecursionWithAsManyBasesAsAreNeeded) {
  examples =
      "pos(f(a, b)). pos(f(a, e)). pos(f(b, e)). pos(f(a, d)). pos(f(x, z)). neg(f(b, a)). neg(f(a, z)). "
      "neg(f(x, e)). neg(f(c, c)).";
  EXPECT_THAT(learn_with("head_pred(f, 2). body_pred(parent, 2). enable_recursion."),
              ElementsAre("f(A, B) :- parent(A, B)", HasSubstr(", f(")));
  EXPECT_TRUE(is_optimal);
  EXPECT_THAT(learn_with("head_pred(f, 2). body_pred(parent, 2). enable_recursion. max_clauses(1)."),
              testing::SizeIs(4));
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("max_clauses does not limit the rules of the result")));
}

TEST(DefaultBias, JoinsRecursiveRulesAsPopperDoes) {
  const auto learn_with = [](const std::string& more) {
    Engine engine = make_engine(
        {},
        "mum(a, b). dad(b, c). mum(c, d). mum(d, e). dad(e, f). dad(f, g). mum(g, h). dad(h, i). last(i).",
        "pos(f(a)). pos(f(b)). pos(f(d)). pos(f(e)). pos(f(h)). pos(f(i)). neg(f(x)).");
    engine.load_text(
        "head_pred(f, 1). body_pred((mum; dad), 2). body_pred(last, 1). enable_recursion. max_body(2). "
        ":- body_literal(0, P, _, _), P != last. " +
            more,
        "bias.pl");
    return clauses_in(engine.learn({.method = Method::Rules}));
  };
  const auto both =
      testing::UnorderedElementsAre("f(A) :- last(A)", "f(A) :- mum(A, B), f(B)", "f(A) :- dad(A, B), f(B)");
  EXPECT_THAT(learn_with(""), both);
  EXPECT_THAT(learn_with("max_clauses(3)."), both);
  EXPECT_THAT(learn_with("max_clauses(2)."), both);
  EXPECT_THAT(learn_with("max_clauses(3). :- clause(2)."), both);
  EXPECT_THAT(learn_with(":- body_literal(1, mum, _, _)."), testing::Each(testing::Not(HasSubstr("mum"))));
}

TEST_F(Biases, WithRecursionLeaveQueriesForRulesWithoutIt) {
  examples =
      "pos(f(a, d)). pos(f(b, e)). pos(f(w, d)). neg(f(a, c)). neg(f(a, e)). neg(f(x, d)). neg(f(w, c)). "
      "neg(f(w, e)).";
  EXPECT_THAT(
      learn_with("head_pred(f, 2). body_pred((parent; age), 2). enable_recursion.", "max_queries(60)."),
      ElementsAre(testing::MatchesRegex("f.A, B. :- (parent[^p]*){3}")));
  EXPECT_FALSE(is_optimal);
}

TEST_F(Biases, ClaimNothingOnceABudgetHasRunOut) {
  examples =
      "pos(f(a, b)). pos(f(a, e)). pos(f(b, e)). pos(f(a, d)). neg(f(b, a)). neg(f(a, z)). neg(f(x, e)).";
  const std::string bias = "head_pred(f, 2). body_pred(parent, 2). enable_recursion. ";
  const Lines without = learn_with(bias);
  EXPECT_TRUE(is_optimal);
  // Each constraint leaves the predicate to one of the two searches.
  for (const char* clause : {"0", "1"}) {
    EXPECT_EQ(learn_with(bias + "body_pred(endless, 1). :- body_literal(" + clause + ", endless, _, _)."),
              without);
    EXPECT_FALSE(is_optimal) << clause;
  }
}

TEST_F(Biases, NameWhatIsNotHonouredAndThenClaimNothing) {
  for (const char* extra :
       {"enable_pi.", "magic_value_type(p).", "numerical_pred(geq, 2). :- numerical_pred(grand, _).",
        "enable_what_is_yet_to_come.", "functional(parent, 2).", ":- of_some_fork(f, 2)."}) {
    EXPECT_THAT(learn_with(both + extra), ElementsAre("f(A, B) :- grand(A, B)"));
    EXPECT_THAT(warnings, ElementsAre(HasSubstr("bias.pl:2:1: warning: "))) << extra;
    EXPECT_FALSE(is_optimal);
  }
  learn_with(both, "noise(3). max_vars(3).");
  EXPECT_THAT(warnings, ElementsAre("warning: not used for rules with Popper's bias: noise"));
  learn_with(both + "direction((f; prent; grand), (in, out)).");
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("bias.pl:1:18: warning: parent/2 has no direction")));
  EXPECT_FALSE(is_optimal);
  // Popper passes over these too.
  learn_with(both + "body_pred(uncle, 2). allow_singletons. type((f; parent; grand; aunt), (p, p)).");
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("does not define uncle/2")));
  EXPECT_TRUE(is_optimal);
}

TEST_F(Biases, ThatCannotServeAreRefusedWithTheirPlace) {
  const auto fails = [&](const std::string& bias, const char* message) {
    EXPECT_THAT([&] { learn_with(bias); }, ThrowsMessage<InputError>(HasSubstr(message))) << bias;
  };
  fails("body_pred(old, 1).\nhead_pred(g, 1).",
        "bias.pl:2:1: this is g/1, but the examples are of the form f(A, B)");
  fails("% head_pred\nbody_pred(old, 1).", "has no head_pred/2");
  fails("head_pred(f, 2). body_pred(uncle, 2).", "no rule can be made");
  fails(both + "head_pred(g, 2).", "bias.pl:2:1: a bias may have only one");
  fails(both + "max_vars(16).", "bias.pl:2:1: max_vars may be at most 15");
  fails(both + "max_body(many).", "bias.pl:2:1: expected an integer");
  fails(both + "direction(f, (in, up)).", "bias.pl:2:1: expected in or out, found up");
  fails(both + "direction((parent; grand), (in, out)).", "bias.pl:1:1: f/2 has no direction");
  fails(both + "type((f; parent), (p, p)).", "bias.pl:1:40: grand/2 has no type");
  fails(both + "type(f, (p,)).", "bias.pl:2:1: this type does not fit f/2");
  fails(both + "direction(f, (in, out)).\ndirection(f, (in, in)).",
        "bias.pl:3:1: f/2 may have only one direction");
  fails(both + ":- multiclause(f, 2).", "bias.pl:2:1: hotpack cannot honour Popper's own multiclause/2");
  fails(both + "body_pred(1, x).", "expected a name and an arity");
  fails(both + "body_literal(0, grand, 2, (0, 1)).", "Popper's own body_literal/4");
  fails(both + ":- head_pred(f, _).", "rules out every program");
}

}  // namespace
}  // namespace hotpack::tests
