// The queries of one batch, with the memory and the atoms that they need.
#pragma once

#include "cfjit/query.hpp"
#include "runtime/input/examples.hpp"
#include "wam/text/reader.hpp"

namespace hotpack::runtime {

class QuerySet {
 public:
  explicit QuerySet(const wam::Database& database) : database_(database), atoms_(database.atom_table()) {}

  std::optional<wam::StoredTerm> read(wam::Reader& reader) { return reader.next(arena_, atoms_); }
  // For the term just read. Throws SourceError if it is no query.
  void add(wam::StoredTerm term, const wam::Reader& reader);
  // Throws SourceError for a program.
  void open(std::size_t query, const wam::Reader& reader);
  // Makes `target`, which may be a new last query, of `source` and the goals just read. Throws SourceError.
  void extend(std::size_t source, std::size_t target, wam::StoredTerm goals, const wam::Reader& reader);
  void resize(std::size_t size);

  bool has_open_ends() const { return std::ranges::any_of(queries_, &cfjit::Query::open); }
  std::span<const cfjit::Query> queries() const { return queries_; }
  std::string text(std::size_t query) const;
  std::vector<std::string> variable_names(std::size_t query) const;

  // Null for all examples.
  Selection selection;

 private:
  void add_program(wam::StoredTerm term, const wam::Reader& reader);
  void set(std::size_t query, Cell head, Cell body, std::span<const std::string> names,
           const wam::Reader& reader);

  const wam::Database& database_;
  wam::AtomScope atoms_;
  wam::Arena arena_;
  std::vector<cfjit::Query> queries_;
  // For each query, the names of its variables, each followed by a space.
  std::vector<std::string> names_;
};

}  // namespace hotpack::runtime
