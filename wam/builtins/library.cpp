#include "wam/builtins/library.hpp"

#include "wam/builtins/library_files.hpp"
#include "wam/builtins/registry.hpp"

namespace hotpack::wam {

void install_library(Database& database) {
  Registry registry(database);
  for (const auto add : {add_control, add_attributes, add_assignments, add_limits, add_terms, add_sorting,
                         add_functions, add_atoms, add_clauses, add_settings, add_streams, add_characters,
                         add_term_io, add_format, add_strings, add_files, add_values})
    add(registry);
  database.set_library_files(read_library_files(database));
  database.prepare();
}

}  // namespace hotpack::wam
