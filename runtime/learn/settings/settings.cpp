#include "runtime/learn/settings/settings.hpp"

namespace hotpack::learn {
namespace {

const std::vector<std::string> kDeclarations = split(
    "rmode/1 type/1 lookahead/2 auto_lookahead/2 to_be_discretized/2 to_be_discretized/3 modeh/2 modeb/2 "
    "mode/2 determination/2 table_join/3 table_rule/1 warmode/1 hotpack_schema/1 popper_bias/1 "
    "aleph_constraint/1 aggcondition/3 aggcondition/5",
    ' ');

// These are about how ACE runs, what it prints, or its other algorithms.
const std::vector<std::string> kWithoutEffect = split(
    "load load_package talking use_packs resume execute output_options write_predictions granularity huge "
    "query_batch_size use_smartcall optimize_query use_package report_timings log_queries transform_queries "
    "tilde_rst_optimization combination_rule warmr_assoc warmr_assoc_output_options warmr_valid_func",
    ' ');

bool is_declaration(const Term& term) { return contains(kDeclarations, indicator_of(term)); }

template <typename Kind, typename Field>
Setting setting_row(Groups groups, const char* name, Kind kind, const char* usual, const char* meaning,
                    Field Settings::* field) {
  const auto read = [=](Settings& settings, const SourceTerm& setting) {
    // Of two that say what the examples are, the first has already named them.
    if constexpr (std::is_same_v<Kind, AnyTerm>) {
      const std::optional<SourceTerm>& first = settings.*field;
      if (first && !has_name_among(setting.term, {"classes", "dependent", "sample_weight"}))
        return first->term == setting.term;
    }
    const auto value = kind.read(setting);
    if (value) settings.*field = typename Kind::Value(*value);
    return value.has_value();
  };
  return {{name, kind.text(), !std::is_same_v<Kind, AnyTerm>, usual, meaning, {}}, groups, read};
}

Term respelled(const Term& term) {
  if (!term.is("discretize", 1) && !term.is("discretization", 1)) return term;
  return term[0].is("bounds", 1) ? Term::compound("thresholds", {term[0][0]})
                                 : Term::compound("discretization", {term[0]});
}

const Term& unwrapped(const Term& clause) { return clause.is("for_method", 2) ? clause[1] : clause; }

// A clause is for every purpose, unless it is for_method(Methods, Setting).
bool is_for(Purpose purpose, const SourceTerm& clause) {
  if (!clause.term.is("for_method", 2)) return true;
  const std::vector<Term> names = clause.term[0].as_list().value_or(std::vector{clause.term[0]});
  for (const Term& name : names) {
    if (!contains(kMethodNames, name.text()) && !name.is("features", 0) && !name.is("links", 0))
      throw_at(clause.place, "expected {}, links or features, found {}", fmt::join(kMethodNames, ", "),
               name.text());
  }
  return contains(names, purpose.name, &Term::text);
}

class SettingsReader {
 public:
  SettingsReader(Evaluator& engine, Purpose purpose, const Warn& warn)
      : engine_(engine), purpose_(purpose), warn_(warn) {}

  Settings read(std::span<const SourceTerm> clauses) {
    for (const SourceTerm& clause : clauses) note_mentioned(unwrapped(clause.term));
    for (const SourceTerm& clause : clauses) {
      if (is_for(purpose_, clause)) read_clause(unwrapped(clause.term), clause.place);
    }
    settings_.max_lookahead = std::max(settings_.max_lookahead, settings_.exhaustive_lookahead);
    const std::vector<SourceTerm> types = settings_.named("type", 1);
    if (!types.empty() && settings_.has_modes() && !settings_.predicates.contains("typed_language/1"))
      warn_at(warn_, types.front().place, "type/1 is ignored without typed_language(yes), as in ACE");
    return std::move(settings_);
  }

 private:
  // A settings file may also define predicates for its modes to call.
  void note_mentioned(const Term& clause) {
    const auto note = [&](const Term& part) {
      if (part.is_callable()) mentioned_.insert(indicator_of(part));
    };
    if (clause.is(":-", 2)) for_each_subterm(clause[1], note);
    if (is_declaration(clause) || clause.is("root", 1))
      for_each_subterm(Term::list(clause.arguments()), note);
  }

