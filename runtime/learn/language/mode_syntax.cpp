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

// The kind that a mark gives the variable behind it.
std::optional<std::pair<PlaceMarker::Kind, Term>> marked_variable(const Term& term) {
  if (term.is_variable()) return std::pair(PlaceMarker::Kind::New, term);
  if (term.arity() != 1) return std::nullopt;
  if (term.is("+", 1) && term[0].is("-", 1) && term[0][0].is_variable())
    return std::pair(PlaceMarker::Kind::Either, term[0][0]);
  if (!term[0].is_variable()) return std::nullopt;
  if (term.is("+-", 1)) return std::pair(PlaceMarker::Kind::Either, term[0]);
  if (term.is("+", 1)) return std::pair(PlaceMarker::Kind::Old, term[0]);
  return term.is("-", 1) ? std::optional(std::pair(PlaceMarker::Kind::New, term[0])) : std::nullopt;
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
  if (part.is("\\", 1) && part[0].is_variable())
    throw InputError(mode.place, "the mark \\ is not supported; write -X, and add a goal X \\= Y");
  const auto marked = marked_variable(part);
  if (!marked) return std::nullopt;
  const auto& [kind, variable] = *marked;
  if (part.is_variable() && variable.name() == "_") return part;
  PlaceMarker* const known = find_marker(mode, variable.name());
  if (known == nullptr) return add_marker(mode, {variable.name(), kind});
  if (known->kind == PlaceMarker::Kind::New) known->kind = kind;
  return variable;
}

Generator parse_generator(const Term& term, const Place& place) {
  constexpr std::size_t kUsualExamples = 100;
  constexpr std::size_t kUsualPerExample = 1000;
  if (!term.is(":", 2)) throw InputError(place, "expected #(Examples * Values * Variable: Goal, Literal)");
  const Term& left = term[0];
  if (!left.is("*", 2)) return {kUsualExamples, kUsualPerExample, left, term[1]};
  if (!left[0].is("*", 2)) return {kUsualExamples, count_in(left[0], place, 1), left[1], term[1]};
  return {count_in(left[0][0], place, 1), count_in(left[0][1], place, 1), left[1], term[1]};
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
  if (body.is(":", 2) && body[0].is_number()) {
    mode.most_uses = count_in(body[0], place);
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
