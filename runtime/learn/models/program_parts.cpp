#include "runtime/learn/models/program_parts.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace hotpack::tree {

std::string opening_facts(std::string_view kind, int version, const Tree::Target& target) {
  return fmt::format(
      "hotpack_format({}, {}).\nhotpack_target({}, {}, {}).\n", kind, version,
      target.head ? "keys(" + target.head->argument_text() + ")" : "models",
      target.classes.empty() ? "regression" : "classes(" + Term::list(target.classes).text() + ")",
      Term::list(target.key_sources).text());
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

void ProgramChecks::read_target(const Term& fact) {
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
