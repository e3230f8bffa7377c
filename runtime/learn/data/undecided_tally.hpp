// Counts the undecided answers of many batches, for one warning at the end.
#pragma once

#include <fmt/core.h>

#include "runtime/learn/data/settings.hpp"

namespace hotpack::learn {

inline const char* consequence_for(Method method) {
  return method == Method::Rules ? "counted as not covered" : "took the no-branch";
}

class UndecidedTally {
 public:
  void add(const Coverage& coverage, const std::function<std::string(std::size_t query)>& text_of) {
    for (std::size_t query = 0; query < coverage.query_count(); ++query) {
      const std::span<const Undecided> undecided = coverage.undecided(query);
      if (undecided.empty()) continue;
      add(undecided.front().example, undecided.front().reason, count_ == 0 ? text_of(query) : "");
      count_ += undecided.size() - 1;
    }
  }

  void add(ExampleNumber example, std::string_view reason, std::string_view query) {
    if (count_++ == 0) first_ = fmt::format("on example {}, {}, for {}", example, reason, query);
  }

  void report(const Warn& warn, const char* consequence) const {
    if (count_ > 0)
      warn(fmt::format("warning: {} undecided {} {}; the first is {}", count_,
                       count_ == 1 ? "answer" : "answers", consequence, first_));
  }

 private:
  std::size_t count_ = 0;
  std::string first_;
};

}  // namespace hotpack::learn
