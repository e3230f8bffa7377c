// A Test on vectors of ids, for a loop that is compiled once for each kind of test.
#pragma once

#include <functional>

#include "runtime/cover/joins/join.hpp"

namespace hotpack::runtime::joins {

// Returns `loop(passes)`, where `passes(n)` says whether the nth ids pass. `right` is null for a constant.
template <typename Loop>
auto with_comparison(const Test& test, const Dictionary& dictionary, const Id* left, const Id* right,
                     Loop loop) {
  const auto by = [&](auto compare, auto value_of, auto constant) {
    return loop([=](std::size_t at) {
      return compare(value_of(left[at]), right != nullptr ? value_of(right[at]) : constant);
    });
  };
  const auto of_terms = [&](auto compare) {
    return by(compare, [](Id id) { return id; }, dictionary.find(Cell::from_bits(test.constant)));
  };
  const auto of_numbers = [&](auto compare) {
    return by(
        compare, [numbers = dictionary.numbers()](Id id) { return numbers[id]; },
        std::bit_cast<double>(test.constant));
  };
  switch (test.kind) {
    case Test::Kind::Same: return of_terms(std::equal_to());
    case Test::Kind::Different: return of_terms(std::not_equal_to());
    case Test::Kind::Less: return of_numbers(std::less());
    case Test::Kind::Greater: return of_numbers(std::greater());
    case Test::Kind::AtMost: return of_numbers(std::less_equal());
    case Test::Kind::AtLeast: return of_numbers(std::greater_equal());
    case Test::Kind::Equal: return of_numbers(std::equal_to());
    case Test::Kind::Unequal: break;
  }
  return of_numbers(std::not_equal_to());
}

}  // namespace hotpack::runtime::joins
