// ISO's error terms. Each function throws error(Formal, _) as a Prolog exception.
#pragma once

#include <string>
#include <string_view>

#include "wam/term/term.hpp"

namespace hotpack::wam {

class Machine;

[[noreturn]] void instantiation_error(Machine& machine);
[[noreturn]] void uninstantiation_error(Machine& machine, Cell culprit);
[[noreturn]] void format_error(Machine& machine, std::string_view what);
[[noreturn]] void type_error(Machine& machine, std::string_view type, Cell culprit);
[[noreturn]] void domain_error(Machine& machine, std::string_view domain, Cell culprit);
[[noreturn]] void existence_error(Machine& machine, std::string_view kind, Cell culprit);
[[noreturn]] void permission_error(Machine& machine, std::string_view action, std::string_view kind,
                                   Cell culprit);
[[noreturn]] void evaluation_error(Machine& machine, std::string_view what);
[[noreturn]] void representation_error(Machine& machine, std::string_view what);
[[noreturn]] void resource_error(Machine& machine, std::string_view what);
[[noreturn]] void syntax_error(Machine& machine, std::string_view what);
// The existence error of a predicate, with missing_libraries(Names) as its context.
[[noreturn]] void missing_library_error(Machine& machine, Cell functor,
                                        std::span<const std::string> libraries);

// Name/Arity, on the heap.
Cell make_indicator(Machine& machine, Cell functor);

}  // namespace hotpack::wam
