// Top-down induction of first-order decision trees (Blockeel and De Raedt, 1998).
#pragma once

#include "runtime/learn/data/undecided_tally.hpp"
#include "runtime/learn/language/candidates.hpp"

namespace hotpack::learn {

class Grower {
 public:
  // `work` is the examples of all the trees to come, by which progress is measured.
  Grower(KnowledgeBase& knowledge, const Settings& settings, const Dataset& data, const LearnOptions& options,
         std::size_t work, UndecidedTally& undecided)
      : knowledge_(knowledge),
        settings_(settings),
        data_(data),
        options_(options),
        work_(work),
        undecided_(undecided) {}

  // Pruned.
  Tree grow(const Language& language, const ExampleList& examples);

 private:
  struct Split {
    Candidate test;
    ExampleList yes;
  };

  void add_subtree(const Context& context, const ExampleList& examples, std::size_t depth);
  bool is_settled(const Tree::Node& node) const;
  std::optional<Split> best_split(const Context& context, const ExampleList& examples,
                                  const Tree::Node& node);
  void report_progress() const;

  KnowledgeBase& knowledge_;
  const Settings& settings_;
  const Dataset& data_;
  const LearnOptions& options_;
  std::size_t work_;
  UndecidedTally& undecided_;
  // The examples that have reached a leaf.
  std::size_t done_ = 0;
  Language language_;
  std::vector<Tree::Node> nodes_;
};

}  // namespace hotpack::learn
