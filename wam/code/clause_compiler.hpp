// The classical compiler: a stored clause to WAM code.
#pragma once

#include <functional>
#include <memory>

#include "wam/code/clause.hpp"
#include "wam/code/traits.hpp"

namespace hotpack::wam {

class Precheck;
struct Predicate;

// Gives the predicate that a goal calls. It must outlive the code.
using Resolver = std::function<const Predicate&(Cell functor)>;

// `head` is the head's arguments. Throws ClauseError.
std::unique_ptr<Clause> compile_clause(std::span<const Cell> head, Cell body, std::size_t variables,
                                       const Resolver& resolve, const Precheck* precheck = nullptr);

// Likewise, with the wake points that `expected` calls for. The clause refers to the terms of the source.
std::unique_ptr<Clause> compile_source(const ClauseSource& source, Traits expected, const Resolver& resolve,
                                       const Precheck* precheck = nullptr);

// A clause that stands for all the rows of a table.
std::unique_ptr<Clause> compile_table_call(const Table& table);

}  // namespace hotpack::wam
