// From tables to their schema: what is declared first, and then what names and values show.
#pragma once

#include "runtime/read/schema/attributes.hpp"
#include "runtime/read/schema/declared_roles.hpp"
#include "runtime/read/schema/label_copies.hpp"

namespace hotpack::runtime {

struct SchemaSources {
  // One for each predicate.
  std::vector<const Table*> tables = {};
  // Those of them that are a file of examples too.
  std::vector<const Table*> files_of_examples = {};
  // Prolog's own facts.
  std::vector<const Table*> facts = {};
  // Without their labels. It may be null.
  const Table* examples = nullptr;
  Declarations declarations;
  std::string moment;
  Application application;
  // Null unless a language is to be derived.
  const KnownLabels* labels = nullptr;
};

// Throws SourceError.
Schema derive_schema(const SchemaSources& sources, const Warn& warn);

}  // namespace hotpack::runtime
