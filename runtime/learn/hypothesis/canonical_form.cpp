// Numbers the variables of a clause in a way that depends on neither their names nor the order of its goals.
// Each variable gets a colour from the goals around it, as in Weisfeiler and Leman's test, and the colours
// give the order. Hashes that collide cost time, and never give two clauses one form.
#include "runtime/learn/hypothesis/clause.hpp"
#include "runtime/learn/hypothesis/packed_body.hpp"

namespace hotpack::learn {
namespace {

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

struct FormOfClause {
  using Colours = absl::InlinedVector<std::uint64_t, 16>;
  using Numbers = Parts::Numbers;
  using Result = CanonicalForm;
  // A clause may have so many goals alike that trying all their orders would never end.
  static constexpr bool kIsExact = false;

  std::uint64_t outline(TermId goal) const { return terms.outline(goal); }
  std::span<const std::uint32_t> variables(TermId goal) const { return terms.variables(goal); }

  // The number of its goals, the goals, and the types of its variables.
  Result numbered(const Numbers& names) const {
    Result form(1 + goals.size() + types.size(), goals.size());
    Numbers renamed;
    for (const std::uint32_t name : names) renamed.push_back(terms.variable(name));
    for (std::size_t at = 0; at < goals.size(); ++at) form[1 + at] = terms.substitute(goals[at], renamed);
    std::ranges::sort(std::span(form).subspan(1, goals.size()));
    for (std::size_t at = 0; at < types.size(); ++at) form[1 + goals.size() + names[at]] = types[at];
    return form;
  }

  TermTable& terms;
  std::span<const TermId> goals;
  std::span<const TermId> types;
};

struct FormOfBody {
  using Colours = std::array<std::uint64_t, Literal::kMaxVariables>;
  using Numbers = Literal::Renaming;
  using Result = PackedBody;
  static constexpr bool kIsExact = true;

  static std::uint64_t outline(Literal literal) { return literal.mode() + 1; }
  static auto variables(Literal literal) { return literal.arguments(); }

  Result numbered(const Numbers& names) const {
    PackedBody made = goals;
    for (Literal& literal : made) literal = literal.renamed(names);
    std::ranges::sort(made);
    return made;
  }

  const PackedBody& goals;
};

}  // namespace

CanonicalForm canonical_form(TermTable& terms, const Clause& clause, std::size_t fixed) {
  const std::size_t count = clause.types.size();
  Canoniser<FormOfClause> canoniser{
      {terms, clause.goals, clause.types}, fixed, Parts::Numbers(count), count - fixed};
  std::iota(canoniser.free.begin(), canoniser.free.end(), fixed);
  return canoniser.run(FormOfClause::Colours(count));
}

PackedBody canonical_body(const PackedBody& body, std::size_t head_arity) {
  Canoniser<FormOfBody> canoniser{{body}, head_arity};
  for (Mask rest = variables_of(body) & ~mask_below(head_arity); rest != 0; rest &= rest - 1)
    canoniser.free[canoniser.count++] = static_cast<std::uint8_t>(std::countr_zero(rest));
  return canoniser.run({});
}

}  // namespace hotpack::learn
