// Seeded databases and packs that mix everything the compilers treat differently, and their shrinking.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

namespace hotpack::tests {

struct RandomCase {
  struct Clause {
    std::string text;
    // The block that it stands in, or 0. They come in this order.
    std::size_t model = 0;
  };
  struct Query {
    // For model blocks, e(E) means that the block's key/1 binds E.
    std::string head;
    std::vector<std::string> goals;

    // Those from `first` up to `last`; `true` if there are none.
    std::string conjunction(std::size_t first = 0, std::size_t last = SIZE_MAX) const;
  };

  // They are e(1), e(2) and so on, or as many model blocks.
  std::size_t examples = 0;
  bool in_models = false;
  std::vector<Clause> clauses = {};
  std::vector<Query> queries = {};
  // If there are any, the examples are the first of these instead.
  std::vector<std::string> terms = {};
  // Goals that stand before the clauses, and that shrinking leaves. With any, only SWI-Prolog can be asked,
  // and no predicate may have clauses both inside and outside the blocks.
  std::vector<std::string> directives = {};
  // The value of that flag.
  std::string unknown = "fail";

  std::string program_text() const;
  std::string example_text() const;
  // With its first `goals` goals only.
  std::string query_text(const Query& query, std::size_t goals = SIZE_MAX) const;
  std::string query_text() const;
};

RandomCase random_case(std::uint32_t seed, std::size_t examples);
// One whose weight is in its rules: recursive, with patterns in their heads, cuts and arithmetic.
RandomCase random_rules(std::uint32_t seed, std::size_t examples);
// One whose predicates are large enough for indexes on demand: static and asserted, with nested arguments.
RandomCase random_lookups(std::uint32_t seed, std::size_t examples);
// One of tables, and of queries that are mostly joins.
RandomCase random_joins(std::uint32_t seed, std::size_t examples);
// One with dif, freeze, when and clpfd. No goal raises an error.
RandomCase random_constraints(std::uint32_t seed, std::size_t examples);
// One of tabled rules over cyclic graphs. No goal raises an error, or sees the order of a table's answers.
RandomCase random_tabling(std::uint32_t seed, std::size_t examples);
// One of modules, whose files last until the next is made. No goal raises an error.
RandomCase random_modules(std::uint32_t seed, std::size_t examples);
// One of events in time, with queries value(e(Key, Moment), V). The first key has `long_past` more rows.
RandomCase random_aggregates(std::uint32_t seed, std::size_t examples, std::size_t long_past = 0);

// A case that still fails, and no longer does without its last example, or any clause, query or goal.
RandomCase shrink(RandomCase failing, const std::function<bool(const RandomCase&)>& fails);

}  // namespace hotpack::tests
