// From an engine's data and settings to a tree and its scores. All of learn/ uses the public interface only.
#pragma once

#include "runtime/learn/settings.hpp"

namespace hotpack::learn {

// See Engine::learn.
Learned learn(Engine& engine, const LearnOptions& options, const Warn& warn);

}  // namespace hotpack::learn
