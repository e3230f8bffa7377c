// All the tables of an engine, and their schema. A column's type may depend on a table that is loaded later,
// so tables become facts and examples only when those are needed, and again whenever their schema changes.
// All of it throws SourceError.
#pragma once

#include <set>

#include "hotpack/options.hpp"
#include "runtime/read/facts/table_examples.hpp"
#include "runtime/read/facts/table_facts.hpp"
#include "runtime/read/schema/derivation.hpp"

namespace hotpack::runtime {

class TableStore {
 public:
  TableStore(wam::Database& database, ExampleStore& store, Reading reading)
      : database_(database),
        store_(store),
        reading_(std::move(reading)),
        facts_(database),
        examples_(database, store) {}

  void configure(const Options& options);
  // `identity` is that of its file, if it has one.
  void add(Table table, const std::filesystem::path& identity);
  // Forgets the tables of a file whose facts have been dropped.
  void forget(const std::filesystem::path& identity);
  // See TableExamples::add. One of them may prove to be the header, unless `settles_header`.
  std::vector<Example> add_examples(Table table, const std::filesystem::path& identity, bool settles_header,
                                    std::optional<std::string> outside_label = {});
  // With the store's listed examples.
  void forget_examples();
  void add_schema_file(const std::filesystem::path& path);
  // One that a loaded model or settings file holds. It counts unless another is fixed.
  void set_loaded_schema(Schema schema);

  // These two last until one of them is called again. The first derives the schema, and takes the last column
  // of the examples for their labels if it is told to. The second holds the data to a model's schema.
  void derive(bool is_learning);
  void fix(const Schema& schema, bool is_learning);
  // The one that the facts have. Empty if there are no tables.
  const Schema& schema();
  // The one that a derived language would follow. `labels` is by example, and `facts` are the
  // other predicates that it may test.
  Schema schema_for_language(std::span<const std::optional<Term>> labels, bool are_numbers,
                             std::span<const gc::Cell> facts);
  std::optional<Term> label_value(const Example& example) const { return examples_.label_value(example); }

  // Afterwards the number of examples is known.
  void settle_headers();
  // Whether a table of this name is not facts yet.
  bool has_waiting(gc::Cell name) const { return !waiting_.empty() && waiting_.contains(name); }
  bool are_examples_settled() const {
    return is_unused() || (schema_ && examples_version_ == store_.version());
  }
  bool lacks_facts() const { return !are_examples_settled() || !has_facts_; }
  bool is_settled() const { return is_unused() || (!lacks_facts() && has_all_tables_); }
  void settle_examples(std::vector<Example>* more = nullptr);
  // Until `has_all_tables`, a schema may name tables that there are not.
  void settle(bool has_all_tables);

 private:
  // The tables that a schema is derived from.
  struct Merged;

  bool is_unused() const { return !has_tables_ && fixed() == nullptr; }
  const Schema* fixed() const { return fixed_ ? &*fixed_ : loaded_ ? &*loaded_ : nullptr; }
  void unsettle() {
    schema_.reset();
    has_facts_ = has_all_tables_ = false;
  }
  void merge(Merged& merged);
  void merge_example_rows(Merged& merged);
  void merge_example_terms(Merged& merged);
  void settle_schema();
  void require_declared_tables() const;
  RowPlan plan_for(const Table& table) const;

  wam::Database& database_;
  ExampleStore& store_;
  Reading reading_;
  // It says nothing twice, however often the schema is derived.
  Warn warn_ = [this, said = std::set<std::string>()](const std::string& message) mutable {
    if (said.insert(message).second) reading_.warn(message);
  };
  TableFacts facts_;
  TableExamples examples_;
  Options options_;
  std::vector<TableDeclaration> declarations_;
  std::set<std::filesystem::path> schema_files_;
  std::optional<Schema> fixed_;
  std::optional<Schema> loaded_;
  bool is_learning_ = false;
  bool has_tables_ = false;
  bool has_new_headers_ = false;

  // Empty while it is out of date.
  std::optional<Schema> schema_;
  // Of the store, when its examples were last written.
  std::uint64_t examples_version_ = 0;
  bool has_facts_ = false;
  bool has_all_tables_ = false;
  HashSet<gc::Cell> waiting_;
};

}  // namespace hotpack::runtime
