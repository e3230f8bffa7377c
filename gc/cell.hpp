// The one representation of a term: a 64-bit word whose low three bits are its tag.
//
//   Ref     address of a cell; an unbound variable refers to itself
//   Struct  address of a functor marker, followed by the arguments
//   List    address of a head and a tail
//   Box     address of a blob marker, followed by a string, or a number too large for a cell
//   Atom    index into the engine's atom table
//   Int     61-bit signed integer
//   Float   a double that is zero or between about 1e-38 and 1e38, with its exponent narrowed
//   Marker  a functor, the header of a blob, or a numbered variable of a term kept off the heap
//
// Invariant: a number that fits a cell is never boxed, so Atom, Int and Float cells unify exactly
// when their bits are equal.
#pragma once

#include <bit>
#include <cassert>
#include <cstddef>
#include <cstdint>
#include <span>

namespace hotpack::gc {

using Word = std::uint64_t;

enum class Tag : std::uint8_t { Ref, Struct, List, Box, Atom, Int, Float, Marker };

// Every kind from Double on heads a blob: words that are not cells.
enum class Marker : std::uint8_t { Functor, Slot, Double, Positive, Negative, String, Bytecode, Native };

class Cell {
 public:
  static constexpr unsigned kTagBits = 3;
  static constexpr Word kTagMask = (Word{1} << kTagBits) - 1;
  static constexpr std::int64_t kMaxInt = (std::int64_t{1} << 60) - 1;
  static constexpr std::int64_t kMinInt = -kMaxInt - 1;
  static constexpr std::uint32_t kMaxArity = (1U << 24) - 1;
  // Subtracted from a double that has been rotated to put its exponent on top.
  static constexpr Word kFloatBias = Word{896} << 53;

  // The default cell is "none": it is no term, and the collector passes over it.
  constexpr Cell() = default;

  static constexpr Cell from_bits(Word bits) { return Cell(bits); }
  static Cell pointer(Tag tag, const Cell* address) { return Cell(std::bit_cast<Word>(address) | Word(tag)); }
  static Cell ref(const Cell* address) { return pointer(Tag::Ref, address); }
  static Cell structure(const Cell* address) { return pointer(Tag::Struct, address); }
  static Cell list(const Cell* address) { return pointer(Tag::List, address); }
  static Cell box(const Cell* address) { return pointer(Tag::Box, address); }
  static constexpr Cell atom(std::uint32_t index) { return tagged(Tag::Atom, index); }
  static constexpr Cell integer(std::int64_t value) { return tagged(Tag::Int, Word(value)); }
  static constexpr Cell slot(std::size_t number) { return marker(Marker::Slot, number); }
  static constexpr Cell blob(Marker kind, std::size_t words) { return marker(kind, words); }
  static constexpr Cell functor(Cell name, std::size_t arity) {
    return marker(Marker::Functor, (Word{name.atom_index()} << kArityBits) | arity);
  }

  static constexpr bool fits(std::int64_t value) { return value >= kMinInt && value <= kMaxInt; }
  static constexpr bool fits(double value) {
    const Word rotated = std::rotl(std::bit_cast<Word>(value), 1);
    return rotated <= 1 || ((rotated - kFloatBias) >> 53) - 1 < 255;
  }
  static constexpr Cell floating(double value) {
    const Word rotated = std::rotl(std::bit_cast<Word>(value), 1);
    return tagged(Tag::Float, rotated <= 1 ? rotated : rotated - kFloatBias);
  }

