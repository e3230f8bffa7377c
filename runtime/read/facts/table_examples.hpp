// The examples that come from tables: their labels, and their terms under a schema.
#pragma once

#include <deque>

#include "runtime/read/examples/example_store.hpp"
#include "runtime/read/facts/row_maker.hpp"

namespace hotpack::runtime {

class TableExamples {
 public:
  struct Source {
    Table table;
    // Of its file. Empty for a table from memory.
    std::filesystem::path identity;
    // Set if its labels are given apart from it: what those are called.
    std::optional<std::string> outside_label;
    // The Example::row of its first row. Its rows up to `end` have examples, those of a header included.
    std::uint32_t first;
    std::uint32_t end;
    std::optional<std::size_t> label = {};

    std::uint32_t first_of_data() const { return end - static_cast<std::uint32_t>(table.row_count()); }
  };

  struct LabelRule {
    // The option.
    std::string target;
    bool is_learning;
    // The schema that is held to, if there is one.
    const Schema* fixed;
    std::span<const Table* const> tables;
  };

  TableExamples(wam::Database& database, ExampleStore& store) : database_(database), store_(store) {}

  std::deque<Source>& sources() { return sources_; }

  // They have no terms until write() is called.
  std::vector<Example> add(Table table, std::filesystem::path identity,
                           std::optional<std::string> outside_label);
  // Whether it stands for a row that has since proved to be a header.
  bool is_header(const Example& example) const {
    return example.row != 0 && example.row < sources_[source_of(example)].first_of_data();
  }
  // Throws SourceError.
  void choose_labels(const LabelRule& rule, const Warn& warn);
  // What the examples, and their labels, are called. Empty if there is no source.
  std::string name() const { return name_; }
  std::string label_name() const;

  // Gives the store's examples, and `more`, the terms that the schema asks for. The keys of those that come
  // from no table are converted too. Throws SourceError.
  void write(const Schema& schema, bool is_new_data, std::vector<Example>* more);
  // What the label's column has for it, as a class or a number. Throws SourceError if that is missing.
  std::optional<Term> label_value(const Example& example) const;

 private:
  std::optional<std::size_t> label_of(const Source& source, const LabelRule& rule, const Warn& warn) const;
  std::size_t source_of(const Example& example) const;
  void convert_keys(Example& example, const Schema& schema);

  wam::Database& database_;
  ExampleStore& store_;
  std::deque<Source> sources_;
  std::string name_;
  // Whether all sources go by that name, and so must have the same columns.
  bool shares_name_ = false;
  bool has_signs_ = false;
  Schema::Type label_type_ = Schema::Type::Term;
};

}  // namespace hotpack::runtime
