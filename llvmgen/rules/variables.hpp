// The variables of a cluster, and what is known of each along the path that is being emitted.
#pragma once

#include <llvm/ADT/BitVector.h>

#include "llvmgen/rules/rule_builder.hpp"

namespace hotpack::llvmgen {

using VariableBits = llvm::BitVector;

// It is about the word in hand, not about what that refers to, so backtracking never makes it untrue.
struct KnownType {
  enum class Kind : std::uint8_t {
    // It has not occurred yet, and has no cell.
    Fresh,
    Any,
    // The rest are no references.
    Bound,
    List,
    Structure,
    // These equal each other exactly when their words do: a table's cell, an atom or small number, an
    // integer.
    Interned,
    Immediate,
    Integer,
  };

  Kind kind = Kind::Fresh;
  // The blank of a structure's functor.
  gc::Word functor = 0;

  bool is_fresh() const { return kind == Kind::Fresh; }
  bool is_bound() const { return kind >= Kind::Bound; }
  bool is_interned() const { return kind >= Kind::Interned; }
  bool is_immediate() const { return kind >= Kind::Immediate; }
  bool is_compound() const { return kind == Kind::List || kind == Kind::Structure; }
  bool is_integer() const { return kind == Kind::Integer; }

  // What holds of either. Neither is fresh.
  KnownType meet(KnownType other) const {
    if (*this == other) return other;
    if (is_interned() && other.is_interned()) return {std::min(kind, other.kind)};
    return {is_bound() && other.is_bound() ? Kind::Bound : Kind::Any};
  }
  friend bool operator==(KnownType, KnownType) = default;
};

struct Term {
  Value* cell;
  KnownType known{KnownType::Kind::Any};
  // The variable that it was read from, which may be given whatever more is found out.
  std::optional<std::uint32_t> source = {};
};

class Variables {
 public:
  Variables(RuleBuilder& ir, std::size_t count) : known(count), ir_(ir), locals_(count) {}

  std::vector<KnownType> known;

  const FunctionBuilder::Local& local(std::uint32_t number) {
    if (!locals_[number]) locals_[number].emplace(ir_, ir_.getInt64Ty(), "V" + llvm::Twine(number) + ".");
    return *locals_[number];  // NOLINT(bugprone-unchecked-optional-access)
  }
  void set(std::uint32_t number, const Term& term) {
    local(number).set(term.cell);
    known[number] = term.known;
  }
  // A fresh variable gets its cell now.
  Term get(std::uint32_t number) {
    if (known[number].is_fresh()) set(number, {ir_.new_variable()});
    return {local(number).get(), known[number], number};
  }
  // For a term that is the same as `old` but has been dereferenced or tested.
  Term refine(const Term& old, Value* cell, KnownType now) {
    const Term refined{cell, now, old.source};
    if (old.source) set(*old.source, refined);
    return refined;
  }

  // Those of the set that have a value to keep.
  std::vector<std::uint32_t> in_use(const VariableBits& live) const {
    std::vector<std::uint32_t> numbers;
    for (const unsigned number : live.set_bits()) {
      if (!known[number].is_fresh()) numbers.push_back(number);
    }
    return numbers;
  }

 private:
  RuleBuilder& ir_;
  std::vector<std::optional<FunctionBuilder::Local>> locals_;
};

}  // namespace hotpack::llvmgen
