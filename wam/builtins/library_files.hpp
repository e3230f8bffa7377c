// The files of wam/library/. Their directives come before their clauses:
//   public([...])      what users see. Each is Name/Arity, or a goal. There an integer argument is called
//                      with that many more, and `:` is only read in the caller's module.
//   core([...])        likewise, and they cannot redefine it
//   imported([...])    what they see only after use_module/1
//   traits(T, [...])   gives a trait to those Name/Arity, or with `all` to all that the file has declared
//   library([...])     the names that use_module/1 knows it by. With this it is loaded only when it is
//                      called, and together with the other files of those names.
//   op(P, T, Names)    operators for the file itself, and for whoever imports it
#pragma once

#include "wam/store/database.hpp"

namespace hotpack::wam {

// Loads the files that are always needed, and declares what the others have.
std::unique_ptr<LibraryFiles> read_library_files(Database& database);

}  // namespace hotpack::wam
