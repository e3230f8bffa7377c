#include "wam/code/opcodes.hpp"

namespace hotpack::wam {

void scan_bytecode(std::span<Word> instructions, gc::RootSet& roots) {
  for (auto word = instructions.begin(); word != instructions.end();) {
    for (const char kind : kOps[*word++].operands) {
      if (kind == 't' || kind == 'v') roots.add_term(reinterpret_cast<Cell&>(*word));
      if (kind == 'l') roots.add_code(reinterpret_cast<const Word*&>(*word));
      ++word;
    }
  }
}

}  // namespace hotpack::wam
