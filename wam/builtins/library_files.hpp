// The files of wam/library/. Their directives come before their clauses:
//   public([...])      what users see: each is Name/Arity, or a goal whose integer arguments are called with
//   that
//                      many more
//   core([...])        likewise, and they cannot redefine it
//   imported([...])    what they see only after use_module/1
//   traits(T, [...])   gives a trait to those Name/Arity, or with `all` to all that the file has declared so
//   far library([...])     the names that use_module/1 knows it by. With this it is loaded only when it is
//   called, and
//                      together with the other files of those names.
//   op(P, T, Names)    operators for the file itself, and for whoever imports it
#pragma once

#include "wam/store/database.hpp"

namespace hotpack::wam {

// Loads the files that are always needed, and declares what the others have.
std::unique_ptr<LibraryFiles> read_library_files(Database& database);

}  // namespace hotpack::wam
