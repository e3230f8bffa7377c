#include "llvmgen/unit_emitter.hpp"

#include "llvmgen/lookups.hpp"

namespace hotpack::llvmgen {
namespace {

using cfjit::ShapeStep;
using cfjit::StepKind;
using Local = FunctionBuilder::Local;
using Odds = FunctionBuilder::Odds;

class UnitEmitter {
 public:
  UnitEmitter(llvm::Module& module, const cfjit::Shape& shape, const wam::NativeServices& services)
      : ir_(module),
        shape_(shape),
        services_(services),
        context_(ir_.function().getArg(0)),
        values_(shape.terms) {}

  llvm::Function& run() {
    ir_.function().getArg(0)->setName("context");
    ir_.function().getArg(1)->setName("branch");
    stopped_ = ir_.block("stopped");
    embed_terms();
    serial_ = ir_.load(context_, layout::kSerial, "serial");
    bit_ = ir_.load(context_, layout::kExampleBit, "bit");
    increment(context_, layout::kNativeEntries);
    ir_.CreateRet(emit_step(ir_.function().getArg(1)));
    ir_.SetInsertPoint(stopped_);
    ir_.CreateRet(ir_.word(wam::kStopped));
    return ir_.function();
  }

 private:
  // One step's loop over its solutions.
  struct Loop {
    const ShapeStep& step;
    Value* branch;
    Value* members;
    Local need;
    Local result;
    // Tries the next solution; has run out of them; leaves with `result`.
    BasicBlock* next;
    BasicBlock* exhausted;
    BasicBlock* done;
  };

  // Counts the closed members of a fused step.
  struct Progress {
    Local count;
    Value* complete;
  };

  // All patch points come first, outside the loops. A cell that only code outside the unit writes is
  // read at once; any other pointer that is used later is held.
  void embed_terms() {
    std::vector<std::uint32_t> path;
    std::size_t next = 0;
    plan_terms(next, path);
  }

  void plan_terms(std::size_t& next, std::vector<std::uint32_t>& bound) {
    const ShapeStep& step = shape_.steps[next++];
    const auto read = [&](std::uint32_t term) {
      if (values_[term] == nullptr && !llvm::is_contained(bound, term))
        values_[term] = ir_.load(ir_.embed(term), layout::cell(0), "input");
    };
    for (const std::uint32_t term : step.keys) read(term);
    for (const auto [column, term] : step.checks) read(term);
    const std::size_t outer = bound.size();
    for (const auto [column, term] : step.binds) bound.push_back(term);
    if (step.kind == StepKind::Call) {
      ir_.hold(step.goal);
      ir_.hold(step.first_fresh);
    }
    if (step.kind == StepKind::Call || step.has_records) {
      for (const std::uint32_t term : bound) ir_.hold(term);
    }
    for (std::uint32_t child = 0; child < step.inlined_children; ++child) plan_terms(next, bound);
    bound.resize(outer);
  }

  Value* emit_step(Value* branch) {
    const ShapeStep& step = shape_.steps[next_step_++];
    if (shape_.counts_entries) increment(branch, layout::kBranchEntries);
    const Loop loop{step,
                    branch,
                    ir_.load(branch, layout::kMembers, "members"),
                    {ir_, ir_.word(0), "need"},
                    {ir_, ir_.word(0), "result"},
                    ir_.block("next"),
                    ir_.block("exhausted"),
                    ir_.block("done")};
    const std::size_t outer = unwritten_.size();
    if (step.kind == StepKind::Call) {
      emit_call(loop);
    } else if (step.kind == StepKind::Threshold) {
      emit_thresholds(loop);
    } else {
      emit_scan(loop);
    }
    unwritten_.resize(outer);
    ir_.SetInsertPoint(loop.exhausted);
    Value* const above = ir_.CreateAnd(loop.need.get(), ir_.CreateNot(ir_.load(branch, layout::kOwn)));
    loop.result.set(ir_.CreateOr(above, ir_.load(branch, layout::kInputs)));
    ir_.CreateBr(loop.done);
    ir_.SetInsertPoint(loop.done);
    return loop.result.get();
  }

