// Counts the undecided answers of many batches, for one warning at the end.
#pragma once

#include <fmt/core.h>

#include "runtime/learn/data/settings.hpp"

namespace hotpack::learn {

class UndecidedTally {
 public:
  void add(const Coverage& coverage, const std::function<std::string(std::size_t query)>& text_of) {
    for (std::size_t query = 0; query < coverage.query_count(); ++query) {
      const std::span<const Undecided> undecided = coverage.undecided(query);
      if (count_ == 0 && !undecided.empty())
        first_ = fmt::format("on example {}, {}, for {}", undecided.front().example, undecided.front().reason,
                             text_of(query));
      count_ += undecided.size();
    }
  }

  void report(const Warn& warn) const {
    if (count_ > 0)
      warn(fmt::format("warning: {} undecided {} took the no-branch; the first is {}", count_,
                       count_ == 1 ? "answer" : "answers", first_));
  }

 private:
  std::size_t count_ = 0;
  std::string first_;
};

}  // namespace hotpack::learn
