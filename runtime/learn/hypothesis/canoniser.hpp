// Numbers the variables of a clause in a way that depends on neither their names nor the order of its goals.
// Each variable gets a colour from the goals around it, as in Weisfeiler and Leman's test, and the colours
// give the order. Hashes that collide cost time, and never give two clauses one form.
#pragma once

#include <bit>

#include "runtime/learn/collections/random.hpp"
#include "runtime/learn/collections/ranges.hpp"

namespace hotpack::learn {

// A Form has `goals`, their `outline` and `variables`, and makes the clause that is `numbered` anew. Where
// two variables have one colour, an exact form tries each as the first.
template <typename Form>
struct Canoniser {
  // Both are by variable.
  using Colours = Form::Colours;
  using Numbers = Form::Numbers;

  auto run(Colours colours) const {
    for (std::size_t variable = 0; variable < fixed; ++variable) colours[variable] = variable + 1;
    return least_from(colours);
  }

  void spread(Colours& colours) const {
    constexpr std::uint64_t kOdd = 0x9e3779b97f4a7c15;
    Colours next = colours;
    for (const auto goal : form.goals) {
      const auto variables = form.variables(goal);
      std::uint64_t hash = form.outline(goal);
      for (std::size_t at = 0; at < variables.size(); ++at) hash = (hash * kOdd) + colours[variables[at]];
      hash = mixed(hash, 0);
      for (std::size_t at = 0; at < variables.size(); ++at)
        next[variables[at]] += std::rotl(hash, int(5 * at));
    }
    for (std::size_t at = 0; at < count; ++at) colours[free[at]] = next[free[at]];
  }

  // Returns how many have the colour of the one before them.
  std::size_t sort_by(const Colours& colours, Numbers& order) const {
    for (std::size_t at = 1; at < count; ++at) {
      for (std::size_t to = at; to > 0 && colours[order[to]] < colours[order[to - 1]]; --to)
        std::swap(order[to], order[to - 1]);
    }
    std::size_t ties = 0;
    for (std::size_t at = 1; at < count; ++at) ties += colours[order[at]] == colours[order[at - 1]] ? 1 : 0;
    return ties;
  }

  Form::Result least_from(Colours colours) const {
    Numbers order = free;
    std::size_t ties = sort_by(colours, order);
    for (std::size_t before = SIZE_MAX; ties > 0 && ties < before;) {
      spread(colours);
      before = std::exchange(ties, sort_by(colours, order));
    }
    if (ties == 0) {
      Numbers names = order;
      for (std::size_t variable = 0; variable < fixed; ++variable) names[variable] = variable;
      for (std::size_t at = 0; at < count; ++at) names[order[at]] = fixed + at;
      return form.numbered(names);
    }
    std::size_t first = 0;
    while (colours[order[first]] != colours[order[first + 1]]) ++first;
    typename Form::Result least;
    const std::size_t end = Form::kIsExact ? count : first + 1;
    for (std::size_t at = first; at < end && colours[order[at]] == colours[order[first]]; ++at) {
      Colours apart = colours;
      apart[order[at]] = mixed(apart[order[at]], 1);
      if (auto made = least_from(apart); at == first || made < least) least = std::move(made);
    }
    return least;
  }

  Form form;
  // The first `fixed` variables keep their numbers. The others are the first `count` of `free`.
  std::size_t fixed;
  Numbers free = {};
  std::size_t count = 0;
};

}  // namespace hotpack::learn
