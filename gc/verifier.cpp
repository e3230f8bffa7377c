#include "gc/verifier.hpp"

namespace hotpack::gc {

std::optional<std::string> Verifier::run() {
  if (heap_.frozen_ < heap_.base_ || heap_.frozen_ > heap_.top_) return "the frozen mark is outside the heap";
  for (const Cell* block : heap_.blocks_) {
    if (!heap_.contains(block) || !block->is_blob()) return "a code block has lost its header";
    if (block + block->blob_words() >= heap_.frozen_) return "a code block is above the frozen mark";
  }
  heap_.add_roots(roots_);
  while (!roots_.code.empty()) {
    const Word* const code = *roots_.code.back();
    roots_.code.pop_back();
    if (const char* fault = check_code(code)) return fault;
  }
  while (!roots_.terms.empty()) {
    const Cell term = *roots_.terms.back();
    roots_.terms.pop_back();
    if (const char* fault = check_term(term)) return fault;
  }
  return std::nullopt;
}

const char* Verifier::check_code(const Word* code) {
  if (!heap_.may_hold(code)) return nullptr;
  Cell* const block = heap_.block_at(code);
  if (block == nullptr) return "a code pointer is in no block";
  if (!seen_.is_live(block)) heap_.add_block_roots(block, roots_);
  seen_.mark(block);
  return nullptr;
}

const char* Verifier::check_term(Cell term) {
  if (term.tag() == Tag::Marker) return "a marker stands where a term should";
  Cell* const target = term.address();
  if (!term.is_pointer() || !heap_.may_hold(target)) return nullptr;
  if (!heap_.contains(target)) return "a term points at free space";
  if (heap_.block_at(reinterpret_cast<const Word*>(target)) != nullptr) return "a term points into code";
  if (term.is_ref()) return queue({target, 1});
  if (term.is_box()) {
    return target->is_blob() && heap_.contains(target + target->blob_words()) ? nullptr
                                                                              : "a box has no header";
  }
  if (term.is_struct() && !target->is_functor()) return "a structure has no functor";
  return queue(term.arguments());
}

const char* Verifier::queue(std::span<Cell> cells) {
  for (Cell& cell : cells) {
    if (!heap_.contains(&cell)) return "a term runs past the heap top";
    if (!seen_.is_live(&cell)) roots_.add_term(cell);
    seen_.mark(&cell);
  }
  return nullptr;
}

}  // namespace hotpack::gc
