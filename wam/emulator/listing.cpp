#include "wam/emulator/listing.hpp"

#include <fmt/core.h>

#include "wam/code/opcodes.hpp"

namespace hotpack::wam {
namespace {

using Stretches = std::span<const std::span<const Word>>;

template <typename Visit>
void for_each_instruction(Stretches stretches, Visit visit) {
  for (const std::span<const Word> code : stretches) {
    for (std::size_t at = 0; at < code.size(); at += size_in_words(Op(code[at]))) {
      if (Op(code[at]) != Op::end_of_code) visit(&code[at]);
    }
  }
}

class Lister {
 public:
  Lister(Stretches stretches, const Database& database, const ListingNames& names)
      : stretches_(stretches), database_(database), names_(names) {}

  std::string run() {
    for_each_instruction(stretches_, [&](const Word* pc) {
      for (const char kind : kOps[*pc].operands) {
        if (++pc; kind == 'l') labels_[*pc] = 0;
      }
    });
    std::size_t count = 0;
    for_each_instruction(stretches_, [&](const Word* pc) {
      if (const auto label = labels_.find(std::bit_cast<Word>(pc)); label != labels_.end())
        label->second = ++count;
    });
    std::string text;
    for_each_instruction(stretches_, [&](const Word* pc) { text += line(pc); });
    return text;
  }

 private:
  std::string line(const Word* pc) const {
    std::string text = names_.heading ? names_.heading(pc) : "";
    if (!text.empty()) text = fmt::format("% {}\n", text);
    if (Op(*pc) == Op::pack_count) return text;
    const std::string label = label_name(std::bit_cast<Word>(pc));
    text += fmt::format("{:<5} {}", label.empty() ? "" : label + ':', kOps[*pc].name);
    for (const char kind : kOps[*pc].operands) {
      if (const std::string shown = operand(kind, *++pc); !shown.empty()) text += ' ' + shown;
    }
    return text + '\n';
  }

  std::string label_name(Word address) const {
    const auto label = labels_.find(address);
    return label == labels_.end() || label->second == 0 ? "" : fmt::format("L{}", label->second);
  }

  std::string type_name(TypeTest test) const {
#define HOTPACK_TEST_ATOM(context, name, atom) atoms::atom,
    constexpr Cell kNames[] = {HOTPACK_TYPE_TESTS(HOTPACK_TEST_ATOM, _)};
#undef HOTPACK_TEST_ATOM
    return term(kNames[Word(test)]);
  }

  std::string term(Cell cell, int priority = Operator::kMaxPriority) const {
    return database_.text(cell, {.priority = priority, .variable_name = names_.variable});
  }

  std::string operand(char kind, Word word) const {
    const Cell cell = Cell::from_bits(word);
    switch (kind) {
      case 'r': return fmt::format("A{}", word + 1);
      case 'y': return fmt::format("Y{}", word + 1);
      case 'c':
      case 'k': return term(cell);
      case 't':
      case 'v': return '&' + term(cell, 0);
      case 'f': return database_.indicator(cell);
      case 'p': return database_.indicator(std::bit_cast<const Predicate*>(word)->functor);
      case 'T': return fmt::format("{} rows", std::bit_cast<const Table*>(word)->size());
      case 'b': return names_.branch ? names_.branch(std::bit_cast<const PackBranch*>(word)) : "";
      case 'l': return label_name(word);
      case 'x': return type_name(TypeTest(word));
      // Only the collector reads the first, and the goal already shows the second.
      case 's':
      case 'g': return "";
      default: return std::to_string(word);
    }
  }

  Stretches stretches_;
  const Database& database_;
  const ListingNames& names_;
  HashMap<Word, std::size_t> labels_;
};

}  // namespace

std::string list_code(Stretches stretches, const Database& database, const ListingNames& names) {
  return Lister(stretches, database, names).run();
}

}  // namespace hotpack::wam
