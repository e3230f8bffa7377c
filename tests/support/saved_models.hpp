// What a saved model predicts, by each way of applying it.
#pragma once

#include <fmt/core.h>
#include <gtest/gtest.h>

#include "tests/support/files.hpp"

namespace hotpack::tests {

// The model is the folder's m.pl. `examples` have commas between, and `classes` is a line for each.
inline void expect_saved_predictions(const TemporaryFolder& folder, const std::string& data,
                                     const std::string& examples, const std::string& classes,
                                     const std::string& options_of_run = "") {
  const std::string goal =
      fmt::format("forall(member(E, [{}]), (hotpack_predict(E, C), write(C), nl))", examples);
  for (const std::string& command :
       {fmt::format("hotpack run -g 'forall(member(E, [{}]), (print(E), write(.), nl))' > asked.pl && "
                    "hotpack predict {} --examples asked.pl --model m.pl | cut -f3",
                    examples, data),
        fmt::format("hotpack run {} m.pl {} -g '{}'", data, options_of_run, goal),
        fmt::format("LC_ALL=C.UTF-8 timeout 60 swipl -q -g '{}' -t halt {} m.pl", goal, data)}) {
    const CommandResult result = folder.run(command);
    EXPECT_EQ(result.output, classes) << command;
    EXPECT_EQ(result.errors, "") << command;
  }
}

}  // namespace hotpack::tests
