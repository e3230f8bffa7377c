#include "runtime/learn/models/program_parts.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "runtime/learn/models/code_lists.hpp"
#include "runtime/learn/models/depth_limit.hpp"

namespace hotpack::tree {

namespace {

Term indicator_term(const std::string& name, std::size_t arity) {
  return Term::compound("/", {Term::atom(name), Term::integer(static_cast<std::int64_t>(arity))});
}

std::string dialect_text(const Tree::Target& target) {
  if (target.dialect == Dialect::Swi) return "hotpack_dialect(swi).\n";
  if (target.quoted_texts.empty()) return "";
  std::vector<Term> texts;
  texts.reserve(target.quoted_texts.size());
  for (const std::string& text : target.quoted_texts) texts.push_back(Term::atom(text));
  return fmt::format(
      "% These are in double quotes here, as in the data, and are read as it is.\nhotpack_texts({}).\n",
      Term::list(texts).text());
}

std::string depth_text(const Tree::DepthLimit& limit) {
  if (limit.predicates.empty()) return "";
  std::vector<Term> indicators;
  indicators.reserve(limit.predicates.size());
  for (const auto& [name, arity] : limit.predicates) indicators.push_back(indicator_term(name, arity));
  return fmt::format(R"(
% As in Aleph, a proof of these predicates goes only so deep.
hotpack_depth({}, {}).
:- if(\+ catch(depth_bound_call(true, 1), _, fail)).
depth_bound_call(Goal, Depth) :- call_with_depth_limit(Goal, Depth, Result), Result \== depth_limit_exceeded.
:- endif.
)",
                     limit.depth, Term::list(indicators).text());
}

std::string background_text(const Tree::Target& target) {
  std::string text =
      "\n% The rules that the tests call. Where the data defines one of these predicates, the data's stands "
      "alone.\n"
      ":- discontiguous(hotpack_background/1).\n";
  for (const std::string& library : target.libraries)
    text += fmt::format(":- use_module(library({})).\n", library);
  for (const auto& [name, arity, clauses, tabling] : target.background) {
    const std::string indicator = indicator_term(name, arity).text();
    text += fmt::format(":- if(\\+ current_predicate({0})).\nhotpack_background({0}).\n", indicator);
    if (tabling) text += fmt::format(":- table({}).\n", tabling->argument_text());
    if (clauses.empty()) text += fmt::format(":- dynamic({}).\n", indicator);
    for (const Term& clause : clauses) text += as_saved(clause, target).clause_text() + '\n';
    text += ":- endif.\n";
    // SWI-Prolog would otherwise let the rules replace the data's clauses.
    if (target.head && target.head->is(name, arity))
      text += fmt::format(":- multifile({0}).\n:- discontiguous({0}).\n", indicator);
  }
  return text;
}

}  // namespace

std::string opening_facts(std::string_view kind, const Tree::Target& target) {
  const bool is_plain = target.schema.is_empty() && target.background.empty();
  return fmt::format(
      "hotpack_format({}, {}).\nhotpack_target({}, {}, {}).\n{}{}{}{}", kind,
      is_plain ? 1 : Tree::kFormatVersion,
      target.head ? "keys(" + as_saved(*target.head, target).argument_text() + ")" : "models",
      target.classes.empty() ? "regression"
                             : "classes(" + as_saved(Term::list(target.classes), target).text() + ")",
      Term::list(target.key_sources).text(), target.schema.is_empty() ? "" : target.schema.fact_text(),
      dialect_text(target), depth_text(target.depth_limit),
      target.background.empty() ? "" : background_text(target));
}

Term as_saved(const Term& term, const Tree::Target& target) {
  if (target.quoted_texts.empty()) return term;
  return with_quotes(term, [&](const std::string& text) { return target.quoted_texts.contains(text); });
}

std::string saved_clause(const Term& clause, const Tree::Target& target) {
  return as_saved(with_bounds(clause, target.depth_limit), target).clause_text() + '\n';
}

// A program's text has double quotes only around strings and inside atoms, so the dialects read it alike
// exactly when it has no strings.
std::string with_strings_declared(std::string clauses, const Tree::Target& target) {
  const auto has_strings = [&] {
    return target.quoted_texts.empty() && clauses.find('"') != std::string::npos &&
           !std::ranges::equal(parse_terms(clauses, "", Dialect::Iso), parse_terms(clauses, "", Dialect::Swi),
                               {}, &SourceTerm::term, &SourceTerm::term);
  };
  if (target.dialect != Dialect::Swi && !has_strings()) return clauses;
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
  if (target_ && (read_background(term, *target_) || read_declaration(term, *target_))) return true;
  if (term.is("hotpack_schema", 1)) {
    require(target_.has_value(), "hotpack_target/3 before the schema");
    if (target_) target_->schema = Schema::from_fact(clause);
  } else if (term.is("hotpack_target", 3)) {
    read_target_fact(term);
  }
  return term.is("hotpack_schema", 1) || term.is("hotpack_target", 3);
}

std::pair<std::string, std::size_t> ProgramChecks::predicate(const Term& indicator) const {
  require(indicator.is("/", 2) && indicator[0].kind() == Term::Kind::Atom,
          "Name/Arity, found " + indicator.text());
  return {indicator[0].name(), count(indicator[1])};
}

bool ProgramChecks::read_declaration(const Term& fact, Tree::Target& target) const {
  if (fact.is("hotpack_dialect", 1)) {
    require(fact[0].is("swi", 0), "hotpack_dialect(swi)");
    target.dialect = Dialect::Swi;
  } else if (fact.is("hotpack_texts", 1)) {
    for (const Term& text : items(fact[0])) target.quoted_texts.insert(text.name());
  } else if (fact.is("hotpack_depth", 2)) {
    target.depth_limit.depth = count(fact[0]);
    for (const Term& indicator : items(fact[1])) target.depth_limit.predicates.insert(predicate(indicator));
  } else {
    return false;
  }
  return true;
}

bool ProgramChecks::read_background(const Term& clause, Tree::Target& target) {
  const Term directive = clause.is(":-", 1) ? clause[0] : Term();
  if (clause.is("hotpack_background", 1)) {
    const auto [name, arity] = predicate(clause[0]);
    target.background.push_back({name, arity});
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

std::vector<Term> ProgramChecks::goals(const Term& body) const {
  return target_ ? without_bounds(body, target_->depth_limit) : body.conjuncts();
}

}  // namespace hotpack::tree
