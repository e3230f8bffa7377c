#include "cfjit/bytecode/code_area.hpp"

namespace hotpack::cfjit {
namespace {

using gc::Word;

constexpr std::size_t kStubWords = wam::size_in_words(wam::Op::lazy_compile);
constexpr std::size_t kMinBlockWords = 64;
constexpr std::size_t kMaxSpareWords = 4096;

}  // namespace

const Word* CodeArea::append(const wam::Assembler& code) {
  // One word always stays free, so that the address after the last instruction is inside the block.
  if (blocks_.empty() || blocks_.back().used + code.size() >= blocks_.back().capacity) {
    const std::size_t spare = grows_ ? std::clamp(words_used_, kMinBlockWords, kMaxSpareWords) : 1;
    const std::span<Word> block = heap_.allocate_bytecode(code.size() + spare);
    blocks_.push_back({block.data(), 0, block.size()});
  }
  Block& block = blocks_.back();
  Word* const start = writable(block.start) + block.used;
  code.copy_to(start);
  block.used += code.size();
  words_used_ += code.size();
  return start;
}

const Word* CodeArea::replace_stub(const Word* stub, const wam::Assembler& code) {
  Block& block = blocks_.back();
  Word* const place = writable(stub);
  const bool is_last = stub + kStubWords == block.start + block.used;
  if (is_last && block.used - kStubWords + code.size() < block.capacity) {
    std::fill_n(place, kStubWords, Word(wam::Op::end_of_code));
    block.used -= kStubWords;
    words_used_ -= kStubWords;
    return append(code);
  }
  const Word* const start = code.size() <= kStubWords ? stub : append(code);
  std::fill_n(place, kStubWords, Word(wam::Op::end_of_code));
  if (start == stub) {
    code.copy_to(place);
  } else {
    place[0] = Word(wam::Op::jump);
    place[1] = std::bit_cast<Word>(start);
  }
  return start;
}

std::vector<std::span<const Word>> CodeArea::blocks() const {
  std::vector<std::span<const Word>> code;
  code.reserve(blocks_.size());
  for (const Block& block : blocks_) code.emplace_back(block.start, block.used);
  return code;
}

void CodeArea::add_roots(gc::RootSet& roots) {
  for (Block& block : blocks_) roots.add_code(block.start);
}

}  // namespace hotpack::cfjit
