// Maps the literals of one clause onto those of another, as a constraint problem.
//
// Each literal has its candidates: the literals that it matches by itself. A candidate goes when it gives a
// variable a value that another literal no longer can. That alone decides chains and trees, on which
// backtracking takes exponential time. What is left is searched, each independent group of literals by
// itself.
#pragma once

#include "runtime/subsume/flat_clause.hpp"

namespace hotpack::runtime::subsume {

// All its functions throw Error when they have taken too many steps together.
class Matcher {
 public:
  // The clauses have the same Symbols, and must outlive it.
  Matcher(const FlatClause& general, const FlatClause& specific);

  // Whether there is any mapping.
  bool is_possible();
  // If there is a mapping onto the literals for which `is_allowed` holds: the place of each literal's image.
  std::optional<std::vector<std::uint32_t>> find(const std::function<bool(std::uint32_t)>& is_allowed);
  // Whether any mapping could give this literal a choice.
  bool has_choice(std::size_t literal) const { return literals_[literal].live > 1; }

 private:
  using Places = std::vector<std::uint32_t>;

  struct Literal {
    absl::InlinedVector<std::uint32_t, 4> variables;
    // Where each candidate starts in `cells_`: the place of its image, and the ids of the variables' values.
    // The first `live` of them are still possible.
    absl::InlinedVector<std::uint32_t, 4> candidates;
    std::uint32_t live = 0;
    bool is_queued = false;
    std::uint64_t seen = 0;
  };
  struct Use {
    std::uint32_t literal;
    // Within a candidate.
    std::uint32_t cell;
  };

  void add_literal(Subterm pattern);
  std::uint32_t id_of(Subterm value);
  void spend(std::size_t steps);

  // Returns whether any candidate is left.
  template <typename Passes>
  bool keep_if(std::uint32_t literal, Passes passes);
  bool propagate();
  bool spread(const Literal& literal, std::uint32_t variable);
  void undo(std::size_t trail_size);

  bool solve(const Places& literals);
  bool solve_group(const Places& group);
  Places group_of(std::uint32_t first, std::uint64_t stamp);

  struct SubtermTraits {
    std::size_t operator()(Subterm term) const;
    bool operator()(Subterm left, Subterm right) const { return std::ranges::equal(left, right); }
  };

  const FlatClause& specific_;
  std::vector<Literal> literals_;
  std::vector<absl::InlinedVector<Use, 4>> uses_;
  std::vector<std::uint32_t> cells_;
  // Equal subterms of the specific clause have one id, which is the place of the first that was met.
  HashMap<Subterm, std::uint32_t, SubtermTraits, SubtermTraits> ids_;
  // By id, and by variable.
  std::vector<std::uint64_t> value_stamps_;
  std::vector<std::uint64_t> variable_stamps_;
  std::uint64_t stamp_ = 0;
  Places queue_;
  // Literals, with the `live` that they had.
  std::vector<std::pair<std::uint32_t, std::uint32_t>> trail_;
  std::uint64_t steps_ = 0;
  bool is_consistent_ = true;
};

}  // namespace hotpack::runtime::subsume
