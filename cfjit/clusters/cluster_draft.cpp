#include "cfjit/clusters/cluster_draft.hpp"

namespace hotpack::cfjit {
namespace {

// The back end recurses on the depth of an operand.
constexpr std::size_t kMaxOperandDepth = 400;

// Whether one call that copies the term is better than code that builds it.
bool is_large_and_ground(Cell term) {
  constexpr std::size_t kMaxBuiltCells = 16;
  std::size_t cells = 0;
  for (wam::TermStack pending{term}; !pending.empty();) {
    const Cell next = pending.back();
    pending.pop_back();
    if (next.is_slot()) return false;
    cells += next.arguments().size();
    pending.insert(pending.end(), next.arguments().rbegin(), next.arguments().rend());
  }
  return cells > kMaxBuiltCells;
}

}  // namespace

std::vector<Cell> ClusterDraft::new_variables(std::size_t count) {
  std::vector<Cell> made(count);
  for (Cell& variable : made) variable = new_variable();
  return made;
}

std::uint32_t ClusterDraft::blank(Word value) {
  std::vector<Word>& blanks = linkage.blanks;
  const auto number = static_cast<std::uint32_t>(std::ranges::find(blanks, value) - blanks.begin());
  if (number == blanks.size()) blanks.push_back(value);
  return number;
}

Operand ClusterDraft::key(Cell key) {
  ++size;
  if (key == wam::functors::kList) return {Operand::Kind::List};
  if (key.is_functor()) return {Operand::Kind::Structure, blank(key.bits())};
  const bool is_fixed = !key.is_atom() || key.atom_index() < std::uint32_t(wam::atoms::Index::kAfterLast);
  return is_fixed ? Operand{Operand::Kind::Literal, key.bits()}
                  : Operand{Operand::Kind::Atom, blank(key.bits())};
}

Operand ClusterDraft::table_cell(Cell value) {
  return value.is_pointer() ? Operand{Operand::Kind::Interned, blank(value.bits())} : key(value);
}

Operand ClusterDraft::operand(Cell term, std::size_t depth) {
  if (term.is_immediate()) return key(term);
  ++size;
  if (term.is_slot()) return {Operand::Kind::Variable, term.slot_number()};
  if (term.is_box() || is_large_and_ground(term)) return {Operand::Kind::Stored, blank(term.bits())};
  Operand compound = key(wam::functor_of(term));
  if (depth == kMaxOperandDepth || term.arguments().size() > wam::kMaxPredicateArity) size += kTooLarge;
  for (const Cell argument : term.arguments()) {
    if (size < kTooLarge) compound.arguments.push_back(operand(argument, depth + 1));
  }
  return compound;
}

std::vector<Operand> ClusterDraft::operands(std::span<const Cell> terms) {
  std::vector<Operand> converted;
  converted.reserve(terms.size());
  for (const Cell term : terms) converted.push_back(operand(term));
  return converted;
}

Operand ClusterDraft::expression(Cell term, bool in_order, std::size_t depth) {
  if (depth == wam::kMaxExpressionDepth || !wam::has_inlined_operator(term))
    return in_order && !term.is_number() ? Operand{Operand::Kind::Evaluated, 0, {operand(term)}}
                                         : operand(term);
  size += 2;
  return {
      Operand::Kind::Operator,
      wam::functor_of(term).name().bits(),
      {expression(term.argument(0), in_order, depth + 1), expression(term.argument(1), in_order, depth + 1)}};
}

ClusterDraft::Checkpoint ClusterDraft::checkpoint() const {
  return {size, linkage.blanks.size(), linkage.predicates.size(), linkage.assumed.size(), variables};
}

void ClusterDraft::roll_back(const Checkpoint& to) {
  size = to.size;
  linkage.blanks.resize(to.blanks);
  linkage.predicates.resize(to.predicates);
  linkage.assumed.resize(to.assumed);
  variables = to.variables;
}

}  // namespace hotpack::cfjit