  void emit_call(const Loop& loop) {
    const ShapeStep& step = loop.step;
    write_variables();
    const Local solution(ir_,
                         ir_.call_collecting(ir_.callee(services_.first_solution),
                                             {context_, loop.branch, ir_.held(step.goal),
                                              ir_.held(step.first_fresh), ir_.word(step.fresh_count)}),
                         "solution");
    BasicBlock* const head = ir_.begin("solution");
    ir_.jump_if(is(solution.get(), wam::Solution::Stopped), stopped_, Odds::Rare);
    ir_.jump_if(is(solution.get(), wam::Solution::None), loop.exhausted);
    for (const auto [fresh, term] : step.binds) values_[term] = ir_.load(ir_.held(term), layout::cell(0));
    BasicBlock* const abandon = ir_.block("abandon");
    emit_only_member(loop, abandon);
    ir_.SetInsertPoint(abandon);
    ir_.CreateCall(ir_.callee(services_.abandon), {context_, loop.branch});
    ir_.CreateBr(loop.done);
    ir_.SetInsertPoint(loop.next);
    solution.set(ir_.call_collecting(ir_.callee(services_.next_solution), {context_, loop.branch}));
    ir_.CreateBr(head);
  }

  // Returns the first row and the end.
  std::pair<Value*, Value*> emit_rows(const Loop& loop, Value* scan) {
    const std::size_t row_bytes = loop.step.width * layout::kCellBytes;
    if (loop.step.kind == StepKind::Example) {
      charge(ir_.word(1));
      Value* const cells = ir_.load(context_, layout::kExampleCells, "example");
      ir_.jump_if(ir_.CreateICmpNE(ir_.load(cells, layout::cell(0)), ir_.load(scan, layout::kHeadFunctor)),
                  loop.exhausted);
      return {ir_.advance(cells, layout::kCellBytes), ir_.advance(cells, layout::kCellBytes + row_bytes)};
    }
    std::vector<Value*> keys;
    keys.reserve(loop.step.keys.size());
    for (const std::uint32_t term : loop.step.keys) keys.push_back(values_[term]);
    const auto [begin, end] = emit_find_rows(ir_, services_, loop.step.index, scan, keys);
    charge(ir_.CreateAdd(ir_.CreateSub(end, begin), ir_.word(1)));
    Value* const rows = ir_.load(scan, layout::kRows.within(layout::kView), "rows");
    return {ir_.element(rows, begin, row_bytes), ir_.element(rows, end, row_bytes)};
  }

  void emit_scan(const Loop& loop) {
    const ShapeStep& step = loop.step;
    Value* const scan = ir_.load(loop.branch, layout::kScan, "scan");
    const auto [first, end] = emit_rows(loop, scan);
    std::optional<std::pair<MemberFinder, Progress>> fused;
    if (!step.lookup_columns.empty()) fused.emplace(MemberFinder(ir_, scan), start_counting(loop));
    const Local cursor(ir_, first, "row");
    BasicBlock* const head = ir_.begin("row");
    Value* const row = cursor.get();
    ir_.jump_if(ir_.CreateICmpEQ(row, end), fused ? save_progress(loop, fused->second) : loop.exhausted);
    const auto column = [&](std::uint32_t number) { return ir_.load(row, layout::cell(number)); };
    for (const auto [number, term] : step.checks)
      ir_.jump_if(ir_.CreateICmpNE(column(number), values_[term]), loop.next);
    for (const auto& [number, earlier] : step.repeats)
      ir_.jump_if(ir_.CreateICmpNE(column(number), column(earlier)), loop.next);
    Value* const member = fused ? fused->first.emit_find(row, step.lookup_columns, loop.next) : nullptr;
    for (const auto [number, term] : step.binds) {
      values_[term] = column(number);
      unwritten_.push_back(term);
    }
    if (fused) {
      emit_fused_member(loop, fused->second, member);
    } else {
      emit_only_member(loop, loop.done);
    }
    ir_.SetInsertPoint(loop.next);
    cursor.set(ir_.advance(row, step.width * layout::kCellBytes));
    ir_.CreateBr(head);
  }

