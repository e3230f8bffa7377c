// The places in a call's arguments, at any depth, by which clauses or rows can be found.
// These functions take heap terms and stored terms alike.
#pragma once

#include <optional>

#include "wam/term/term.hpp"

namespace hotpack::wam {

// In holds(cell(3, R), V), the positions 0, 0 lead to the 3.
struct KeyPath {
  static constexpr std::size_t kMaxDepth = 4;

  std::array<std::uint16_t, kMaxDepth> positions{};
  std::uint8_t depth = 1;
  // Whether the key is all of the term there, or only its functor or constant.
  bool is_whole = false;

  friend bool operator==(const KeyPath&, const KeyPath&) = default;
};

using KeyPaths = absl::InlinedVector<KeyPath, 8>;

// Those at which the arguments are bound. A ground term's parts add nothing unless clauses have variables
// there.
KeyPaths bound_paths(std::span<const Cell> arguments, bool with_parts_of_ground_terms);

// A hash of what is at the paths; empty if a variable is in the way. Two lists of arguments that both have
// a key can unify only if it is the same.
std::optional<Word> key_at(std::span<const Cell> arguments, std::span<const KeyPath> paths);

// The few candidates that together tell these clauses apart best; none if none helps.
// A clause with an empty head matches every call.
KeyPaths choose_paths(const KeyPaths& candidates, std::span<const std::span<const Cell>> heads);

}  // namespace hotpack::wam
