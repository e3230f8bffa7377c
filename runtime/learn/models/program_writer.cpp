// Writes the part of a saved program that is about its target.
#include "runtime/learn/models/saved_program.hpp"
#include "wam/text/unicode.hpp"

namespace hotpack::learn {
namespace {

// Empty unless it is a list of codes.
std::string text_of_codes(const Term& list) {
  std::string text;
  const Term* rest = &list;
  for (; rest->is(".", 2); rest = &(*rest)[1]) {
    const std::int64_t code = (*rest)[0].as_integer().value_or(-1);
    if (!wam::is_character(code)) return "";
    wam::append_utf8(text, static_cast<char32_t>(code));
  }
  return *rest == Term() ? text : "";
}

Term indicator_term(const std::pair<std::string, std::size_t>& predicate) {
  return Term::compound("/", {Term::atom(predicate.first), count_term(predicate.second)});
}

std::string dialect_text(const Target& target) {
  if (target.dialect == Dialect::Swi) return "hotpack_dialect(swi).\n";
  if (target.quoted_texts.empty()) return "";
  return fmt::format(
      "% These are in double quotes here, as in the data, and are read as it is.\nhotpack_texts({}).\n",
      Term::list(transformed(target.quoted_texts, Term::atom)).text());
}

std::string depth_text(const Tree::DepthLimit& limit) {
  if (limit.predicates.empty()) return "";
  return fmt::format(R"(
% As in Aleph, a proof of these predicates goes only so deep.
hotpack_depth({}, {}).
:- if(\+ catch(depth_bound_call(true, 1), _, fail)).
depth_bound_call(Goal, Depth) :- call_with_depth_limit(Goal, Depth, Result), Result \== depth_limit_exceeded.
:- endif.
)",
                     limit.depth, Term::list(transformed(limit.predicates, indicator_term)).text());
}

std::string background_text(const Target& target) {
  std::string text =
      "\n% The rules that the tests call. Where the data defines one of these predicates, the data's stands "
      "alone.\n:- discontiguous(hotpack_background/1).\n";
  for (const std::string& library : target.libraries)
    text += fmt::format(":- use_module(library({})).\n", library);
  for (const auto& [name, arity, clauses, tabling] : target.background) {
    const std::string indicator = indicator_term({name, arity}).text();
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

std::string target_text(const ProgramText& text, const Target& target) {
  const bool is_plain = target.schema.is_empty() && target.background.empty();
  return fmt::format(
      "hotpack_format({}, {}).\nhotpack_target({}, {}, {}).\n{}{}{}{}", text.kind,
      std::max(text.version, is_plain ? 1 : 2),
      target.head ? "keys(" + as_saved(*target.head, target).argument_text() + ")" : "models",
      target.classes.empty() ? "regression"
                             : "classes(" + as_saved(Term::list(target.classes), target).text() + ")",
      Term::list(target.key_sources).text(), target.schema.is_empty() ? "" : target.schema.fact_text(),
      dialect_text(target), depth_text(target.depth_limit),
      target.background.empty() ? "" : background_text(target));
}

// A program's text has double quotes only around strings and inside atoms, so the dialects read it alike
// exactly when it has no strings.
bool has_strings(const std::string& clauses) {
  return contains(clauses, '"') &&
         !std::ranges::equal(parse_terms(clauses, "", Dialect::Iso), parse_terms(clauses, "", Dialect::Swi),
                             {}, &SourceTerm::term, &SourceTerm::term);
}

}  // namespace

std::string program_of(const Target& target, const ProgramText& text) {
  const std::string clauses = target_text(text, target) + text.clauses;
  const bool reads_strings =
      target.dialect == Dialect::Swi || (target.quoted_texts.empty() && has_strings(clauses));
  return fmt::format("{}\n\n:- encoding(utf8).\n:- style_check(-singleton).\n{}\n{}{}{}", text.comment,
                     text.directives, reads_strings ? ":- set_prolog_flag(double_quotes, string).\n\n" : "",
                     clauses, text.ending);
}

Term as_saved(const Term& term, const Target& target) {
  if (target.quoted_texts.empty()) return term;
  return with_quotes(term, [&](const std::string& text) { return target.quoted_texts.contains(text); });
}

std::string saved_clause(const Term& clause, const Target& target) {
  return as_saved(with_bounds(clause, target.depth_limit), target).clause_text() + '\n';
}

Term head_of_test(std::size_t place, const Target& target) {
  return Term::compound("hotpack_test", {count_term(place + 1), target.head.value_or(Term::variable())});
}

Term with_quotes(const Term& term, const std::function<bool(const std::string&)>& is_quoted) {
  // The end of a longer list is no text of its own.
  std::vector<const Term*> tails;
  return term.replace([&](const Term& part) -> std::optional<Term> {
    const bool is_tail = !tails.empty() && tails.back() == &part;
    if (is_tail) tails.pop_back();
    if (!part.is(".", 2)) return std::nullopt;
    if (std::string text = is_tail ? "" : text_of_codes(part); !text.empty() && is_quoted(text))
      return Term::string(std::move(text));
    tails.push_back(&part[1]);
    return std::nullopt;
  });
}

std::vector<std::string> strings_in(const Term& term) {
  std::vector<std::string> texts;
  for_each_subterm(term, [&](const Term& part) {
    if (part.is_string()) texts.push_back(part.name());
  });
  return texts;
}

}  // namespace hotpack::learn
