// Top-down induction of first-order decision trees (Blockeel and De Raedt, 1998).
#pragma once

#include "runtime/learn/data/time_limit.hpp"
#include "runtime/learn/data/undecided_tally.hpp"
#include "runtime/learn/search/refiner.hpp"

namespace hotpack::learn {

// Pruned. `on_progress` is told the share of the examples that have reached a leaf. Once the time is up, each
// node is one.
Tree grow_tree(KnowledgeBase& knowledge, const Settings& settings, const Dataset& data, Refiner& refiner,
               const ExampleList& examples, TimeLimit& limit, const ProgressHandler& on_progress,
               UndecidedTally& undecided);

}  // namespace hotpack::learn