  // A rule for a declaration stands for its solutions.
  void read_clause(const Term& clause, const Place& place) {
    const Term& head = clause.is(":-", 2) ? clause[0] : clause;
    settings_.predicates.insert(indicator_of(head));
    if (!clause.is(":-", 2)) return read_fact(clause, place);
    if (!is_declaration(head) && !head.is("classes", 1)) return ignore(head, place, "supported");
    const auto [facts, reason] = engine_.solve(head, clause[1]);
    if (!reason.empty()) throw InputError(place, "this rule stopped: " + reason);
    for (const Term& fact : facts) read_fact(fact, place);
  }

  void read_fact(const Term& fact, const Place& place) {
    if (is_declaration(fact)) return declare(fact, place);
    const Setting* const setting = setting_for(respelled(fact));
    if (setting == nullptr) return ignore(fact, place, "supported");
    if (purpose_.reads(setting->groups)) {
      if (!setting->read(settings_, {respelled(fact), place})) ignore(fact, place, "supported");
      return;
    }
    // ACE's files mix the settings of TILDE and of WARMR, and an ensemble goes by the gain anyway.
    const bool is_aces = setting->groups == kForFrequent ||
                         (purpose_.reads(kForFrequent) && (setting->groups & kForTilde) != 0);
    if (!is_aces && !fact[0].is("gain", 0))
      ignore(fact, place, "for the method " + std::string(purpose_.name));
  }

  void declare(const Term& term, const Place& place) {
    const auto add_as = [&](const std::string& name) {
      settings_.declarations.push_back(
          {Term::compound(name, {term.arguments().begin(), term.arguments().end()}), place});
    };
    if (term.is("mode", 2)) add_as("modeh");
    add_as(term.is("mode", 2) ? "modeb" : term.is("warmode", 1) ? "rmode" : term.name());
  }

  bool is_harmless(const Term& term) const {
    // As in sampling_strategy(none): what is not supported is not asked for either.
    static const std::set<std::string> kOff{"none", "off", "no", "false", "0", "0.0", "[]"};
    if (term.arity() != 1) return false;
    // The loader has obeyed target/1, if it has chosen among BoostSRL's examples.
    return contains(kWithoutEffect, term.name()) || kOff.contains(term[0].text()) ||
           (term.is("target", 1) && engine_.example_count() > 0 &&
            engine_.example(1).name() == term[0].name());
  }

  void ignore(const Term& term, const Place& place, std::string_view what_it_is_not) {
    if (!is_harmless(term) && mentioned_.insert(indicator_of(term)).second)
      warn_at(warn_, place, "the setting {} is not {}, and is ignored", term.text(), what_it_is_not);
  }

  Evaluator& engine_;
  Purpose purpose_;
  const Warn& warn_;
  Settings settings_;
  // As Name/Arity: what a declaration, a rule or a warning has named.
  std::set<std::string> mentioned_;
};

}  // namespace

std::span<const Setting> all_settings() {
#define HOTPACK_ROW(groups, name, ...) setting_row(groups, #name, __VA_ARGS__, &Settings::name),
  static const std::vector<Setting> kTable{HOTPACK_SETTINGS(HOTPACK_ROW)};
#undef HOTPACK_ROW
  return kTable;
}

const Setting* setting_for(const Term& term) {
  const std::span<const Setting> table = all_settings();
  const auto found = std::ranges::find(table, term.name(), &Setting::name);
  return found != table.end() && term.arity() == (term.name() == "euclid" ? 2 : 1) ? &*found : nullptr;
}

Settings::Settings() {
  for (const Setting& setting : all_settings()) {
    if (!setting.usual.empty())
      setting.read(*this, {Term::compound("default", {Term::parse(setting.usual)}), {}});
  }
}

Settings read_settings(Evaluator& engine, std::string_view more, Purpose purpose, const Warn& warn) {
  std::vector<SourceTerm> clauses = engine.settings();
  for (auto& [term, place] : parse_terms(more, "<settings>", engine.dialect())) {
    if (!term.is(":-", 1) || !term[0].is("encoding", 1))
      clauses.push_back({term.is(":-", 1) ? term[0] : term, place});
  }
  return SettingsReader(engine, purpose, warn).read(without_foreign(std::move(clauses), purpose, warn));
}

}  // namespace hotpack::learn
