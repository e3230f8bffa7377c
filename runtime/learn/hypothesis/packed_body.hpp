// The body of a clause whose arguments are all variables, with each literal packed into one word. The
// variables are numbered from 0 without a gap, and the head's come first.
// This second form is for the search for an optimal program. That renames millions of bodies, on all threads.
// A Clause is renamed through the term table: on one thread, and for four literals 4.3 times as slowly.
#pragma once

#include <bit>

#include "runtime/learn/hypothesis/terms.hpp"

namespace hotpack::learn {

// A set of variables, or of the places of arguments.
using Mask = std::uint32_t;

constexpr Mask mask_of(std::size_t member) { return Mask{1} << member; }
constexpr Mask mask_below(std::size_t count) { return mask_of(count) - 1; }
constexpr bool is_within(Mask some, Mask all) { return (some & ~all) == 0; }

class Literal {
 public:
  static constexpr std::size_t kMaxVariables = 15;
  static constexpr std::size_t kMaxArity = 11;
  static constexpr std::size_t kMaxModes = 1 << 16;
  // By variable.
  using Renaming = std::array<std::uint8_t, kMaxVariables>;

  constexpr Literal() = default;
  // Its arguments are all variable 0.
  constexpr Literal(std::size_t mode, std::size_t arity)
      : bits_((mode << kModeShift) | (arity << kArityShift)) {}

  // A place in Bias::modes.
  constexpr std::size_t mode() const { return bits_ >> kModeShift; }
  constexpr unsigned arity() const { return (bits_ >> kArityShift) & kField; }
  constexpr std::size_t operator[](std::size_t at) const { return (bits_ >> (kFieldBits * at)) & kField; }
  constexpr std::uint64_t bits() const { return bits_; }
  auto arguments() const {
    return std::views::iota(0U, arity()) |
           std::views::transform([*this](unsigned at) { return (*this)[at]; });
  }

  constexpr Literal with(std::size_t at, std::size_t variable) const {
    Literal changed;
    changed.bits_ = (bits_ & ~(kField << (kFieldBits * at))) | (variable << (kFieldBits * at));
    return changed;
  }
  constexpr Literal renamed(const Renaming& names) const {
    Literal changed = *this;
    for (std::size_t at = 0; at < arity(); ++at) changed = changed.with(at, names[(*this)[at]]);
    return changed;
  }
  // Those of the arguments at these places.
  constexpr Mask variables(Mask places = ~Mask{0}) const {
    Mask found = 0;
    for (std::size_t at = 0; at < arity(); ++at) found |= ((places >> at) & 1) << (*this)[at];
    return found;
  }

  constexpr auto operator<=>(const Literal&) const = default;
  template <typename State>
  // NOLINTNEXTLINE(readability-identifier-naming): Abseil's name
  friend State AbslHashValue(State state, Literal literal) {
    return State::combine(std::move(state), literal.bits_);
  }

 private:
  static constexpr std::size_t kFieldBits = 4;
  static constexpr std::uint64_t kField = (1 << kFieldBits) - 1;
  static constexpr std::size_t kArityShift = kFieldBits * kMaxArity;
  static constexpr std::size_t kModeShift = kArityShift + kFieldBits;

  std::uint64_t bits_ = 0;
};

using PackedBody = absl::InlinedVector<Literal, 8>;

// A search looks up millions, so this is as plain as can be.
struct BodyHash {
  std::size_t operator()(const PackedBody& body) const {
    std::uint64_t hash = 0;
    for (const Literal literal : body) hash = (std::rotl(hash, 23) ^ literal.bits()) * 0x9e3779b97f4a7c15;
    return hash ^ (hash >> 32);
  }
};
template <typename Value>
using BodyMap = HashMap<PackedBody, Value, BodyHash>;

inline Mask variables_of(std::span<const Literal> body) {
  Mask found = 0;
  for (const Literal literal : body) found |= literal.variables();
  return found;
}

inline PackedBody without_literal(PackedBody body, std::size_t place) {
  body.erase(body.begin() + place);
  return body;
}

// The same for two bodies exactly if they differ only in the order of their literals, and in the numbers of
// the variables that are not the head's. The body may have gaps in those.
PackedBody canonical_body(const PackedBody& body, std::size_t head_arity);

}  // namespace hotpack::learn
