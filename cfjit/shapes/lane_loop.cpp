#include "cfjit/shapes/lane_loop.hpp"

#include <fmt/core.h>

namespace hotpack::cfjit {

std::string listing_of(const LaneLoop& loop) {
  constexpr std::array<const char*, LaneLoop::kKinds> kNames{"locate", "locate by hash", "sift",
                                                             "sift with a filter"};
  return fmt::format("lanes: {}, {} value{}\n", kNames[std::size_t(loop.kind)], loop.values,
                     loop.values == 1 ? "" : "s");
}

}  // namespace hotpack::cfjit
