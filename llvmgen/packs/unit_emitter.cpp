#include "llvmgen/packs/unit_emitter.hpp"

#include "llvmgen/cells.hpp"
#include "llvmgen/lookups.hpp"
#include "llvmgen/packs/branch_builder.hpp"

namespace hotpack::llvmgen {
namespace {

using cfjit::ShapeStep;
using cfjit::StepKind;
using Local = FunctionBuilder::Local;

class UnitEmitter {
 public:
  UnitEmitter(llvm::Module& module, const cfjit::Shape& shape)
      : ir_(module, wam::BranchEntry()), shape_(shape), values_(shape.terms) {}

  void run() {
    embed_terms();
    ir_.enter();
    ir_.CreateRet(emit_step(ir_.root()));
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
    for (const std::uint32_t term : bound) {
      if (step.has_records && !ir_.holds(term)) ir_.hold(term, ir_.embed(term));
    }
    for (std::uint32_t child = 0; child < step.inlined_children; ++child) plan_terms(next, bound);
    bound.resize(outer);
  }

  Value* emit_step(Value* branch) {
    const ShapeStep& step = shape_.steps[next_step_++];
    if (shape_.counts_entries) ir_.increment(branch, layout::kBranchEntries);
    const Loop loop{step,
                    branch,
                    ir_.load(branch, layout::kMembers, "members"),
                    {ir_, ir_.word(0), "need"},
                    {ir_, ir_.word(0), "result"},
                    ir_.block("next"),
                    ir_.block("exhausted"),
                    ir_.block("done")};
    const std::size_t outer = unwritten_.size();
    if (step.kind == StepKind::Threshold) {
      emit_thresholds(loop);
    } else {
      emit_scan(loop);
    }
    unwritten_.resize(outer);
    ir_.SetInsertPoint(loop.exhausted);
    loop.result.set(ir_.need_when_exhausted(branch, loop.need.get()));
    ir_.CreateBr(loop.done);
    ir_.SetInsertPoint(loop.done);
    return loop.result.get();
  }

  RangeValues find_range(wam::IndexKind kind, Value* scan, std::vector<Value*> keys) {
    if (kind != wam::IndexKind::Hashed)
      return emit_find_range(ir_, kind, ir_.advance(scan, layout::kView), keys);
    keys.resize(wam::Index::kMaxColumns, ir_.word(gc::Cell().bits()));
    keys.insert(keys.begin(), scan);
    Value* const range = ir_.CreateCall(ir_.callee(ir_.machine(), layout::kFindHashed), keys);
    return {ir_.CreateAnd(range, UINT32_MAX), ir_.CreateLShr(range, 32)};
  }

  // Returns the first row and the end.
  std::pair<Value*, Value*> emit_rows(const Loop& loop, Value* scan) {
    const std::ptrdiff_t row_bytes = loop.step.width * layout::kCellBytes;
    if (loop.step.kind == StepKind::Example) {
      ir_.charge(ir_.word(1));
      Value* const cells = ir_.load(ir_.context(), layout::kExampleCells, "example");
      ir_.jump_if(ir_.CreateICmpNE(ir_.load(cells, layout::cell(0)), ir_.load(scan, layout::kHeadFunctor)),
                  loop.exhausted);
      return {ir_.advance(cells, layout::kCellBytes), ir_.advance(cells, layout::kCellBytes + row_bytes)};
    }
    std::vector<Value*> keys;
    keys.reserve(loop.step.keys.size());
    for (const std::uint32_t term : loop.step.keys) keys.push_back(values_[term]);
    const auto [begin, end] = find_range(loop.step.index, scan, keys);
    ir_.charge(ir_.CreateAdd(ir_.CreateSub(end, begin), ir_.word(1)));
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
      emit_only_member(loop);
    }
    ir_.SetInsertPoint(loop.next);
    cursor.set(ir_.advance(row, step.width * layout::kCellBytes));
    ir_.CreateBr(head);
  }

