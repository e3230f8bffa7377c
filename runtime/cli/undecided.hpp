// Counts undecided answers by kind, and remembers the first of each.
#pragma once

#include <map>
#include <string>

#include "hotpack/coverage.hpp"

namespace hotpack::cli {

class UndecidedSummary {
 public:
  // For a Coverage or Values. `first_number` is that of the batch's first query in its file.
  template <typename Answers>
  void add(const Answers& answers, std::size_t first_number) {
    for (std::size_t query = 0; query < answers.query_count(); ++query) {
      for (const Undecided& undecided : answers.undecided(query)) add_one(undecided, first_number + query);
    }
  }
  void report() const;

 private:
  struct Kind {
    std::size_t count = 0;
    std::string first;
  };

  void add_one(const Undecided& undecided, std::size_t number);

  std::map<std::string, Kind> kinds_;
};

}  // namespace hotpack::cli
