// A fixture for tests that load files: an engine, its warnings, and a folder for the files.
#pragma once

#include <gtest/gtest.h>

#include "tests/support/engines.hpp"
#include "tests/support/files.hpp"

namespace hotpack::tests {

class Loading : public testing::Test {
 protected:
  Loading() { restart({}); }

  void restart(const Options& options) {
    engine = Engine(options);
    warnings.clear();
    engine.on_warning([this](const std::string& message) { warnings.push_back(message); });
  }
  void load(const std::string& name, std::string_view bytes) { engine.load(folder.write(name, bytes)); }
  bool holds(std::string_view goal) { return engine.prove(goal).result == Proof::Result::Succeeded; }
  auto refusal(const std::string& name, std::string_view bytes) {
    return [=, this] { load(name, bytes); };
  }

  TemporaryFolder folder;
  Engine engine;
  Lines warnings;
};

}  // namespace hotpack::tests