  void emit_thresholds(const Loop& loop) {
    ir_.charge(ir_.word(1));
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

  // Is done once no other solution is needed.
  void emit_only_member(const Loop& loop) {
    Value* const below = emit_node(loop.step, loop.members);
    loop.result.set(below);
    ir_.jump_unless(ir_.wants_another(loop.branch, below), loop.done);
    loop.need.set(ir_.CreateOr(loop.need.get(), below));
    ir_.CreateBr(loop.next);
  }

  Progress start_counting(const Loop& loop) {
    Value* const count = ir_.CreateBinaryIntrinsic(llvm::Intrinsic::umax,
                                                   ir_.load(loop.branch, layout::kProgress), ir_.serial());
    return {{ir_, count, "progress"},
            ir_.CreateAdd(ir_.serial(), ir_.load(loop.branch, layout::kMemberCount), "complete")};
  }

  // The way to `exhausted`. A step that completes is closed, and needs no count.
  BasicBlock* save_progress(const Loop& loop, const Progress& progress) {
    return ir_.aside("save", [&] {
      ir_.store(loop.branch, layout::kProgress, progress.count.get());
      ir_.CreateBr(loop.exhausted);
    });
  }

  void emit_fused_member(const Loop& loop, const Progress& progress, Value* member) {
    Value* const node = ir_.element(loop.members, member, layout::kNodeBytes);
    Value* closed = ir_.word(1);
    if (!loop.step.has_records && loop.step.inlined_children == 0) {
      // Leaves close when they are reached, and counting them needs no jump.
      closed =
          ir_.CreateZExt(ir_.CreateIsNull(ir_.CreateAnd(ir_.load(node, layout::kReached), ir_.example_bit())),
                         ir_.getInt64Ty());
      emit_node(loop.step, node);
    } else {
      ir_.jump_if(ir_.CreateICmpEQ(ir_.load(node, layout::kNodeClosedAt), ir_.serial()), loop.next);
      Value* const below = emit_node(loop.step, node);
      loop.need.set(ir_.CreateOr(loop.need.get(), below));
      ir_.jump_if(ir_.CreateIsNotNull(below), loop.next);
      ir_.store(node, layout::kNodeClosedAt, ir_.serial());
    }
    progress.count.set(ir_.CreateAdd(progress.count.get(), closed));
    ir_.CreateCondBr(ir_.CreateICmpEQ(progress.count.get(), progress.complete), loop.done, loop.next);
  }

  // wam::run_node
  Value* emit_node(const ShapeStep& step, Value* node) {
    ir_.mark_reached(node);
    const Local below(ir_, ir_.word(0), "below");
    BasicBlock* const end = ir_.block("visited");
    if (step.inlined_children > 0) {
      BasicBlock* const other = ir_.block("not_inlined");
      if (step.has_leaves || step.has_records)
        ir_.jump_unless(ir_.is(ir_.load(node, layout::kForm), wam::NodeForm::Inlined), other);
      emit_inlined(step.inlined_children, ir_.load(node, layout::kFirstBranch), below);
      ir_.CreateBr(end);
      ir_.SetInsertPoint(other);
    }
    if (step.has_records) {
      write_variables();
      ir_.run_children(node, below);
    }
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
      ir_.jump_if(ir_.is_closed(branch), sibling);
      ir_.report(branch, emit_step(branch), below);
      ir_.CreateBr(sibling);
      ir_.SetInsertPoint(sibling);
    }
  }

  // Code outside the unit reads variables from their cells.
  void write_variables() {
    for (const std::uint32_t term : unwritten_) ir_.store(ir_.held(term), layout::cell(0), values_[term]);
  }

  BranchBuilder ir_;
  const cfjit::Shape& shape_;
  std::size_t next_step_ = 0;
  // By term: the content of its cell. These are table cells, which never point into the heap.
  std::vector<Value*> values_;
  // The variables that scans on the current path have bound in registers only.
  std::vector<std::uint32_t> unwritten_;
};

}  // namespace

void emit_unit(llvm::Module& module, const cfjit::Shape& shape) { UnitEmitter(module, shape).run(); }

}  // namespace hotpack::llvmgen
