#include "runtime/learn/search/canonical_form.hpp"

#include <algorithm>

#include "runtime/learn/terms/mixing.hpp"

namespace hotpack::learn {
namespace {

// By variable: a hash of all that is known to set it apart.
using Colours = absl::InlinedVector<std::uint64_t, 16>;

std::uint64_t colour_of_goal(const TermTable& terms, TermId goal, const Colours& colours) {
  std::uint64_t colour = terms.outline(goal);
  for (const std::uint32_t variable : terms.variables(goal)) colour = mixed(colour, colours[variable]);
  return colour;
}

// Each round tells a variable about the goals one step further away, as in Weisfeiler and Leman's test.
void spread_colours(const TermTable& terms, std::span<const TermId> goals, std::size_t fixed,
                    Colours& colours) {
  constexpr int kRounds = 3;
  for (int round = 0; round < kRounds; ++round) {
    const Colours before = colours;
    for (const TermId goal : goals) {
      std::uint64_t colour = colour_of_goal(terms, goal, before);
      for (const std::uint32_t variable : terms.variables(goal)) {
        colour = mixed(colour, 0);
        if (variable >= fixed) colours[variable] += colour;
      }
    }
  }
}

template <typename Value>
absl::InlinedVector<Value, 16> joined(std::span<const Value> first, std::span<const Value> second) {
  absl::InlinedVector<Value, 16> both(first.begin(), first.end());
  both.insert(both.end(), second.begin(), second.end());
  return both;
}

}  // namespace

CanonicalForm canonical_form(TermTable& terms, const NumberedLanguage& language, const Context& context,
                             const Candidate& step) {
  auto goals = joined<TermId>(context.goals().subspan(language.start.goals().size()), step.goals);
  const auto types = joined<TermId>(context.types(), step.types);
  const std::size_t fixed = language.start.types().size();
  Colours colours(types.size());
  absl::InlinedVector<TermId, 16> renamed(types.size(), TermTable::kUnbound);
  std::size_t numbered = 0;
  const auto give_number = [&](std::size_t variable) {
    renamed[variable] = terms.variable(numbered);
    colours[variable] = mixed(0, ++numbered);
  };
  while (numbered < fixed) give_number(numbered);
  spread_colours(terms, goals, fixed, colours);

  CanonicalForm form{static_cast<std::uint32_t>(goals.size())};
  const auto order = [&](TermId goal) {
    // Going on from what has been numbered leaves fewer ties that matter.
    const bool goes_on = std::ranges::any_of(terms.variables(goal), [&](std::uint32_t variable) {
      return variable >= fixed && renamed[variable] != TermTable::kUnbound;
    });
    return std::pair(!goes_on, colour_of_goal(terms, goal, colours));
  };
  while (!goals.empty()) {
    auto* const next = std::ranges::min_element(goals, {}, order);
    for (const std::uint32_t variable : terms.variables(*next)) {
      if (renamed[variable] != TermTable::kUnbound) continue;
      give_number(variable);
      form.push_back(types[variable]);
    }
    form.push_back(terms.substitute(*next, renamed));
    goals.erase(next);
  }
  const std::size_t uncounted = form.size();
  for (const std::uint32_t declaration : joined<std::uint32_t>(context.declarations(), step.declarations)) {
    if (language.is_counted[declaration]) form.push_back(declaration);
  }
  std::sort(form.begin() + static_cast<std::ptrdiff_t>(uncounted), form.end());
  return form;
}

}  // namespace hotpack::learn
