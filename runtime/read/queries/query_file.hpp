// A query file: queries, `:- batch(Examples).` and `:- flush.`, and before them perhaps a schema.
#pragma once

#include "hotpack/schema.hpp"
#include "runtime/read/queries/query_set.hpp"

namespace hotpack::runtime {

class QueryFile {
 public:
  QueryFile(wam::Source source, const wam::Database& database, const ExampleStore& examples)
      : reader_(std::move(source), database.syntax()), database_(database), examples_(examples) {
    reader_.lexer().allow_shell_line();
  }

  // Reads up to the directive that ends a batch, and no further. Returns false if no query was left.
  bool read_batch(QuerySet& batch);
  // All the queries that are left are then one batch, and each must ask for a value.
  void expect_values() { expects_values_ = true; }
  std::optional<double> progress() { return reader_.lexer().progress(); }
  // The one that the queries were made for, once. It comes with the first batch, before any is read ahead.
  std::optional<Schema> take_schema() { return std::exchange(schema_, {}); }

 private:
  void add_query(wam::StoredTerm term, QuerySet& batch);
  void obey(Cell directive);
  Selection select(Cell items) const;
  ExampleNumber example_number(Cell term) const;
  [[noreturn]] void fail(std::string_view expected, Cell found) const;

  wam::Reader reader_;
  const wam::Database& database_;
  const ExampleStore& examples_;
  Selection selection_;
  bool has_queries_ = false;
  bool expects_values_ = false;
  std::optional<Schema> schema_;
};

// What to say of a number that is no example's.
std::string out_of_range_message(std::string_view number, std::size_t examples);

}  // namespace hotpack::runtime
