// Atom names. An atom lives for as long as some scope holds it: the database's, a batch's or a worker's.
#pragma once

#include <mutex>
#include <string_view>
#include <vector>

#include "gc/cell.hpp"
#include "gc/mapping.hpp"
#include "wam/term/hash_table.hpp"

namespace hotpack::wam {

using gc::Cell;
using gc::deref;
using gc::Word;

// clang-format off
#define HOTPACK_ATOMS(X)                                                                                  \
  X(kNil, "[]") X(kDot, ".") X(kCurly, "{}") X(kComma, ",") X(kSemicolon, ";") X(kBar, "|")               \
  X(kArrow, "->") X(kSoftArrow, "*->") X(kNot, "\\+") X(kCut, "!") X(kTrue, "true") X(kFail, "fail")      \
  X(kFalse, "false") X(kCall, "call") X(kScope, "$scope") X(kNeck, ":-") X(kQuery, "?-")                  \
  X(kGrammarNeck, "-->") X(kColon, ":") X(kError, "error") X(kVar, "$VAR") X(kEndOfFile, "end_of_file")   \
  X(kLess, "<") X(kGreater, ">") X(kLessEqual, "=<") X(kGreaterEqual, ">=") X(kEqual, "=:=")              \
  X(kNotEqual, "=\\=") X(kUnify, "=") X(kNotUnify, "\\=") X(kIdentical, "==") X(kNotIdentical, "\\==")    \
  X(kIs, "is") X(kIsVar, "var") X(kIsNonvar, "nonvar") X(kIsAtom, "atom") X(kIsNumber, "number")          \
  X(kIsInteger, "integer") X(kIsFloat, "float") X(kIsAtomic, "atomic") X(kIsCompound, "compound")         \
  X(kIsCallable, "callable") X(kPlus, "+") X(kMinus, "-") X(kTimes, "*") X(kSlash, "/")                   \
  X(kIntDivide, "//") X(kMod, "mod") X(kMin, "min") X(kMax, "max") X(kBitAnd, "/\\") X(kBitOr, "\\/")    \
  X(kShiftRight, ">>") X(kAbs, "abs") X(kBegin, "begin") X(kEnd, "end") X(kModel, "model")                \
  X(kExample, "$example") X(kOpenEnd, "$open_end") X(kStream, "$stream") X(kProgram, "program")                \
  X(kWake, "$wake") X(kRunWakeups, "$run_wakeups") X(kNoteWakeups, "$note_wakeups") X(kLimit, "$limit")   \
  X(kNotUnifiable, "$not_unifiable") X(kAttributed, "$attributed") X(kConstrained, "$constrained")        \
  X(kMatchNeck, "=>") X(kLibrary, "library") X(kUser, "user") X(kSystem, "system")                          \
  X(kAccumulate, "$accumulate") X(kAggregated, "$aggregated") X(kValue, "value") X(kCount, "count")      \
  X(kSum, "sum") X(kGreatest, "greatest") X(kLeast, "least") X(kLog, "log")                               \
  X(kAggregateAll, "aggregate_all") X(kDistinct, "distinct") X(kKey, "$key") X(kRows, "$rows")          \
  X(kHolds, "$holds") X(kKeepValue, "$value")
// clang-format on

namespace atoms {
#define HOTPACK_ATOM_INDEX(name, text) name,
enum class Index : std::uint8_t { HOTPACK_ATOMS(HOTPACK_ATOM_INDEX) kAfterLast };
#undef HOTPACK_ATOM_INDEX
#define HOTPACK_ATOM_CELL(name, text) inline constexpr Cell name = Cell::atom(std::uint32_t(Index::name));
HOTPACK_ATOMS(HOTPACK_ATOM_CELL)
#undef HOTPACK_ATOM_CELL
}  // namespace atoms

// Names are short, so these read them as a few words that may overlap, and call nothing.
struct NameTraits {
  [[gnu::always_inline]] std::size_t operator()(std::string_view name) const {
    constexpr Word kMultiplier = 0x9E3779B97F4A7C15;
    Word hash = name.size();
    for (std::size_t at = 0; at + sizeof(Word) < name.size(); at += sizeof(Word))
      hash = std::rotl((hash ^ read<Word>(&name[at])) * kMultiplier, 32);
    const auto product = static_cast<unsigned __int128>((hash * kMultiplier) ^ ending_of(name)) * kMultiplier;
    return static_cast<Word>(product) ^ static_cast<Word>(product >> 64);
  }
  [[gnu::always_inline]] bool operator()(std::string_view one, std::string_view other) const {
    if (one.size() != other.size()) return false;
    Word difference = ending_of(one) ^ ending_of(other);
    for (std::size_t at = 0; at + sizeof(Word) < one.size(); at += sizeof(Word))
      difference |= read<Word>(&one[at]) ^ read<Word>(&other[at]);
    return difference == 0;
  }
  // It has each of the last eight bytes.
  [[gnu::always_inline]] static Word ending_of(std::string_view name) {
    const char* const end = name.data() + name.size();
    if (name.size() >= 8) return read<Word>(end - 8);
    if (name.size() >= 4) return (read<std::uint32_t>(&name.front()) << 32) | read<std::uint32_t>(end - 4);
    if (name.empty()) return 0;
    return (read<std::uint8_t>(&name.front()) << 16) | (read<std::uint8_t>(&name[name.size() / 2]) << 8) |
           read<std::uint8_t>(end - 1);
  }

