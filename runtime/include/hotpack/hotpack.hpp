// hotpack: which examples does each query cover?
//
//   hotpack::Engine engine;
//   engine.load("molecules.pl");
//   engine.load_examples("examples.pl");
//   hotpack::Batch batch = engine.batch();
//   batch.add("active(M) :- atom(M, A, c, _), bond(M, A, _, double).");
//   std::size_t count = engine.cover(batch).covered_count(0);
#pragma once

#include "hotpack/engine.hpp"
#include "hotpack/subsumption.hpp"

namespace hotpack {

// As in "1.2.3".
HOTPACK_API const char* version();

}  // namespace hotpack
