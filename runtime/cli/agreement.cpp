#include "runtime/cli/agreement.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace hotpack::cli {
namespace {

const char* words_for(Answer answer) {
  if (answer == Answer::Undecided) return "undecided";
  return answer == Answer::Covered ? "covered" : "not covered";
}

}  // namespace

void Agreement::add(const Coverage& reference, bool reference_is_meta, const Coverage& other,
                    std::size_t first_number) {
  for (std::size_t query = 0; query < reference.query_count(); ++query) {
    if (std::ranges::equal(reference.bits(query), other.bits(query)) &&
        std::ranges::equal(reference.undecided(query), other.undecided(query), {}, &Undecided::example,
                           &Undecided::example)) {
      continue;
    }
    for (const ExampleNumber example : reference.examples()) {
      const Answer expected = reference.answer(query, example);
      const Answer given = other.answer(query, example);
      if (given == expected) continue;
      if (expected == Answer::Undecided || (given == Answer::Undecided && !reference_is_meta)) {
        ++differences;
      } else if (disagreements++ == 0) {
        first_disagreement = fmt::format("query {} on example {} is {}, not {}", first_number + query,
                                         example, words_for(given), words_for(expected));
      }
    }
  }
}

}  // namespace hotpack::cli
