// Divides a pack into native units, and describes each by its shape.
//
// A unit is a branch with, inlined, the subtree that most of its members have in common, if that is
// small. The other members' branches are outlined: they are called, and start units of their own.
// A branch that calls its goal is never inlined, and inlines nothing: see call_shapes.hpp.
#pragma once

#include "cfjit/copy/pack_copy.hpp"
#include "cfjit/shapes/shape.hpp"

namespace hotpack::cfjit {

struct Unit {
  Shape shape;
  TermNumbers terms;
};

class Units {
 public:
  // LLVM's time grows faster than the function. A fold runs every step for every row, and so repays more.
  static constexpr std::uint32_t kMaxSteps = 8;
  static constexpr std::uint32_t kMaxStepsOfFold = 24;

  // Sets the form of each node.
  explicit Units(PackCopy& copy);

  std::uint32_t root_of(std::uint32_t branch) const;
  // For a root that is no call.
  Unit describe(std::uint32_t root) const;

  // Visits the branches whose work the unit does.
  template <typename Visit>
  void for_each_branch(std::uint32_t root, Visit visit) const {
    visit(root);
    const PlanBranch& branch = plan_.branches[root];
    for (std::uint32_t node = branch.first_member; node < branch.first_member + branch.member_count; ++node) {
      if (copy_.nodes[node].form != wam::NodeForm::Inlined) continue;
      for (std::uint32_t child = 0; child < plan_.nodes[node].branch_count; ++child) {
        for_each_branch(plan_.nodes[node].first_branch + child, visit);
      }
    }
  }

 private:
  struct Summary {
    std::uint32_t steps = 1;
    // A member whose form is Inlined.
    std::uint32_t pattern = kNone;
    bool has_leaves = false;
    bool has_outlined = false;
  };

  void summarise(std::uint32_t index);
  // The steps that inlining a member would add; 0 if it cannot be inlined.
  std::uint32_t steps_below(std::uint32_t node, const PlanBranch& parent) const;
  bool alike_nodes(std::uint32_t left, std::uint32_t right) const;
  bool alike_branches(std::uint32_t left, std::uint32_t right) const;
  void add_steps(std::uint32_t index, Unit& unit) const;

  PackCopy& copy_;
  const PackPlan& plan_;
  std::vector<Summary> summaries_;
};

}  // namespace hotpack::cfjit
