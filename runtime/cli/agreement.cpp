#include "runtime/cli/agreement.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace hotpack::cli {
namespace {

constexpr const char* kUndecidedWord = "undecided";

std::string words_for(const Values& values, std::size_t row, std::size_t query) {
  if (values.is_undecided(row, query)) return kUndecidedWord;
  return values.at(row, query) ? "the value " + values.text(row, query) : "without a value";
}

double float_in(const std::optional<Term>& value) {
  return value && value->kind() == Term::Kind::Float ? value->as_double().value_or(NAN) : NAN;
}

const char* words_for(Answer answer) {
  if (answer == Answer::Undecided) return kUndecidedWord;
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
      if (given != expected)
        add_one(words_for(expected), reference_is_meta, words_for(given), first_number + query, example);
    }
  }
}

void Agreement::add(const Values& reference, bool reference_is_meta, const Values& other,
                    std::size_t first_number) {
  const std::span<const ExampleNumber> examples = reference.examples();
  for (std::size_t query = 0; query < reference.query_count(); ++query) {
    double largest = 0;
    for (std::size_t row = 0; row < examples.size(); ++row)
      largest = std::fmax(largest, std::abs(float_in(reference.at(row, query))));
    for (std::size_t row = 0; row < examples.size(); ++row) {
      const std::optional<Term> expected = reference.at(row, query);
      const std::optional<Term> given = other.at(row, query);
      const bool is_same =
          expected == given && reference.is_undecided(row, query) == other.is_undecided(row, query);
      if (!is_same && !(std::abs(float_in(expected) - float_in(given)) <= 1e-9 * largest))
        add_one(words_for(reference, row, query), reference_is_meta, words_for(other, row, query),
                first_number + query, examples[row]);
    }
  }
}

void Agreement::add_one(std::string_view expected, bool reference_is_meta, std::string_view given,
                        std::size_t query, ExampleNumber example) {
  if (expected == kUndecidedWord || (given == kUndecidedWord && !reference_is_meta)) {
    ++differences;
  } else if (disagreements++ == 0) {
    first_disagreement = fmt::format("query {} on example {} is {}, not {}", query, example, given, expected);
  }
}

}  // namespace hotpack::cli
