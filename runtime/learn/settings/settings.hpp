// The settings and declarations of a task, as ACE, Aleph, Popper and BoostSRL write them, read and checked.
#pragma once

#include "hotpack/learning.hpp"
#include "runtime/learn/evaluate/evaluator.hpp"
#include "runtime/learn/settings/table.hpp"

namespace hotpack::learn {

template <typename Kind>
using ValueOf = std::remove_cvref_t<Kind>::Value;

struct Settings {
  // With their defaults.
  Settings();

#define HOTPACK_FIELD(groups, name, kind, usual, meaning)                                                 \
  std::conditional_t<sizeof(usual) == 1, std::optional<ValueOf<decltype(kind)>>, ValueOf<decltype(kind)>> \
      name{};
  HOTPACK_SETTINGS(HOTPACK_FIELD)
#undef HOTPACK_FIELD

  // What the bias is read from: types, modes, lookaheads and so on. A warmode is an rmode here, and Aleph's
  // mode/2 is a modeh and a modeb with one place.
  std::vector<SourceTerm> declarations;
  // Of everything in the settings files, as Name/Arity.
  std::set<std::string> predicates;

  std::vector<SourceTerm> named(std::string_view name, std::size_t arity) const {
    return filtered(declarations, [&](const SourceTerm& one) { return one.term.is(name, arity); });
  }
  bool has_ace_modes() const { return table_tests || !named("rmode", 1).empty(); }
  bool has_modes() const { return has_ace_modes() || !named("modeb", 2).empty(); }
  // It asks for tests along a schema, and leaves it open which.
  bool lacks_joins() const {
    return table_tests && named("table_join", 3).empty() && named("hotpack_schema", 1).empty();
  }
  bool has_popper_bias() const { return !named("popper_bias", 1).empty(); }
};

// A row of the table. Its methods are left empty, since only the learners know which groups they read.
struct Setting : SettingInfo {
  Groups groups;
  // Returns whether the value is supported. Throws InputError.
  std::function<bool(Settings&, const SourceTerm&)> read;
};
std::span<const Setting> all_settings();
// Null if the term is no setting.
const Setting* setting_for(const Term& term);

// What settings are read for: a method, or frequent queries.
struct Purpose {
  bool reads(Groups some) const { return (groups & some) != 0; }

  std::string_view name;
  Groups groups;
};

// The engine's settings, and then those of the text. Throws InputError.
Settings read_settings(Evaluator& engine, std::string_view more, Purpose purpose, const Warn& warn);

// Translates the settings of Aleph and BoostSRL. Of those without a counterpart, one warning for each system
// names any that would change what it learns. Throws InputError, also if dropping one would falsify scores.
std::vector<SourceTerm> without_foreign(std::vector<SourceTerm> clauses, Purpose purpose, const Warn& warn);

}  // namespace hotpack::learn