  constexpr Word bits() const { return bits_; }
  constexpr Tag tag() const { return Tag(bits_ & kTagMask); }
  constexpr bool is_none() const { return bits_ == 0; }
  constexpr bool is_ref() const { return tag() == Tag::Ref; }
  constexpr bool is_struct() const { return tag() == Tag::Struct; }
  constexpr bool is_list() const { return tag() == Tag::List; }
  constexpr bool is_box() const { return tag() == Tag::Box; }
  constexpr bool is_atom() const { return tag() == Tag::Atom; }
  constexpr bool is_int() const { return tag() == Tag::Int; }
  constexpr bool is_small_float() const { return tag() == Tag::Float; }
  constexpr bool is_pointer() const { return tag() < Tag::Atom; }
  constexpr bool is_immediate() const { return !is_pointer() && tag() != Tag::Marker; }
  constexpr bool is_compound() const { return is_struct() || is_list(); }
  constexpr bool is_callable() const { return is_atom() || is_compound(); }
  constexpr bool is_functor() const { return is_marker(Marker::Functor); }
  constexpr bool is_slot() const { return is_marker(Marker::Slot); }
  constexpr bool is_blob() const { return tag() == Tag::Marker && marker_kind() >= Marker::Double; }
  bool is_string() const { return is_box() && address()->marker_kind() == Marker::String; }
  bool is_number() const { return is_int() || is_small_float() || (is_box() && !is_string()); }
  bool is_float() const {
    return is_small_float() || (is_box() && address()->marker_kind() == Marker::Double);
  }
  bool is_integer() const { return is_number() && !is_float(); }

  Cell* address() const { return std::bit_cast<Cell*>(bits_ & ~kTagMask); }
  constexpr std::uint32_t atom_index() const { return std::uint32_t(bits_ >> kTagBits); }
  constexpr std::int64_t as_int() const { return std::int64_t(bits_) >> kTagBits; }
  constexpr double as_small_float() const {
    const Word payload = bits_ >> kTagBits;
    return std::bit_cast<double>(std::rotr(payload <= 1 ? payload : payload + kFloatBias, 1));
  }

  constexpr Marker marker_kind() const { return Marker((bits_ & kMarkerMask) >> kTagBits); }
  constexpr std::uint32_t slot_number() const { return std::uint32_t(bits_ >> kMarkerBits); }
  // The words after the header.
  constexpr std::size_t blob_words() const { return bits_ >> kMarkerBits; }
  constexpr Cell name() const { return atom(std::uint32_t(bits_ >> (kMarkerBits + kArityBits))); }
  constexpr std::uint32_t arity() const { return std::uint32_t(bits_ >> kMarkerBits) & kMaxArity; }

  // Empty for a term that is not compound.
  std::span<Cell> arguments() const {
    if (is_struct()) return {address() + 1, address()->arity()};
    return is_list() ? std::span<Cell>(address(), 2) : std::span<Cell>();
  }
  Cell argument(std::size_t index) const { return address()[index + (is_struct() ? 1 : 0)]; }
  bool has_functor(Cell functor) const { return is_struct() && *address() == functor; }

  friend constexpr bool operator==(Cell, Cell) = default;

  template <typename Hash>
  friend Hash AbslHashValue(Hash state, Cell cell) {  // NOLINT(readability-identifier-naming)
    return Hash::combine(static_cast<Hash&&>(state), cell.bits_);
  }

 private:
  static constexpr unsigned kMarkerBits = 8;
  static constexpr unsigned kArityBits = 24;
  static constexpr Word kMarkerMask = (Word{1} << kMarkerBits) - 1;

  constexpr explicit Cell(Word bits) : bits_(bits) {}
  static constexpr Cell tagged(Tag tag, Word payload) { return Cell((payload << kTagBits) | Word(tag)); }
  static constexpr Cell marker(Marker kind, Word payload) {
    return tagged(Tag::Marker, (payload << (kMarkerBits - kTagBits)) | Word(kind));
  }
  constexpr bool is_marker(Marker kind) const { return (bits_ & kMarkerMask) == marker(kind, 0).bits_; }

  Word bits_ = 0;
};

static_assert(sizeof(Cell) == sizeof(Word));
static_assert(Cell::integer(-7).as_int() == -7);
static_assert(Cell::floating(-0.125).as_small_float() == -0.125 && !Cell::fits(1e300) && !Cell::fits(1e-300));

inline void make_unbound(std::span<Cell> cells) {
  for (Cell& cell : cells) cell = Cell::ref(&cell);
}

// Follows references to a value or to an unbound variable.
inline Cell deref(Cell term) {
  while (term.is_ref()) {
    const Cell next = *term.address();
    if (next == term) break;
    term = next;
  }
  return term;
}

}  // namespace hotpack::gc
