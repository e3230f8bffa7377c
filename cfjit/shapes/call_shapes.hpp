// Native code for the goal calls of a pack.
//
// Such a branch may start only a few times, too few to repay a copy of its code. So it gets only an entry,
// which embeds its goal and jumps to code that all the calls of its shape share. The entries of a pack are
// one instance, made with one change of page protection.
#pragma once

#include "cfjit/copy/pack_copy.hpp"
#include "cfjit/shapes/shape.hpp"

namespace hotpack::cfjit {

CallShape call_shape_of(const PackCopy& copy, std::uint32_t branch, const wam::Database& database);

// The entries of all the calls of a pack, in the order of their branches.
struct CallEntries {
  std::shared_ptr<const gc::MachineCode> code;
  std::vector<Cell> terms;
  // By branch.
  std::vector<std::uint32_t> offsets;
};
CallEntries lay_out_call_entries(const PackCopy& copy, const gc::MachineCode& entry);

}  // namespace hotpack::cfjit
