// Whether two modes gave the same answers, in the sense of docs/command-line.md.
#pragma once

#include <string>

#include "hotpack/values.hpp"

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
  // Floats agree within 1e-9 of the largest in their column, since a sum may be taken in another order.
  void add(const Values& reference, bool reference_is_meta, const Values& other, std::size_t first_number);

 private:
  // For an answer that is not the same.
  void add_one(std::string_view expected, bool reference_is_meta, std::string_view given, std::size_t query,
               ExampleNumber example);
};

}  // namespace hotpack::cli