  void emit_thresholds(const Loop& loop) {
    charge(ir_.word(1));
    Value* const search = ir_.load(loop.branch, layout::kSearch, "search");
    Value* const bounds = ir_.load(search, layout::kBounds, "bounds");
    Value* const value = ir_.CreateFMul(ir_.load(search, layout::kSign),
                                        emit_plain_number(ir_, values_[loop.step.keys.front()]));
    const Progress progress = start_counting(loop);
    const Local cursor(ir_, ir_.word(0), "member");
    BasicBlock* const head = ir_.begin("threshold");
    Value* const member = cursor.get();
    Value* const bound = ir_.load(ir_.element(bounds, member, sizeof(double)), layout::kBound);
    ir_.jump_unless(ir_.CreateFCmpOLE(value, bound), save_progress(loop, progress));
    emit_fused_member(loop, progress, member);
    ir_.SetInsertPoint(loop.next);
    cursor.set(ir_.CreateAdd(member, ir_.word(1)));
    ir_.CreateBr(head);
  }

  // Goes to `satisfied`, with the result set, once no other solution is needed.
  void emit_only_member(const Loop& loop, BasicBlock* satisfied) {
    Value* const below = emit_node(loop.step, loop.members);
    loop.result.set(below);
    ir_.jump_if(ir_.CreateIsNull(ir_.CreateAnd(below, ir_.load(loop.branch, layout::kOwn))), satisfied);
    loop.need.set(ir_.CreateOr(loop.need.get(), below));
    ir_.CreateBr(loop.next);
  }

  Progress start_counting(const Loop& loop) {
    Value* const count =
        ir_.CreateBinaryIntrinsic(llvm::Intrinsic::umax, ir_.load(loop.branch, layout::kProgress), serial_);
    return {{ir_, count, "progress"},
            ir_.CreateAdd(serial_, ir_.load(loop.branch, layout::kMemberCount), "complete")};
  }

  // The way to `exhausted`. A step that completes is closed, and needs no count.
  BasicBlock* save_progress(const Loop& loop, const Progress& progress) {
    const llvm::IRBuilderBase::InsertPointGuard guard(ir_);
    BasicBlock* const save = ir_.block("save");
    ir_.SetInsertPoint(save);
    ir_.store(loop.branch, layout::kProgress, progress.count.get());
    ir_.CreateBr(loop.exhausted);
    return save;
  }

  void emit_fused_member(const Loop& loop, const Progress& progress, Value* member) {
    Value* const node = ir_.element(loop.members, member, layout::kNodeBytes);
    Value* closed = ir_.word(1);
    if (!loop.step.has_records && loop.step.inlined_children == 0) {
      // Leaves close when they are reached, and counting them needs no jump.
      closed = ir_.CreateZExt(ir_.CreateIsNull(ir_.CreateAnd(ir_.load(node, layout::kReached), bit_)),
                              ir_.getInt64Ty());
      emit_node(loop.step, node);
    } else {
      ir_.jump_if(ir_.CreateICmpEQ(ir_.load(node, layout::kNodeClosedAt), serial_), loop.next);
      Value* const below = emit_node(loop.step, node);
      loop.need.set(ir_.CreateOr(loop.need.get(), below));
      ir_.jump_if(ir_.CreateIsNotNull(below), loop.next);
      ir_.store(node, layout::kNodeClosedAt, serial_);
    }
    progress.count.set(ir_.CreateAdd(progress.count.get(), closed));
    ir_.CreateCondBr(ir_.CreateICmpEQ(progress.count.get(), progress.complete), loop.done, loop.next);
  }

  // wam::run_node
  Value* emit_node(const ShapeStep& step, Value* node) {
    ir_.store(node, layout::kReached, ir_.CreateOr(ir_.load(node, layout::kReached), bit_));
    const Local below(ir_, ir_.word(0), "below");
    BasicBlock* const end = ir_.block("visited");
    if (step.inlined_children > 0) {
      BasicBlock* const other = ir_.block("not_inlined");
      if (step.has_leaves || step.has_records)
        ir_.jump_unless(is(ir_.load(node, layout::kForm), wam::NodeForm::Inlined), other);
      emit_inlined(step.inlined_children, ir_.load(node, layout::kFirstBranch), below);
      ir_.CreateBr(end);
      ir_.SetInsertPoint(other);
    }
    if (step.has_records) emit_records(node, below, end);
    ir_.CreateBr(end);
    ir_.SetInsertPoint(end);
    return below.get();
  }

