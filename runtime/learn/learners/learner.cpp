#include "runtime/learn/learners/learner.hpp"

#include "runtime/learn/features/feature_search.hpp"

namespace hotpack::learn {

Bias Task::bias_with_features() const {
  Bias wider = bias;
  if (has_features())
    progress.allows(
        [&] { add_feature_modes({*this, data, bias, Method::Boost, seed, progress, false}, wider); });
  return wider;
}

}  // namespace hotpack::learn
