// Every setting of every learner, declared once. This gives its field in Settings, its parsing and checks,
// the warning that a method does not use it, `hotpack settings`, the manual's page and Python's keywords.
#pragma once

#include "runtime/learn/settings/values.hpp"

namespace hotpack::learn {

// A learner names the groups of settings that it reads.
using Groups = std::uint32_t;
inline constexpr Groups kForAll = ~Groups{0};
inline constexpr Groups kForTilde = 1 << 0;
inline constexpr Groups kForForests = 1 << 1;
inline constexpr Groups kForBoosting = 1 << 2;
inline constexpr Groups kForCovering = 1 << 3;
inline constexpr Groups kForOptimal = 1 << 4;
inline constexpr Groups kForFrequent = 1 << 5;
inline constexpr Groups kForLinks = 1 << 6;
inline constexpr Groups kForEnsembles = kForForests | kForBoosting;
inline constexpr Groups kForTrees = kForTilde | kForEnsembles;
inline constexpr Groups kForRules = kForCovering | kForOptimal;

// In the order of their words in the table.
enum class TildeMode : std::uint8_t { Classify, Regression };
enum class Discretization : std::uint8_t { Entropy, EqualFrequency };
enum class Heuristic : std::uint8_t { GainRatio, Gain };
enum class Pruning : std::uint8_t { C45, Safe, None };
enum class ClassWeight : std::uint8_t { None, Balanced };
enum class Loss : std::uint8_t { Squared, Absolute };
enum class EvalFn : std::uint8_t {
  Coverage,
  Compression,
  Accuracy,
  Laplace,
  MEstimate,
  Wracc,
  Entropy,
  Gini,
  User
};
enum class SearchOrder : std::uint8_t { BreadthFirst, DepthFirst, BestFirst };

// X(groups, name, kind of value, default, meaning). Without a default, the field is an optional.
// clang-format off
#define HOTPACK_SETTINGS(X) \
  X(kForAll, predict, AnyTerm{"p(+key, -class)"}, "", "The examples' predicate, and which argument to predict.") \
  X(kForAll, warmode_key, AnyTerm{"p(-key)"}, "", "The predicate of examples that have no class.") \
  X(kForAll, dependent, AnyTerm{"2"}, "", "The argument of the examples that is their class.") \
  X(kForAll, classes, AnyTerm{"[pos, neg]"}, "", "The classes, in order.") \
  X(kForAll, tilde_mode, OneOf<TildeMode>{"classify|classification regression"}, "", \
    "What to predict; by default, as the labels suggest.") \
  X(kForAll, euclid, AnyTerm{"euclid(p(X), X)"}, "", "The number to predict in a model block.") \
  X(kForAll, root, AnyTerm{"p(K, X)"}, "", "Goals that every test may build on.") \
  X(kForAll, time_limit, (Number{0, kInfinite}), "", "Seconds for each search: 600 for rules, else no limit.") \
  X(kForAll, typed_language, kFlag, "false", "Whether `type/1` counts.") \
  X(kForAll, table_tests, kFlag, "false", "Whether tests follow the schema, along `table_join/3`.") \
  X(kForAll, max_lookahead, Count{0}, "1", "How many lookaheads one test may take.") \
  X(kForAll, exhaustive_lookahead, Count{0}, "0", "As that, and every mode looks ahead from its new variables.") \
  X(kForAll, discretization, (OneOf<Discretization>{"entropy equal_freq", true}), "entropy", \
    "Whether thresholds part the classes, or equal shares.") \
  X(kForAll, thresholds, Count{1}, "10", "For each number. ACE writes `discretization(bounds(10))`.") \
  X(kForAll, aleph_depth, bound_from(1), "inf", "The depth of a proof. It is Aleph's `depth`, and 10 for its files.") \
  X(kForTrees | kForCovering, max_features, Count{0}, "", "The most features that the search in tables may give: " \
    "200 for an ensemble, else 20. With 0, tests only ask whether rows exist.") \
  X(kForTrees, sample_weight, AnyTerm{"weight"}, "", "The examples' column that says how much each counts.") \
  X(kForTrees, minimal_cases, Count{0}, "", "The fewest examples in a branch: 2, or 1 in a forest. An ensemble " \
    "with more tests than examples asks for one in 40, up to 5. On features it is one in 100, up to 20; in a forest, one in 1,000.") \
  X(kForTrees, max_depth, bound_from(0), "", "The most tests on a path: 8 in boosting, else 1,000.") \
  X(kForTilde, heuristic, (OneOf<Heuristic>{"gainratio|eucl|variance gain", true}), "gainratio", \
    "How tests are compared. Regression reduces the squared error.") \
  X(kForTilde, accuracy, kFraction, "1", "A node whose majority is this large is a leaf.") \
  X(kForTilde, pruning, (OneOf<Pruning>{"c45 safe none", true}), "c45", \
    "`safe` removes only tests that change no prediction.") \
  X(kForTilde, confidence_level, kFraction, "0.25", "Of C4.5's pruning. Less prunes more.") \
  X(kForTilde, ftest, kFraction, "0.05", "The significance that a regression test needs.") \
  X(kForEnsembles, trees, Count{1}, "", "How many trees: 500, or up to 2,000 where boosting stops early.") \
  X(kForEnsembles, class_weight, OneOf<ClassWeight>{"none balanced"}, "none", \
    "`balanced` lets a rare class count as much as any other.") \
  X(kForBoosting, learning_rate, kFraction, "0.025", "The share of each tree's correction that is applied.") \
  X(kForBoosting, loss, OneOf<Loss>{"squared absolute"}, "squared", "The error that regression minimises.") \
  X(kForBoosting, max_leaves, Count{2}, "", "Of a tree on features: from 6 to 63, as the examples grow.") \
  X(kForEnsembles | kForFrequent | kForLinks, max_length, Count{1}, "", "The most goals in a query: 10, or 3 for " \
    "features. For links, from 3 in a dense graph to 5 in a sparse one, and at most 8.") \
  X(kForLinks, max_paths, Count{1}, "", "The rules along paths for each relation and direction: 100, or more for " \
    "one that has much of the graph.") \
  X(kForFrequent, minfreq, kShare, "0.1", "The share of the examples that a frequent query covers.") \
  X(kForFrequent, warmr_maxdepth, Count{1}, "", "The most refinements in a frequent query.") \
  X(kForRules, noisy, kFlag, "false", "Whether size plus errors is to be least.") \
  X(kForRules, program_inferences, bound_from(1), "20000", "What a recursive program may spend on one example.") \
  X(kForCovering, i, bound_from(0), "2", "The layers of a bottom clause.") \
  X(kForCovering, clauselength, bound_from(1), "", "The most literals in a rule: 4 under Aleph's modes, else 6.") \
  X(kForCovering, nodes, bound_from(1), "5000", "The clauses tried under one bottom clause.") \
  X(kForCovering, noise, bound_from(0), "", "The negatives that a rule may cover: 0 under Aleph's modes, else any.") \
  X(kForCovering, minacc, kShare, "", "A rule's least accuracy: 0 under Aleph's modes or noise, else 0.6.") \
  X(kForCovering, minpos, bound_from(0), "", "A rule's fewest new positives: 1 under Aleph's modes, else 2.") \
  X(kForCovering, minposfrac, kShare, "0", "The same, as a share of those left.") \
  X(kForCovering, minscore, (Number{-kInfinite, kInfinite}), "-inf", "A rule's least score.") \
  X(kForCovering, evalfn, \
    (OneOf<EvalFn>{"coverage compression accuracy laplace mestimate|auto_m wracc entropy gini user", true}), \
    "coverage", "A rule's score. `user` calls `cost/3`.") \
  X(kForCovering, m, (Number{0, kInfinite}), "", "Of `mestimate`; by default, the root of the examples covered.") \
  X(kForCovering, language, bound_from(1), "inf", "How often a rule may have one predicate.") \
  X(kForCovering, newvars, bound_from(0), "inf", "The most variables beside the head's.") \
  X(kForCovering, search, (OneOf<SearchOrder>{"bf df heuristic", true}), "bf", "Breadth, depth or best first.") \
  X(kForCovering, openlist, bound_from(1), "", "The clauses kept to refine: all under Aleph's modes, else 8.") \
  X(kForCovering, samplesize, bound_from(0), "0", "The seeds drawn for each rule. 0 takes the next one.") \
  X(kForOptimal, max_vars, bound_from(1), "", "The variables of a rule, at most 15: the bias's, else 6.") \
  X(kForOptimal, max_body, bound_from(1), "", "The goals of a rule: the bias's, else 10.") \
  X(kForOptimal, max_clauses, bound_from(1), "", "The rules that constraints see at once: the bias's, else 2.") \
  X(kForEnsembles | kForOptimal | kForFrequent, max_queries, Count{1}, "", \
    "The queries to test. An ensemble takes 20 an example, from 60,000 to 200,000, or in tables up to 5,000 features. " \
    "Frequent queries may take 2,000,000. Under Popper's bias, those without a better program: 6,000,000; 600,000 once one fits; 200,000 if noisy.")
// clang-format on

}  // namespace hotpack::learn
