// Collects instructions, and copies them to their place once that is known.
// It holds heap terms as bare words, so no collection may come between emit() and copy_to().
#pragma once

#include <vector>

#include "wam/code/opcodes.hpp"

namespace hotpack::wam {

// A place in the code being assembled, or in code that exists already.
class CodeLabel {
 public:
  // No place at all: the operand is 0.
  CodeLabel() = default;
  explicit CodeLabel(const Word* address) : address_(address) {}

  bool is_null() const { return index_ == kExternal && address_ == nullptr; }
  friend bool operator==(CodeLabel, CodeLabel) = default;

 private:
  friend class Assembler;
  static constexpr std::size_t kExternal = SIZE_MAX;

  std::size_t index_ = kExternal;
  const Word* address_ = nullptr;
};

class Assembler {
 public:
  template <typename... Operands>
  void emit(Op op, Operands... operands) {
    assert(sizeof...(operands) + 1 == size_in_words(op));
    words_.push_back(Word(op));
    (add(operands), ...);
  }

  CodeLabel new_label() {
    CodeLabel label;
    label.index_ = offsets_.size();
    offsets_.push_back(0);
    return label;
  }
  void bind(CodeLabel label) { offsets_[label.index_] = words_.size(); }
  CodeLabel here() {
    const CodeLabel label = new_label();
    bind(label);
    return label;
  }

  std::size_t size() const { return words_.size(); }
  void patch(std::size_t offset, Word value) { words_[offset] = value; }

  void copy_to(Word* destination) const {
    std::ranges::copy(words_, destination);
    for (const std::size_t use : label_uses_)
      destination[use] = std::bit_cast<Word>(destination + offsets_[words_[use]]);
  }
  const Word* address_of(CodeLabel label, const Word* destination) const {
    return destination + offsets_[label.index_];
  }

  void clear() {
    words_.clear();
    offsets_.clear();
    label_uses_.clear();
  }

 private:
  void add(Word value) { words_.push_back(value); }
  void add(Cell cell) { add(cell.bits()); }
  void add(const void* address) { add(std::bit_cast<Word>(address)); }
  void add(CodeLabel label) {
    if (label.index_ == CodeLabel::kExternal) return add(label.address_);
    label_uses_.push_back(words_.size());
    add(label.index_);
  }

  std::vector<Word> words_;
  std::vector<std::size_t> offsets_;
  std::vector<std::size_t> label_uses_;
};

}  // namespace hotpack::wam
