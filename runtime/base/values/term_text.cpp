// Terms to and from text, with no engine at hand.
#include "runtime/base/files/files.hpp"
#include "runtime/base/values/public_errors.hpp"
#include "runtime/base/values/term_stream.hpp"
#include "wam/text/reader.hpp"
#include "wam/text/writer.hpp"

namespace hotpack {
namespace {

// Too costly to make for each term. Each reading sets the meaning of "text", and leaves nothing else in it.
struct StandardSyntax {
  wam::AtomTable table;
  wam::AtomScope operators{table};
  wam::Syntax syntax{operators};

  static StandardSyntax& of_this_thread() {
    thread_local StandardSyntax standard;
    return standard;
  }
};

bool asks_for_strings(const Term& clause) {
  return clause.is(":-", 1) && clause[0].is("set_prolog_flag", 2) && clause[0][0].is("double_quotes", 0) &&
         clause[0][1].is("string", 0);
}

void read_each(wam::Source source, bool needs_last_stop, Dialect dialect, const runtime::TermVisitor& visit) {
  StandardSyntax& standard = StandardSyntax::of_this_thread();
  wam::AtomScope atoms(standard.table);
  standard.syntax.set_swi(dialect == Dialect::Swi);
  wam::Reader reader(std::move(source), standard.syntax);
  if (!needs_last_stop) reader.allow_missing_last_stop();
  for (wam::Arena arena; const std::optional<wam::StoredTerm> term = reader.next(arena, atoms);
       arena.clear()) {
    SourceTerm clause{runtime::to_public(term->root, standard.table, reader.variable_names()),
                      runtime::to_public(reader.place())};
    if (asks_for_strings(clause.term)) standard.syntax.set_double_quotes(wam::DoubleQuotes::String);
    visit(std::move(clause));
  }
}

std::string write_standard(const Term& term, int priority, bool is_spacious = true) {
  StandardSyntax& standard = StandardSyntax::of_this_thread();
  wam::AtomScope atoms(standard.table);
  wam::Arena arena;
  std::vector<std::string> names;
  const gc::Cell root = runtime::to_stored(term, arena, atoms, names).root;
  return wam::write_term(
      root, standard.table, standard.syntax,
      {.spacious = is_spacious, .portable = true, .priority = priority, .variable_name = [&](gc::Cell slot) {
         return names[slot.slot_number()];
       }});
}

}  // namespace

void runtime::read_each_term(const std::string& path, const TermVisitor& visit) {
  with_public_errors([&] { read_each(open_source(path, {}), true, Dialect::Iso, visit); });
}

void runtime::parse_each_term(std::string_view text, const std::string& name, Dialect dialect,
                              const TermVisitor& visit) {
  with_public_errors([&] { read_each(wam::Source::text(std::string(text), name), false, dialect, visit); });
}

std::vector<SourceTerm> read_terms(const std::string& path) {
  std::vector<SourceTerm> terms;
  runtime::read_each_term(path, [&](SourceTerm term) { terms.push_back(std::move(term)); });
  return terms;
}

std::vector<SourceTerm> parse_terms(std::string_view text, const std::string& name) {
  return parse_terms(text, name, Dialect::Iso);
}

std::vector<SourceTerm> parse_terms(std::string_view text, const std::string& name, Dialect dialect) {
  std::vector<SourceTerm> terms;
  runtime::parse_each_term(text, name, dialect, [&](SourceTerm term) { terms.push_back(std::move(term)); });
  return terms;
}

Term Term::parse(std::string_view text) { return parse(text, Dialect::Iso); }

Term Term::parse(std::string_view text, Dialect dialect) {
  const std::vector<SourceTerm> terms = parse_terms(text, "<term>", dialect);
  if (terms.empty()) throw InputError({"<term>"}, "expected a term, found none");
  if (terms.size() > 1) throw InputError(terms[1].place, "expected only one term");
  return terms.front().term;
}

std::string Term::text() const { return write_standard(*this, wam::Operator::kMaxPriority); }

std::string runtime::compact_text(const Term& term) {
  return write_standard(term, wam::Operator::kMaxPriority, false);
}

std::string Term::clause_text() const { return wam::with_full_stop(text()); }

std::string Term::argument_text() const { return write_standard(*this, wam::Operator::kArgumentPriority); }

}  // namespace hotpack
