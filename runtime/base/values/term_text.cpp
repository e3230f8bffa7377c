// Terms to and from text, with no engine at hand.
#include "runtime/base/files/files.hpp"
#include "runtime/base/values/public_errors.hpp"
#include "wam/text/reader.hpp"
#include "wam/text/writer.hpp"

namespace hotpack {
namespace {

// Too costly to make for each term. No call leaves anything in it.
struct StandardSyntax {
  wam::AtomTable table;
  wam::AtomScope operators{table};
  wam::Syntax syntax{operators};

  static StandardSyntax& of_this_thread() {
    thread_local StandardSyntax standard;
    return standard;
  }
};

std::vector<SourceTerm> read_all(wam::Source source, bool needs_last_stop) {
  StandardSyntax& standard = StandardSyntax::of_this_thread();
  wam::AtomScope atoms(standard.table);
  wam::Reader reader(std::move(source), standard.syntax);
  if (!needs_last_stop) reader.allow_missing_last_stop();
  std::vector<SourceTerm> terms;
  for (wam::Arena arena; const std::optional<wam::StoredTerm> term = reader.next(arena, atoms); arena.clear())
    terms.push_back({runtime::to_public(term->root, standard.table, reader.variable_names()),
                     runtime::to_public(reader.place())});
  return terms;
}

std::string write_standard(const Term& term, int priority) {
  StandardSyntax& standard = StandardSyntax::of_this_thread();
  wam::AtomScope atoms(standard.table);
  wam::Arena arena;
  std::vector<std::string> names;
  const gc::Cell root = runtime::to_stored(term, arena, atoms, names).root;
  return wam::write_term(
      root, standard.table, standard.syntax,
      {.spacious = true, .portable = true, .priority = priority, .variable_name = [&](gc::Cell slot) {
         return names[slot.slot_number()];
       }});
}

}  // namespace

std::vector<SourceTerm> read_terms(const std::string& path) {
  return with_public_errors([&] { return read_all(runtime::open_source(path), true); });
}

std::vector<SourceTerm> parse_terms(std::string_view text, const std::string& name) {
  return with_public_errors([&] { return read_all(wam::Source::text(std::string(text), name), false); });
}

Term Term::parse(std::string_view text) {
  const std::vector<SourceTerm> terms = parse_terms(text, "<term>");
  if (terms.empty()) throw InputError({"<term>"}, "expected a term, found none");
  if (terms.size() > 1) throw InputError(terms[1].place, "expected only one term");
  return terms.front().term;
}

std::string Term::text() const { return write_standard(*this, wam::Operator::kMaxPriority); }

std::string Term::clause_text() const { return wam::with_full_stop(text()); }

std::string Term::argument_text() const { return write_standard(*this, wam::Operator::kArgumentPriority); }

}  // namespace hotpack
