// Whether two modes gave the same answers, in the sense of docs/command-line.md.
#pragma once

#include <string>

#include "hotpack/coverage.hpp"

namespace hotpack::cli {

struct Agreement {
  // One mode says covered and the other not; or meta-call decides what the other leaves undecided.
  std::size_t disagreements = 0;
  // One mode decides what the other leaves undecided, as an optimisation may.
  std::size_t differences = 0;
  std::string first_disagreement;

  // `first_number` is that of the batch's first query in its file.
  void add(const Coverage& reference, bool reference_is_meta, const Coverage& other,
           std::size_t first_number);
};

}  // namespace hotpack::cli
