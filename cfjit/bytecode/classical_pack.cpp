#include "cfjit/bytecode/classical_pack.hpp"

#include "wam/code/body.hpp"
#include "wam/code/clause_compiler.hpp"

namespace hotpack::cfjit {

using wam::CodeLabel;
using wam::Op;

ClassicalPack::ClassicalPack(const PackPlan& plan, const wam::Database& database,
                             std::span<wam::PackBranch> states, bool count_entries)
    : plan_(plan), resolve_(database), terms_(assembler_, clause_.memory, wam::kMaxPredicateArity) {
  terms_.variables().resize(plan.variables);
  std::vector<std::pair<CodeLabel, CodeLabel>> entries;
  entries.reserve(states.size());
  for (std::size_t index = 0; index < states.size(); ++index) {
    const PlanBranch& branch = plan.branches[index];
    const PlanNode& node = plan.nodes[branch.first_member];
    const CodeLabel start = assembler_.here();
    const CodeLabel exhausted = assembler_.new_label();
    if (count_entries) assembler_.emit(Op::pack_count, &states[index]);
    if (branch.parent == kNone) assembler_.emit(Op::allocate, Word{plan.variables});
    assembler_.emit(Op::pack_try, &states[index], exhausted, Word{branch.first_fresh});
    emit_goal(node.called_goal(scratch_), branch);
    assembler_.emit(Op::pack_solution, &states[index]);
    entries.emplace_back(start, assembler_.here());
    assembler_.emit(Op::pack_retry, &states[index]);
    assembler_.bind(exhausted);
    assembler_.emit(Op::pack_exhausted, &states[index]);
  }
  clause_.code.resize(assembler_.size());
  assembler_.copy_to(clause_.code.data());
  for (std::size_t index = 0; index < states.size(); ++index) {
    states[index].code = assembler_.address_of(entries[index].first, clause_.code.data());
    states[index].resume = assembler_.address_of(entries[index].second, clause_.code.data());
  }
}

void ClassicalPack::emit_goal(Cell goal, const PlanBranch& branch) {
  wam::for_each_slot(goal, [&](std::uint32_t number) {
    terms_.variables()[number] = {wam::TermEmitter::Variable::Kind::Permanent, number < branch.first_fresh,
                                  number};
  });
  terms_.set_live_slots(branch.first_fresh + branch.fresh_count);
  if (wam::control_of(goal) != wam::Control::Goal) {
    emit_construct(goal);
  } else if (wam::binary_test_of(goal) || wam::type_test_of(goal)) {
    terms_.emit_test(goal);
  } else {
    terms_.put_arguments(goal.arguments());
    assembler_.emit(Op::call, &resolve_(wam::functor_of(goal)), terms_.live_slots());
  }
  terms_.end_chunk();
}

void ClassicalPack::emit_construct(Cell goal) {
  HashMap<std::uint32_t, std::uint32_t> numbers;
  std::vector<Cell> outer;
  std::vector<Cell> inner;
  const Cell body = wam::substitute(scratch_, goal, [&](std::uint32_t number) {
    const auto [entry, is_new] = numbers.try_emplace(number, inner.size());
    if (is_new) {
      outer.push_back(Cell::slot(number));
      inner.push_back(Cell::slot(entry->second));
    }
    return Cell::slot(entry->second);
  });
  if (outer.size() > wam::kMaxPredicateArity) {
    outer = {wam::make_list(scratch_, outer)};
    inner = {wam::make_list(scratch_, inner)};
  }
  constructs_.push_back(wam::compile_clause(inner, body, numbers.size(), std::ref(resolve_)));
  terms_.put_arguments(outer);
  assembler_.emit(Op::call_code, CodeLabel(constructs_.back()->code.data()), terms_.live_slots());
}

std::vector<std::span<const Word>> ClassicalPack::code() const {
  std::vector<std::span<const Word>> stretches{clause_.code};
  for (const auto& construct : constructs_) stretches.emplace_back(construct->code);
  return stretches;
}

}  // namespace hotpack::cfjit