  void emit_inlined(std::uint32_t children, Value* first, const Local& below) {
    // An only child closes together with its node, and so is never met closed.
    if (children == 1) return below.set(emit_step(first));
    for (std::uint32_t child = 0; child < children; ++child) {
      Value* const branch = ir_.advance(first, child * layout::kBranchBytes);
      BasicBlock* const sibling = ir_.block("sibling");
      ir_.jump_if(is_closed(branch), sibling);
      report(branch, emit_step(branch), below);
      ir_.CreateBr(sibling);
      ir_.SetInsertPoint(sibling);
    }
  }

  // Leaves the builder in a block that nothing reaches.
  void emit_records(Value* node, const Local& below, BasicBlock* end) {
    write_variables();
    const Local cursor(ir_, ir_.load(node, layout::kFirstBranch), "child");
    BasicBlock* const head = ir_.begin("child");
    Value* const child = cursor.get();
    ir_.jump_if(ir_.CreateICmpEQ(child, ir_.load(node, layout::kLastBranch)), end);
    cursor.set(ir_.advance(child, layout::kBranchBytes));
    ir_.jump_if(is_closed(child), head);
    Value* const need = ir_.call_collecting(
        {ir_.type_of(wam::BranchEntry()), ir_.load(child, layout::kEntry)}, {context_, child});
    stop_if_stopped(need);
    report(child, need, below);
    ir_.CreateBr(head);
    ir_.SetInsertPoint(ir_.block(""));
  }

  Value* is_closed(Value* branch) {
    return ir_.CreateICmpEQ(ir_.load(branch, layout::kBranchClosedAt), serial_);
  }

  void report(Value* branch, Value* need, const Local& below) {
    ir_.store(branch, layout::kBranchClosedAt,
              ir_.CreateSelect(ir_.CreateIsNull(need), serial_, ir_.word(0)));
    below.set(ir_.CreateOr(below.get(), need));
  }

  // Code outside the unit reads variables from their cells.
  void write_variables() {
    for (const std::uint32_t term : unwritten_) ir_.store(ir_.held(term), layout::cell(0), values_[term]);
  }

  void increment(Value* record, layout::Field counter) {
    ir_.store(record, counter, ir_.CreateAdd(ir_.load(record, counter), ir_.word(1)));
  }

  void charge(Value* inferences) {
    Value* const fuel = ir_.CreateSub(ir_.load(context_, layout::kFuel), inferences, "fuel");
    ir_.store(context_, layout::kFuel, fuel);
    BasicBlock* const refuel = ir_.block("refuel");
    ir_.jump_if(ir_.CreateICmpSLT(fuel, ir_.word(0)), refuel, Odds::Rare);
    BasicBlock* const paid = ir_.GetInsertBlock();
    ir_.SetInsertPoint(refuel);
    stop_if_stopped(ir_.CreateCall(ir_.callee(services_.refuel), {context_}));
    ir_.CreateBr(paid);
    ir_.SetInsertPoint(paid);
  }

  void stop_if_stopped(Value* need) {
    ir_.jump_if(ir_.CreateIsNotNull(ir_.CreateAnd(need, wam::kStopped)), stopped_, Odds::Rare);
  }

  template <typename Enum>
  Value* is(Value* value, Enum constant) {
    return ir_.CreateICmpEQ(value, ir_.word(gc::Word(constant)));
  }

  FunctionBuilder ir_;
  const cfjit::Shape& shape_;
  const wam::NativeServices& services_;
  Value* context_;
  Value* serial_ = nullptr;
  Value* bit_ = nullptr;
  BasicBlock* stopped_ = nullptr;
  std::size_t next_step_ = 0;
  // By term: the content of its cell. These are table cells, which never point into the heap.
  std::vector<Value*> values_;
  // The variables that scans on the current path have bound in registers only.
  std::vector<std::uint32_t> unwritten_;
};

}  // namespace

llvm::Function& emit_unit(llvm::Module& module, const cfjit::Shape& shape,
                          const wam::NativeServices& services) {
  return UnitEmitter(module, shape, services).run();
}

}  // namespace hotpack::llvmgen
