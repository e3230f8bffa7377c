// Molecule-like data, and the packs that a tree learner would try on it. One seed always gives the same text.
#pragma once

#include <string>

#include "hotpack/hotpack.hpp"

namespace hotpack::cli {

struct SyntheticData {
  // atom(Molecule, Atom, Element, Hydrogens), and bond(Molecule, From, To, Type) in both directions.
  std::string facts = {};
  // Background knowledge on those, of chains and cycles.
  std::string rules = {};
  std::string examples = {};
};
SyntheticData generate_molecules(std::size_t count, std::uint32_t seed);

// A query file of `batches` packs. Each refines the query that split the examples of an earlier one
// most evenly, so the engine, which holds the molecules, is asked along the way.
std::string generate_search(Engine& engine, std::size_t batches);

}  // namespace hotpack::cli
