// A schema.toml, as its author wrote it.
#pragma once

#include "runtime/read/tables/table.hpp"

namespace hotpack::runtime {

struct DeclaredName {
  std::string name;
  wam::Place place;
};

struct TableDeclaration {
  DeclaredName table;
  // Keys, categories, numbers and ignored columns.
  std::vector<std::pair<DeclaredName, Schema::Role>> roles = {};
  // It may be "none".
  std::optional<DeclaredName> time = {};
  // A column, and "table" or "table.column".
  std::vector<std::pair<DeclaredName, std::string>> links = {};
};

// Throws SourceError.
std::vector<TableDeclaration> read_schema_file(const std::filesystem::path& path);

}  // namespace hotpack::runtime
