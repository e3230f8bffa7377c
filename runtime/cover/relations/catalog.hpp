// The relations of one state of the database and the examples, with the dictionary that they share.
#pragma once

#include "runtime/cover/relations/relation.hpp"
#include "runtime/read/examples/example_store.hpp"

namespace hotpack::runtime::joins {

class Catalog {
 public:
  // The examples as the rows for one head. After its arguments come two more columns.
  struct Examples {
    Relation* relation;
    Column model_column;
    Column functor_column;
    bool all_have_functor;
  };

  Catalog(Allowance& allowance, std::span<const Example> examples)
      : allowance_(allowance), dictionary_(allowance), examples_(examples) {}

  Allowance& allowance() const { return allowance_; }
  Dictionary& dictionary() { return dictionary_; }

  // That of model blocks has the model's column last.
  Relation& of_table(const wam::Table& table);
  // `functor` is none for queries without a head.
  Examples of_examples(Cell functor);
  // One row, for a query that is asked about no example.
  Examples of_no_example();
  // It has no rows, and any columns.
  Relation& empty();

  // Of the tables and the examples that are here.
  std::size_t source_cells() const { return source_cells_; }

 private:
  Relation& make(std::size_t size, Relation::CellReader cell);

  Allowance& allowance_;
  Dictionary dictionary_;
  std::span<const Example> examples_;
  std::vector<std::unique_ptr<Relation>> relations_;
  HashMap<const wam::Table*, Relation*> of_tables_;
  HashMap<Cell, Examples> of_heads_;
  Relation* no_example_ = nullptr;
  Relation* empty_ = nullptr;
  std::size_t source_cells_ = 0;
};

}  // namespace hotpack::runtime::joins
