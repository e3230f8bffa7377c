// How the layer that owns the threads lends them for building a large index.
#pragma once

#include <functional>

namespace hotpack::wam {

using PieceJob = std::function<void(std::size_t piece)>;

// Does the job for each piece from 0, in any order and perhaps at once, and returns when all are done.
using Crew = std::function<void(std::size_t pieces, const PieceJob& job)>;

// Without a crew, or with too little to share, the caller does it all.
inline void for_each_piece(const Crew* crew, std::size_t pieces, const PieceJob& job) {
  if (crew != nullptr && pieces > 1) return (*crew)(pieces, job);
  for (std::size_t piece = 0; piece < pieces; ++piece) job(piece);
}

}  // namespace hotpack::wam
