// The bodies of one length that are worth making longer. A longer body is tried only if all the bodies of
// this length in it are here, so one that is dropped takes all that contain it along.
#pragma once

#include "runtime/learn/learners/rules/optimal/search.hpp"

namespace hotpack::learn {

struct Level {
  // Of a rule with at least this size, which covers no more than the row.
  using IsUseful = absl::FunctionRef<bool(BitRow row, std::size_t size)>;

  // From the most promising.
  Trials bodies;
  std::size_t length = 0;
  // Once it is, a body that is missing may be of use after all.
  bool is_narrowed = false;
  BodyMap<std::uint32_t> places = {};

  void start(Trials trials);
  // The trials that one of its bodies leads to, each with the examples that all its parents cover. Over all
  // the bodies, each trial comes once.
  void add_children(const Search& search, std::size_t parent, IsUseful is_useful, Trials& made) const;
};

}  // namespace hotpack::learn
