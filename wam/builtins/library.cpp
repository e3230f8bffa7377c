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

// Library files declare what users see with public([...]), and with core([...]) what they also cannot
// redefine. An entry is Name/Arity, or a goal whose integer arguments are called with that many more.
void declare(Database& database, Cell directive) {
  const bool is_core = database.atom_table().name(functor_of(directive).name()) == "core";
  for (Cell entries = directive.argument(0); entries.is_list(); entries = entries.argument(1)) {
    const Cell entry = entries.argument(0);
    const bool is_indicator = entry.has_functor(functors::kIndicator);
    Predicate& predicate = database.library_predicate(
        is_indicator ? Cell::functor(entry.argument(0), static_cast<std::size_t>(entry.argument(1).as_int()))
                     : functor_of(entry));
    predicate.visible = true;
    predicate.core = is_core;
    for (std::size_t position = 0; !is_indicator && position < entry.arguments().size(); ++position) {
      if (entry.argument(position).is_int()) {
        predicate.goal_arguments.push_back(
            {position, static_cast<std::size_t>(entry.argument(position).as_int())});
      }
    }
  }
}

void load(Database& database, const LibraryFile& file) {
  Reader reader(Source::text(std::string(file.text), std::string(file.name)), database.syntax());
  Arena arena;
  while (const std::optional<StoredTerm> clause = reader.next(arena, database.atoms())) {
    if (clause->root.has_functor(functors::kDirective)) {
      declare(database, clause->root.argument(0));
    } else {
      database.add_clause(*clause, Module::Library);
    }
    arena.clear();
  }
}

}  // namespace

void install_library(Database& database) {
  Registry registry(database);
  for (const auto add :
       {add_control, add_terms, add_sorting, add_functions, add_atoms, add_clauses, add_settings, add_streams,
        add_characters, add_term_io, add_format, add_strings, add_files})
    add(registry);
  for (const LibraryFile& file : kFiles) load(database, file);
  database.prepare();
}

}  // namespace hotpack::wam
