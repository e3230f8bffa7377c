#include "runtime/learn/search/modes.hpp"

#include <algorithm>

#include "runtime/learn/models/path.hpp"

namespace hotpack::learn {
namespace {

TermIds types_of(TermTable& terms, std::span<const TypedVariable> variables) {
  TermIds types;
  for (const TypedVariable& variable : variables) {
    std::vector<std::string> names;
    const TermId type = terms.add(variable.type, names);
    types.push_back(terms.substitute(type, std::vector(names.size(), TermTable::kUnbound)));
  }
  return types;
}

TermIds add_all(TermTable& terms, std::span<const Term> given, std::vector<std::string>& names) {
  TermIds ids;
  for (const Term& term : given) ids.push_back(terms.add(term, names));
  return ids;
}

std::uint32_t slot_named(TermTable& terms, const std::string& name, std::vector<std::string>& names) {
  return terms.variables(terms.add(Term::variable(name), names)).front();
}

NumberedMode numbered(TermTable& terms, const RefinementMode& declared, std::vector<std::string> names) try {
  NumberedMode mode{&declared, std::move(names)};
  mode.goals = add_all(terms, declared.goals, mode.names);
  std::vector<std::string> type_names;
  std::vector<Term> open;
  for (const PlaceMarker& marker : declared.markers) {
    Slot slot{slot_named(terms, marker.name, mode.names), marker.kind,
              add_all(terms, marker.types, type_names), marker.is_distinct};
    for (const Term& value : marker.values) slot.values.push_back(terms.add_ground(value));
    if (marker.kind == PlaceMarker::Kind::Found) open.push_back(Term::variable(marker.name));
    if (marker.kind == PlaceMarker::Kind::Listed) mode.listed.push_back(slot);
    if (!marker.is_constant()) mode.variables.push_back(slot);
  }
  if (declared.generator) mode.generated = terms.add(declared.generator->pattern, mode.names);
  if (!open.empty()) mode.found = terms.add(Term::compound("values", open), mode.names);
  mode.type_variables = type_names.size();
  return mode;
} catch (const Error& error) {
  throw InputError(declared.place, error.what());
}

NumberedLookahead numbered(TermTable& terms, const Lookahead& declared) {
  std::vector<std::string> names;
  NumberedLookahead lookahead{add_all(terms, declared.after, names)};
  for (const Term& variable : declared.uses)
    lookahead.uses.push_back(slot_named(terms, variable.name(), names));
  lookahead.slots = names.size();
  for (const RefinementMode& mode : declared.next) lookahead.next.push_back(numbered(terms, mode, names));
  return lookahead;
}

}  // namespace

NumberedLanguage::NumberedLanguage(TermTable& terms, const Language& language, const Dataset& data)
    : start(terms, types_of(terms, data.keys)), is_counted(language.declarations) {
  std::vector<std::string> names;
  while (names.size() < data.keys.size() + language.root_variables.size())
    names.push_back(tree::variable_at(names.size()).name());
  if (data.target.head) head = terms.add(*data.target.head, names);
  start = start.after({add_all(terms, language.root, names), types_of(terms, language.root_variables), {}});
  const auto note_count = [&](const RefinementMode& mode) {
    is_counted[mode.declaration] = mode.most_uses != SIZE_MAX;
  };
  for (const RefinementMode& mode : language.modes) modes.push_back(numbered(terms, mode, {}));
  std::ranges::for_each(language.modes, note_count);
  if (language.head_constant) head_constant = numbered(terms, *language.head_constant, {});
  for (const Lookahead& lookahead : language.lookaheads) {
    lookaheads.push_back(numbered(terms, lookahead));
    std::ranges::for_each(lookahead.next, note_count);
  }
}

}  // namespace hotpack::learn
