// What the columns of facts without names seem to be, judged by a sample of their values.
#pragma once

#include "runtime/learn/dataset/dataset.hpp"

namespace hotpack::learn {

struct Column {
  // Keys name the example, and objects link one fact to another. The rest only describe.
  enum class Role : std::uint8_t { Key, Object, Attribute };

  Role role = Role::Attribute;
  Term type = {};
  // Whether it is worth asking for each value, and for thresholds.
  bool has_few_values = false;
  bool is_quantity = false;
  // Of a key: which one.
  std::size_t key = 0;
};

struct Relation {
  std::string name;
  std::vector<Column> columns;
};

struct FactColumns {
  std::vector<Term> key_types;
  std::vector<Relation> relations;
};

// It leaves out the predicates that are `hidden`, and any that states the class.
FactColumns read_fact_columns(const Problem& problem, const std::set<std::string>& hidden);

}  // namespace hotpack::learn
