#include "llvmgen/steps/unit_emitter.hpp"

#include "llvmgen/steps/table_scan.hpp"
#include "llvmgen/steps/threshold_search.hpp"

namespace hotpack::llvmgen {

using cfjit::StepKind;
using cfjit::StepShape;

void UnitEmitter::run() {
  embed_terms();
  ir_.enter();
  accumulations_.load_totals(shape_);
  Value* const conflicts = emit_step(ir_.root());
  accumulations_.store_totals();
  ir_.CreateRet(conflicts);
}

// All patch points come first, outside the loops. A cell that only code outside the unit writes is
// read at once; any other pointer that is used later is held.
void UnitEmitter::embed_terms() {
  std::vector<std::uint32_t> path;
  std::size_t next = 0;
  plan_terms(next, path);
}

void UnitEmitter::plan_terms(std::size_t& next, std::vector<std::uint32_t>& bound) {
  const StepShape& step = shape_.steps[next++];
  const auto read = [&](std::uint32_t term) {
    if (values_[term] == nullptr && !llvm::is_contained(bound, term))
      values_[term] = ir_.load(ir_.embed(term), layout::cell(0), "input");
  };
  for (const std::uint32_t term : step.keys) read(term);
  for (const auto [column, term] : step.checks) read(term);
  const std::size_t outer = bound.size();
  for (const auto [column, term] : step.binds) bound.push_back(term);
  for (const std::uint32_t term : bound) {
    if (step.has_outlined && !ir_.holds(term)) ir_.hold(term, ir_.embed(term));
  }
  for (std::uint32_t child = 0; child < step.inlined_children; ++child) plan_terms(next, bound);
  bound.resize(outer);
}

Value* UnitEmitter::emit_step(Value* branch) {
  const StepShape& step = shape_.steps[next_step_++];
  if (shape_.counts_entries) ir_.increment(branch, layout::kBranchEntries);
  if (step.kind == StepKind::Accumulation) {
    std::vector<Value*> arguments(step.keys.size());
    std::ranges::transform(step.keys, arguments.begin(), [&](std::uint32_t term) { return values_[term]; });
    accumulations_.emit(step, branch, arguments);
    return ir_.load(branch, layout::kInputs);
  }
  const Loop loop{step,
                  branch,
                  ir_.load(branch, layout::kMembers, "members"),
                  {ir_, ir_.word(0), "conflicts"},
                  {ir_, ir_.word(0), "result"},
                  ir_.block("next"),
                  ir_.block("exhausted"),
                  ir_.block("done")};
  const std::size_t outer = unwritten_.size();
  if (step.kind == StepKind::ThresholdSearch) {
    emit_threshold_search(*this, loop);
  } else {
    emit_table_scan(*this, loop);
  }
  unwritten_.resize(outer);
  ir_.SetInsertPoint(loop.exhausted);
  loop.result.set(ir_.conflicts_when_exhausted(branch, loop.conflicts.get()));
  ir_.CreateBr(loop.done);
  ir_.SetInsertPoint(loop.done);
  return loop.result.get();
}

void UnitEmitter::emit_only_member(const Loop& loop) {
  Value* const below = emit_node(loop.step, loop.members);
  loop.result.set(below);
  ir_.jump_unless(ir_.wants_another(loop.branch, below), loop.done);
  loop.conflicts.set(ir_.CreateOr(loop.conflicts.get(), below));
  ir_.CreateBr(loop.next);
}

UnitEmitter::Progress UnitEmitter::start_counting(const Loop& loop) {
  Value* const count = ir_.CreateBinaryIntrinsic(llvm::Intrinsic::umax,
                                                 ir_.load(loop.branch, layout::kProgress), ir_.serial());
  return {{ir_, count, "progress"},
          ir_.CreateAdd(ir_.serial(), ir_.load(loop.branch, layout::kMemberCount), "complete")};
}

BasicBlock* UnitEmitter::save_progress(const Loop& loop, const Progress& progress) {
  return ir_.aside("save", [&] {
    ir_.store(loop.branch, layout::kProgress, progress.count.get());
    ir_.CreateBr(loop.exhausted);
  });
}

void UnitEmitter::emit_fused_member(const Loop& loop, const Progress& progress, Value* member) {
  Value* const node = ir_.element(loop.members, member, layout::kNodeBytes);
  Value* closed = ir_.word(1);
  if (!loop.step.has_outlined && loop.step.inlined_children == 0) {
    // Leaves close when they are reached, and counting them needs no jump.
    closed =
        ir_.CreateZExt(ir_.CreateIsNull(ir_.CreateAnd(ir_.load(node, layout::kReached), ir_.example_bit())),
                       ir_.getInt64Ty());
    emit_node(loop.step, node);
  } else {
    ir_.jump_if(ir_.CreateICmpEQ(ir_.load(node, layout::kNodeClosedAt), ir_.serial()), loop.next);
    Value* const below = emit_node(loop.step, node);
    loop.conflicts.set(ir_.CreateOr(loop.conflicts.get(), below));
    ir_.jump_if(ir_.CreateIsNotNull(below), loop.next);
    ir_.store(node, layout::kNodeClosedAt, ir_.serial());
  }
  progress.count.set(ir_.CreateAdd(progress.count.get(), closed));
  ir_.CreateCondBr(ir_.CreateICmpEQ(progress.count.get(), progress.complete), loop.done, loop.next);
}

// wam::run_node
Value* UnitEmitter::emit_node(const StepShape& step, Value* node) {
  ir_.mark_reached(node);
  const Local below(ir_, ir_.word(0), "below");
  BasicBlock* const end = ir_.block("visited");
  if (step.inlined_children > 0) {
    BasicBlock* const other = ir_.block("not_inlined");
    if (step.has_leaves || step.has_outlined)
      ir_.jump_unless(ir_.is(ir_.load(node, layout::kForm), wam::NodeForm::Inlined), other);
    emit_inlined(step.inlined_children, ir_.load(node, layout::kFirstBranch), below);
    ir_.CreateBr(end);
    ir_.SetInsertPoint(other);
  }
  if (step.has_outlined) {
    write_variables();
    ir_.run_children(node, below);
  }
  ir_.CreateBr(end);
  ir_.SetInsertPoint(end);
  return below.get();
}

void UnitEmitter::emit_inlined(std::uint32_t children, Value* first, const Local& below) {
  // An only child closes together with its node, and so is never met closed.
  if (children == 1) return below.set(emit_step(first));
  for (std::uint32_t child = 0; child < children; ++child) {
    Value* const branch = ir_.advance(first, child * layout::kBranchBytes);
    BasicBlock* const sibling = ir_.block("sibling");
    ir_.jump_if(ir_.is_closed(branch), sibling);
    ir_.report(branch, emit_step(branch), below);
    ir_.CreateBr(sibling);
    ir_.SetInsertPoint(sibling);
  }
}

// Code outside the unit reads variables from their cells.
void UnitEmitter::write_variables() {
  for (const std::uint32_t term : unwritten_) ir_.store(ir_.held(term), layout::cell(0), values_[term]);
}

}  // namespace hotpack::llvmgen