 private:
  template <typename Number>
  static Word read(const char* bytes) {
    Number number;
    std::memcpy(&number, bytes, sizeof(number));
    return number;
  }
};
using AtomsByName = HashMap<std::string_view, Cell, NameTraits, NameTraits>;

// Safe to share between threads.
class AtomTable {
 public:
  static constexpr std::size_t kMaxAtoms = std::size_t{1} << 25;

  AtomTable();
  ~AtomTable();
  AtomTable(const AtomTable&) = delete;
  AtomTable& operator=(const AtomTable&) = delete;

  std::string_view name(Cell atom) const {
    const Entry& entry = entries_.begin<Entry>()[atom.atom_index()];
    return {entry.text, entry.size};
  }
  std::size_t live_atoms() const;

 private:
  friend class AtomScope;

  struct Entry {
    const char* text;
    std::uint32_t size;
    std::uint32_t holders;
  };

  Cell acquire(std::string_view text);
  void release(Cell atom);

  // Entries never move, so a name is read without the lock.
  std::size_t capacity_;
  gc::Mapping entries_{capacity_ * sizeof(Entry)};
  mutable std::mutex mutex_;
  AtomsByName by_name_;
  // It has room for every atom, since releasing one must not fail.
  std::vector<Cell> free_;
};

// Holds the atoms made through it. For one thread at a time.
class AtomScope {
 public:
  explicit AtomScope(AtomTable& table) : table_(table) {}
  // It need not hold what `outer` does, which must outlive it and never be cleared.
  explicit AtomScope(const AtomScope* outer) : table_(outer->table_), outer_(outer) {}
  ~AtomScope() { clear(); }
  AtomScope(const AtomScope&) = delete;
  AtomScope& operator=(const AtomScope&) = delete;

  Cell intern(std::string_view text) {
    if (outer_ != nullptr) {
      if (const auto shared = outer_->held_.find(text); shared != outer_->held_.end()) return shared->second;
    }
    const auto found = held_.find(text);
    return found != held_.end() ? found->second : acquire(text);
  }
  void hold(Cell atom) { intern(table_.name(atom)); }
  void clear();
  bool empty() const { return held_.empty(); }
  bool holds(std::string_view text) const { return held_.contains(text); }

  AtomTable& table() const { return table_; }

 private:
  Cell acquire(std::string_view text);

  AtomTable& table_;
  const AtomScope* outer_ = nullptr;
  AtomsByName held_;
};

}  // namespace hotpack::wam
