// The bottom clause of an example: all that Aleph's modes let a clause say about it. Equal values of one
// type have become one variable. As a bound on refinement, it lets a clause have only some of its literals.
#pragma once

#include "runtime/learn/bias/bias.hpp"
#include "runtime/learn/evaluate/progress.hpp"

namespace hotpack::learn {

struct BottomClause {
  using Numbers = absl::InlinedVector<std::uint32_t, 4>;
  // The places of a clause's literals here, from that of the head.
  using Path = absl::InlinedVector<std::uint32_t, 6>;
  static constexpr std::size_t kFar = SIZE_MAX / 2;

  struct Literal {
    TermId goal = 0;
    // Variables. The example gives the head's outputs, and the body must find the head's inputs.
    Numbers inputs = {};
    Numbers outputs = {};
    bool is_recursive = false;
    // How many more goals a clause needs at least after this one, to reach an output of the head.
    std::size_t distance = kFar;
  };

  Clause clause_of(const Path& path) const;
  bool has_inputs_of(const Path& path, std::uint32_t place) const;
  // Ascending: the literals that take an output of the path's last one, and have all their inputs.
  std::vector<std::uint32_t> refine(const Path& path) const;

  // The head is the first. Model blocks have none, and there it is `_`.
  std::vector<Literal> literals;
  // By variable: the goals that take it as an input.
  std::vector<std::vector<std::uint32_t>> takers;
};

// A recursive mode takes its solutions from the other `positives`.
BottomClause saturate(const Problem& problem, const Bias& bias, const ExampleList& positives,
                      ExampleNumber seed, Progress& progress);

}  // namespace hotpack::learn
