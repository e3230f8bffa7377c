#include "runtime/learn/models/program_parts.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace hotpack::tree {

namespace {

std::string background_text(const Tree::Target& target) {
  std::string text =
      "\n% The rules that the tests call. Where the data defines one of these predicates, the data's stands "
      "alone.\n"
      ":- discontiguous(hotpack_background/1).\n";
  for (const std::string& library : target.libraries)
    text += fmt::format(":- use_module(library({})).\n", library);
  for (const auto& [name, arity, clauses, tabling] : target.background) {
    const std::string indicator =
        Term::compound("/", {Term::atom(name), Term::integer(static_cast<std::int64_t>(arity))}).text();
    text += fmt::format(":- if(\\+ current_predicate({0})).\nhotpack_background({0}).\n", indicator);
    if (tabling) text += fmt::format(":- table({}).\n", tabling->argument_text());
    if (clauses.empty()) text += fmt::format(":- dynamic({}).\n", indicator);
    for (const Term& clause : clauses) text += clause.clause_text() + '\n';
    text += ":- endif.\n";
  }
  return text;
}

}  // namespace

std::string opening_facts(std::string_view kind, const Tree::Target& target) {
  const bool is_plain = target.schema.is_empty() && target.background.empty();
  return fmt::format(
      "hotpack_format({}, {}).\nhotpack_target({}, {}, {}).\n{}{}", kind, is_plain ? 1 : Tree::kFormatVersion,
      target.head ? "keys(" + target.head->argument_text() + ")" : "models",
      target.classes.empty() ? "regression" : "classes(" + Term::list(target.classes).text() + ")",
      Term::list(target.key_sources).text(), target.schema.is_empty() ? "" : target.schema.fact_text(),
      target.background.empty() ? "" : background_text(target));
}

// A program's text has double quotes only around strings and inside atoms, so the dialects read it alike
// exactly when it has no strings.
std::string with_strings_declared(std::string clauses) {
  if (clauses.find('"') == std::string::npos ||
      std::ranges::equal(parse_terms(clauses, "", Dialect::Iso), parse_terms(clauses, "", Dialect::Swi), {},
                         &SourceTerm::term, &SourceTerm::term))
    return clauses;
  return ":- set_prolog_flag(double_quotes, string).\n\n" + clauses;
}

void ProgramChecks::expected(const std::string& what) const {
  throw InputError(at_, fmt::format("this is not a whole {}: expected {}", kind_, what));
}

void ProgramChecks::check_version(const SourceTerm& format, int latest) const {
  const std::int64_t version = format.term[1].as_integer().value_or(0);
  if (version >= 1 && version <= latest) return;
  throw InputError(format.place, fmt::format("this {} has format {}, and this hotpack reads up to {}", kind_,
                                             format.term[1].text(), latest));
}

std::size_t ProgramChecks::count(const Term& term) const {
  const std::int64_t value = term.as_integer().value_or(-1);
  if (value < 0) expected("a count, found " + term.text());
  return static_cast<std::size_t>(value);
}

double ProgramChecks::number(const Term& term) const {
  const std::optional<double> value = term.as_double();
  if (!value) expected("a number, found " + term.text());
  return *value;
}

std::vector<Term> ProgramChecks::items(const Term& term) const {
  std::optional<std::vector<Term>> list = term.as_list();
  if (!list) expected("a list, found " + term.text());
  return std::move(*list);
}

bool ProgramChecks::read_target(const SourceTerm& clause) {
  const Term& term = clause.term;
  if (target_ && read_background(term, *target_)) return true;
  if (term.is("hotpack_schema", 1)) {
    require(target_.has_value(), "hotpack_target/3 before the schema");
    if (target_) target_->schema = Schema::from_fact(clause);
  } else if (term.is("hotpack_target", 3)) {
    read_target_fact(term);
  }
  return term.is("hotpack_schema", 1) || term.is("hotpack_target", 3);
}

bool ProgramChecks::read_background(const Term& clause, Tree::Target& target) {
  const Term directive = clause.is(":-", 1) ? clause[0] : Term();
  if (clause.is("hotpack_background", 1)) {
    require(clause[0].is("/", 2) && clause[0][0].kind() == Term::Kind::Atom,
            "hotpack_background(Name/Arity)");
    target.background.push_back({clause[0][0].name(), count(clause[0][1])});
    is_in_background_ = true;
  } else if (directive.is("use_module", 1) && directive[0].is("library", 1)) {
    target.libraries.push_back(directive[0][0].text());
  } else if (!is_in_background_) {
    return false;
  } else if (directive.is("endif", 0)) {
    is_in_background_ = false;
  } else if (Tree::Definition& definition = target.background.back(); directive.is("table", 1)) {
    definition.tabling = directive[0];
  } else if (!directive.is("dynamic", 1)) {
    require((clause.is(":-", 2) ? clause[0] : clause).is(definition.name, definition.arity),
            "a clause of " + definition.name + ", or endif");
    definition.clauses.push_back(clause);
  }
  return true;
}

void ProgramChecks::read_target_fact(const Term& fact) {
  require(!target_, "only one hotpack_target/3");
  require(fact[0].is("models", 0) || fact[0].is("keys", 1), "models or keys(Head)");
  require(fact[1].is("regression", 0) || fact[1].is("classes", 1), "regression or classes(List)");
  Tree::Target& target = target_.emplace();
  if (fact[0].is("keys", 1)) target.head = fact[0][0];
  if (fact[1].is("classes", 1)) target.classes = items(fact[1][0]);
  target.key_sources = items(fact[2]);
}

Tree::Target ProgramChecks::target() const {
  if (!target_) expected("hotpack_target/3");
  return *target_;
}

}  // namespace hotpack::tree
