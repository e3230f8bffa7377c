// Answers a small join by plain backtracking, with nothing compiled and nothing allocated.
//
// Most of a learner's single queries are decided after a few rows, in less time than any other plan takes to
// start. A probe may look at only so many, and then leaves the query to those.
#pragma once

#include "hotpack/coverage.hpp"
#include "runtime/cover/joins/join.hpp"

namespace hotpack::runtime::joins {

class Probe {
 public:
  struct Request {
    const Join& join;
    std::span<const ExampleNumber> examples;
    // A bit for each of them. They must be zeros, and stay so if it gives up.
    Word* covered;
    // It stops once it has covered this many. 0 is never.
    std::size_t enough;
    // If so, it stops at any example that is covered, and may reach the examples from the tables.
    bool takes_any;
    std::int64_t most_rows;
  };

  Probe(Dictionary& dictionary, Allowance& allowance) : dictionary_(dictionary), allowance_(allowance) {}

  // Returns whether it has the answers. Throws JoinAbandoned.
  bool run(const Request& request);

 private:
  // Bit N stands for variable N.
  using Variables = Word;
  static constexpr Variables kSolved = Word{1} << 63;
  static constexpr std::size_t kMaxGoals = 24;
  static constexpr std::size_t kMaxCells = 128;
  static constexpr std::size_t kMaxKeys = 3;

  // A column, and the variable or constant that goes with it.
  struct Operand {
    const Id* column;
    Id* value;
  };

  struct Step {
    const Grouping* groups;
    std::array<const Id*, kMaxKeys> keys;
    // One key is looked up as it is, and several by their hash.
    std::size_t key_count;
    // A row's loads come before its checks.
    const Operand* loads;
    const Operand* checks;
    const Operand* end;
    Variables inputs;
    Variables outputs;
    bool is_negated;
    bool is_head;
  };

  static bool can_take(const Join& join);
  void plan(const Request& request);
  void add_step(const Goal& goal, bool is_head, Variables bound, Variables shared);
  static Word choose_keys(Step& step, Relation& relation, const std::array<Id*, 64>& known, Word columns);
  Id* constant(const Test& test);

  static bool enter(const Step& step, Row row);
  Variables solve(const Step* step);
  bool is_asked_about(Row example);
  void cover_in_order(const Request& request);

  Dictionary& dictionary_;
  Allowance& allowance_;
  std::array<Step, kMaxGoals> steps_{};
  Step* end_ = nullptr;
  std::array<Operand, kMaxCells> operands_{};
  Operand* next_operand_ = nullptr;
  // Of the variables, and after them of the constants.
  std::array<Id, 64 + kMaxCells> values_{};
  Id* next_constant_ = nullptr;
  std::int64_t rows_left_ = 0;
  std::span<const ExampleNumber> examples_;
  // Among those, of the example that a head has matched last.
  std::size_t place_ = 0;
};

}  // namespace hotpack::runtime::joins
