// What the columns of the facts seem to be, judged by a sample of their values.
#pragma once

#include "runtime/learn/data/dataset.hpp"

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

struct Schema {
  std::vector<Term> key_types;
  std::vector<Relation> relations;
};

// It leaves out the settings, the target and whatever gives the class away:
// class facts, and what the target's rules call.
Schema infer_schema(KnowledgeBase& knowledge, const Settings& settings, const Dataset& data);

}  // namespace hotpack::learn
