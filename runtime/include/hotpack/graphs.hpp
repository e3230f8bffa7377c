// Knowledge graphs: their triples, and the rules that hold in them. An engine's graph is the ground facts of
// all its predicates of two arguments, from whatever source.
#pragma once

#include "hotpack/options.hpp"
#include "hotpack/term.hpp"

namespace hotpack {

// The fact relation(subject, object), of atoms.
struct Triple {
  // In the place of the subject or the object, it makes the triple a question.
  static constexpr std::string_view kUnknown = "?";

  std::string subject;
  std::string relation;
  std::string object;

  auto operator<=>(const Triple&) const = default;
};

struct MiningOptions {
  // With the head: from 2 to 4.
  std::size_t max_atoms = 3;
  double min_head_coverage = 0.01;
  double min_pca = 0.1;
  std::size_t min_head_size = 100;
  // If relations are named, they are the only heads, whatever their size.
  std::vector<std::string> heads = {};
  ProgressHandler on_progress = {};
};

// Its head is on the variables 0 and 1. All its counts are of distinct values of that pair.
struct MinedRule {
  struct Goal {
    std::uint32_t relation;
    std::uint8_t subject;
    std::uint8_t object;
  };

  double head_coverage() const { return share(support, head_size); }
  double standard_confidence() const { return share(support, body_size); }
  double pca_confidence() const { return share(support, pca_body_size); }

  // Relations are places in MinedRules::relations.
  std::uint32_t head = 0;
  std::vector<Goal> body = {};
  // Whether the head's relation has at least as many distinct subjects as objects.
  bool is_subject_functional = true;
  std::uint64_t head_size = 0;
  std::uint64_t body_size = 0;
  // Both the head and the body hold.
  std::uint64_t support = 0;
  // The body holds, and the functional end has some fact of the head's relation.
  std::uint64_t pca_body_size = 0;

 private:
  static double share(std::uint64_t part, std::uint64_t whole) {
    return static_cast<double>(part) / static_cast<double>(whole);
  }
};

struct HOTPACK_API MinedRules {
  // As in "?a  parent  ?c  ?c  parent  ?b   => ?a  grandparent  ?b".
  std::string rule_text(const MinedRule& rule) const;
  // As in grandparent(A, B) :- parent(A, C), parent(C, B).
  Term clause(const MinedRule& rule) const;
  // AMIE's table, with tabs.
  std::string text() const;

  std::vector<std::string> relations;
  // By the name of their head, and then from the highest PCA confidence.
  std::vector<MinedRule> rules;
};

}  // namespace hotpack
