#include "wam/builtins/library.hpp"

#include "wam/builtins/registry.hpp"
#include "wam/text/reader.hpp"

namespace hotpack::wam {
namespace {

struct LibraryFile {
  std::string_view name;
  std::string_view text;
};

// The build writes this list from wam/library/*.pl.
constexpr LibraryFile kFiles[] = {
#include "library_files.inc"
};

// The one directive of library files, core([Name/Arity, ...]), protects predicates from redefinition.
void protect(Database& database, Cell indicators) {
  for (; indicators.is_list(); indicators = indicators.argument(1)) {
    const Cell indicator = indicators.argument(0);
    const auto arity = static_cast<std::size_t>(indicator.argument(1).as_int());
    database.library_predicate(Cell::functor(indicator.argument(0), arity)).core = true;
  }
}

void load(Database& database, const LibraryFile& file) {
  Reader reader(Source::text(std::string(file.text), std::string(file.name)), database.syntax());
  Arena arena;
  while (const std::optional<StoredTerm> clause = reader.next(arena, database.atoms())) {
    if (clause->root.has_functor(functors::kDirective)) {
      protect(database, clause->root.argument(0).argument(0));
    } else {
      database.add_clause(*clause, Module::Library);
    }
    arena.clear();
  }
}

}  // namespace

void install_library(Database& database) {
  Registry registry(database);
  for (const auto add : {add_control, add_terms, add_sorting, add_functions}) add(registry);
  for (const LibraryFile& file : kFiles) load(database, file);
  database.prepare();
}

}  // namespace hotpack::wam
