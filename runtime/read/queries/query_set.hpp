// The queries of one batch, with the memory and the atoms that they need.
#pragma once

#include "cfjit/query/query.hpp"
#include "runtime/base/values/stored_terms.hpp"
#include "runtime/read/examples/example_store.hpp"
#include "wam/text/reader.hpp"

namespace hotpack::runtime {

class QuerySet {
 public:
  explicit QuerySet(const wam::Database& database) : database_(database), atoms_(&database.atoms()) {}

  std::optional<wam::StoredTerm> read(wam::Reader& reader) { return reader.next(arena_, atoms_); }
  wam::StoredTerm store(const Term& term, std::vector<std::string>& names) {
    return to_stored(term, arena_, atoms_, names);
  }
  wam::StoredTerm store(TermTokens tokens, std::vector<std::string>* names) {
    return to_stored(tokens, arena_, atoms_, names);
  }
  // For the compounds of a term that is put together from stored parts.
  wam::Arena& arena() { return arena_; }

  // These take a term from read() or store(), with the names of its variables, and throw ClauseError.
  void add(wam::StoredTerm term, std::span<const std::string> names);
  // A goal, a conjunction or `?- Body`, as a query without a head.
  void add_body(wam::StoredTerm term, std::span<const std::string> names);
  // Makes `target`, which may be a new last query, of `source` and the goals.
  void extend(std::size_t source, std::size_t target, wam::StoredTerm goals,
              std::span<const std::string> goal_names);
  // Throws ClauseError for a program.
  void open(std::size_t query);
  void resize(std::size_t size);
  // Keeps some of its memory for the next queries.
  void clear();

  bool has_open_ends() const { return std::ranges::any_of(queries_, &cfjit::Query::open); }
  std::span<const cfjit::Query> queries() const { return queries_; }
  std::string text(std::size_t query) const;
  std::vector<std::string> variable_names(std::size_t query) const;

  // Null for all examples.
  Selection selection;

 private:
  void add_program(wam::StoredTerm term, std::span<const std::string> names);
  void set(std::size_t query, Cell head, Cell body, std::span<const std::string> names);

  const wam::Database& database_;
  wam::AtomScope atoms_;
  wam::Arena arena_;
  std::vector<cfjit::Query> queries_;
  // For each query, the names of its variables, each followed by a space.
  std::vector<std::string_view> names_;
};

// Whether it is value(Example, Value) :- Body, or a program for value/2.
bool asks_for_value(const cfjit::Query& query);

// Gives what goes wrong with the term just read that term's place.
template <typename Use>
void at_term_of(const wam::Reader& reader, Use use) {
  try {
    use();
  } catch (const wam::ClauseError& error) {
    throw wam::SourceError(reader.place(), error.what());
  }
}

}  // namespace hotpack::runtime
