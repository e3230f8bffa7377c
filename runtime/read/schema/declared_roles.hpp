// The roles that a schema.toml gives, and after it those that the sources declare. All of it throws
// SourceError.
#pragma once

#include "runtime/read/schema/draft.hpp"
#include "runtime/read/schema/schema_file.hpp"

namespace hotpack::runtime {

struct Declarations {
  std::span<const TableDeclaration> tables;
  // The examples' column that is none of their arguments.
  std::string label;
};

// For when all tables have been loaded. The other two pass over those that are still to come.
void require_tables(std::span<const TableDeclaration> declarations, std::vector<std::string> tables);

void give_declared_roles(Draft& draft, const Declarations& declarations);
// For when the tables have their keys.
void add_declared_links(Draft& draft, const Declarations& declarations);

}  // namespace hotpack::runtime
