// Finds a column of whole numbers that stands for entities, such as patients, although nothing calls it a
// key.
#pragma once

#include "runtime/learn/hypothesis/terms.hpp"

namespace hotpack::learn {

// `examples` have the table's columns as their arguments, and `targets` are their classes or numbers.
std::optional<std::size_t> entity_column(const Schema::Table& table, std::span<const Term> examples,
                                         std::vector<double> targets, bool are_classes);

}  // namespace hotpack::learn
