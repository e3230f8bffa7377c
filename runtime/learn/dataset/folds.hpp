// Folds for cross-validation, such that no model is tested on what it has seen or could not yet know.
#pragma once

#include "runtime/learn/dataset/dataset.hpp"

namespace hotpack::learn {

struct Fold {
  ExampleList training;
  ExampleList test;
};

struct Folds {
  std::vector<Fold> folds;
  bool go_forward;
};

// Each group stays whole. The folds have about the same size and mix of classes, or of low and high values.
// The same seed gives the same folds on every machine.
std::vector<Fold> stratified_folds(std::vector<ExampleList> groups, const Dataset& data, std::size_t count,
                                   std::uint32_t seed);

// If the examples have more moments than `count`, those are parted into one more span than that, and each but
// the first is tested after learning from those before it. Otherwise examples with the same keys are a group.
// Throws Error if there are too few.
Folds make_folds(const KnowledgeBase& knowledge, const Dataset& data, std::size_t count, std::uint32_t seed);

// As Dataset::weight_of, but with a third of the examples between them, the earlier of two counts half as
// much. Empty unless they have several moments.
std::vector<double> weights_by_recency(const KnowledgeBase& knowledge, const Dataset& data);

// About a fifth of the examples, on which a learner may try what it has learnt from the others: the latest,
// or else whole groups as in folds. Empty if those would be too few to tell anything, or too many to spare.
ExampleList examples_to_hold_out(const KnowledgeBase& knowledge, const Dataset& data, std::uint32_t seed);

}  // namespace hotpack::learn
