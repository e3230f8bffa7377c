// Data for the demo, and the queries that a learner would try on it. One seed always gives the same text.
#pragma once

#include <string>

#include "hotpack/hotpack.hpp"

namespace hotpack::cli {

struct SyntheticData {
  std::string facts = {};
  std::string rules = {};
  std::string examples = {};
};

// atom(Molecule, Atom, Element, Hydrogens), bond(Molecule, From, To, Type) in both directions, and rules of
// chains and cycles.
SyntheticData generate_molecules(std::size_t count, std::uint32_t seed);

// A query file of `batches` packs. Each refines the query that split the examples of an earlier one
// most evenly, so the engine, which holds the molecules, is asked along the way.
std::string generate_search(Engine& engine, std::size_t batches);

// purchase(Customer, Product, Price, Day) and product(Product, Aisle). An example is a customer on a day.
SyntheticData generate_shop(std::size_t customers, std::uint32_t seed);
// A query file of counts, sums and extremes, in several windows and aisles.
std::string shop_aggregates();

}  // namespace hotpack::cli
