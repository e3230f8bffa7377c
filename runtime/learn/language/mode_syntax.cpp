#include "runtime/learn/language/mode_syntax.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace hotpack::learn {
namespace {

// Candidates are enumerated by recursion over the place markers.
constexpr std::size_t kMaxMarkers = 256;

PlaceMarker* find_marker(RefinementMode& mode, const std::string& name) {
  const auto found = std::ranges::find(mode.markers, name, &PlaceMarker::name);
  return found != mode.markers.end() ? &*found : nullptr;
}

Term add_marker(RefinementMode& mode, PlaceMarker marker) {
  if (mode.markers.size() == kMaxMarkers)
    throw InputError(
        mode.place, fmt::format("a mode may have at most {} variables and constants to choose", kMaxMarkers));
  if (marker.name == "_") marker.name = fmt::format("{}{}", PlaceMarker::kUnnamed, mode.markers.size());
  return Term::variable(mode.markers.emplace_back(std::move(marker)).name);
}

void set_goals(RefinementMode& mode, const Term& body) {
  mode.goals = body.conjuncts();
  for (const Term& goal : mode.goals) {
    if (!goal.is_callable() || goal.is("!", 0))
      throw InputError(mode.place, "expected a goal in this mode, found " + goal.text());
  }
}

struct Mark {
  PlaceMarker::Kind kind;
  // A variable, or the name of a type. It is _ after a bare sign.
  Term operand;
  bool is_distinct = false;
};

std::optional<Mark> mark_of(const Term& term) {
  using Kind = PlaceMarker::Kind;
  if (term.is_variable()) return Mark{Kind::New, term};
  if (!term.is_callable() || term.arity() > 1) return std::nullopt;
  const bool is_spaced = term.is("+", 1) && (term[0].is("-", 1) || term[0].is("-", 0));
  const Term& sign = is_spaced ? term[0] : term;
  const Term operand = sign.arity() == 1 ? sign[0] : Term::variable();
  const bool is_arithmetic = operand.is("inf", 0) || operand.is("pi", 0);
  if (!operand.is_variable() && (operand.kind() != Term::Kind::Atom || is_arithmetic)) return std::nullopt;
  if (is_spaced || term.name() == "+-") return Mark{Kind::Either, operand};
  if (term.name() == "+") return Mark{Kind::Old, operand};
  if (term.name() == "\\") return Mark{Kind::New, operand, true};
  return term.name() == "-" ? std::optional(Mark{Kind::New, operand}) : std::nullopt;
}

std::optional<Term> take_ace_mark(RefinementMode& mode, const Term& part) {
  if (part.is("#", 0) || part.is("#", 1)) {
    const std::optional<std::vector<Term>> values = part.arity() == 1 ? part[0].as_list() : std::nullopt;
    if (values && !part.is_ground())
      throw InputError(mode.place, "expected constants, found " + part[0].text());
    return add_marker(mode, {"_",
                             values ? PlaceMarker::Kind::Listed : PlaceMarker::Kind::Found,
                             {},
                             values.value_or(std::vector<Term>())});
  }
  const std::optional<Mark> mark = mark_of(part);
  if (!mark) return std::nullopt;
  const auto& [kind, operand, is_distinct] = *mark;
  if (!operand.is_variable()) return add_marker(mode, {"_", kind, {operand}, {}, is_distinct});
  if (part.is_variable() && operand.name() == "_") return part;
  PlaceMarker* const known = find_marker(mode, operand.name());
  if (known == nullptr) return add_marker(mode, {operand.name(), kind, {}, {}, is_distinct});
  if (known->kind == PlaceMarker::Kind::New) known->kind = kind;
  known->is_distinct |= is_distinct;
  return operand;
}

Generator parse_generator(const Term& term, const Place& place) {
  constexpr std::size_t kUsualExamples = 100;
  constexpr std::size_t kUsualPerExample = 1000;
  if (!term.is(":", 2)) throw InputError(place, "expected #(Examples * Values * Variable: Goal, Literal)");
  const Term& left = term[0];
  if (!left.is("*", 2)) return {kUsualExamples, kUsualPerExample, left, term[1]};
  if (!left[0].is("*", 2)) return {kUsualExamples, bound_in(left[0], place, 1), left[1], term[1]};
  return {bound_in(left[0][0], place, 1), bound_in(left[0][1], place, 1), left[1], term[1]};
}

// A colon binds more tightly than a comparison, so 5: +X < +Y reads as (5: +X) < +Y.
Term with_count_outermost(const Term& term) {
  if (term.arity() != 2 || term.is(":", 2) || term.is("#", 2) || !term[0].is(":", 2) ||
      !term[0][0].as_integer())
    return term;
  return Term::compound(":", {term[0][0], Term::compound(term.name(), {term[0][1], term[1]})});
}

}  // namespace

RefinementMode parse_rmode(const Term& declared, const Place& place) {
  RefinementMode mode{place};
  Term body = with_count_outermost(declared);
  if (body.is(":", 2) && (body[0].is_number() || body[0].is("inf", 0))) {
    mode.most_uses = bound_in(body[0], place);
    body = Term(body[1]);
  }
  if (body.is("#", 2)) {
    const Generator& generator = mode.generator.emplace(parse_generator(body[0], place));
    for (const Term& variable : generator.pattern.variables())
      add_marker(mode, {variable.name(), PlaceMarker::Kind::Generated});
    body = Term(body[1]);
  }
  set_goals(mode, body.replace([&](const Term& part) { return take_ace_mark(mode, part); }));
  return mode;
}

RefinementMode parse_modeb(const Term& literal, const Place& place) {
  RefinementMode mode{place};
  set_goals(mode, literal.replace([&](const Term& part) -> std::optional<Term> {
    if (part.is_variable()) return Term::variable();
    if (part.is("+", 1)) return add_marker(mode, {"_", PlaceMarker::Kind::Old, {part[0]}});
    // Aleph gives equal values one variable, so an output may be one that the clause has.
    if (part.is("-", 1)) return add_marker(mode, {"_", PlaceMarker::Kind::Either, {part[0]}});
    return part.is("#", 1) ? std::optional(add_marker(mode, {"_", PlaceMarker::Kind::Found})) : std::nullopt;
  }));
  return mode;
}

}  // namespace hotpack::learn
