// Learning to predict links, and applying what was learnt.
#pragma once

#include "hotpack/links.hpp"
#include "runtime/learn/settings/settings.hpp"

namespace hotpack::learn {

inline constexpr Purpose kLinks{"links", kForLinks};

// All three throw Error if the engine has no graph.
LearnedLinks learn_links(Evaluator& engine, const LinkOptions& options, const Warn& warn);
// These two are as Engine's.
std::vector<std::vector<LinkAnswer>> predict_links(Evaluator& engine, const LinkModel& model,
                                                   std::span<const LinkQuestion> questions, std::size_t top,
                                                   const Warn& warn);
std::vector<LinkExplanation> explain_link(Evaluator& engine, const LinkModel& model, const Triple& triple,
                                          const Warn& warn);

}  // namespace hotpack::learn
