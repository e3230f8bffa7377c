#include "llvmgen/steps/goal_call.hpp"

#include "llvmgen/ir/cells.hpp"
#include "llvmgen/ir/lookups.hpp"
#include "llvmgen/steps/branch_builder.hpp"

namespace hotpack::llvmgen {
namespace {

using cfjit::CallEntry;
using cfjit::CallShape;
using gc::Tag;
using Local = FunctionBuilder::Local;
using Odds = FunctionBuilder::Odds;

using CallCode = wam::ConflictSet (*)(wam::PackContext* context, wam::PackBranch* branch, gc::Cell* goal,
                                      gc::Cell* fresh);

class GoalCallEmitter {
 public:
  GoalCallEmitter(llvm::Module& module, const CallShape& shape)
      : ir_(module, CallCode()),
        shape_(shape),
        goal_(ir_.function().getArg(2)),
        fresh_(ir_.function().getArg(3)) {
    goal_->setName("goal");
    fresh_->setName("fresh");
  }

  void run() {
    ir_.enter();
    if (shape_.counts_entries) ir_.increment(ir_.root(), layout::kBranchEntries);
    BasicBlock* const call = ir_.block("call");
    if (shape_.kind == CallShape::Kind::Table) emit_table(call);
    if (shape_.kind == CallShape::Kind::Comparison) emit_test(call);
    if (shape_.kind == CallShape::Kind::Any) ir_.CreateBr(call);
    ir_.SetInsertPoint(call);
    emit_solutions();
  }

 private:
  // Goes to `call` unless it is an atom or a small number.
  Value* immediate_argument(std::size_t position, BasicBlock* call) {
    Value* const argument = emit_deref(ir_, load_cell(ir_, goal_, Tag::Struct, position + 1));
    ir_.jump_unless(is_immediate(ir_, argument), call, Odds::Rare);
    return argument;
  }

  BasicBlock* exhausted(const Local& conflicts) {
    return ir_.aside("exhausted",
                     [&] { ir_.CreateRet(ir_.conflicts_when_exhausted(ir_.root(), conflicts.get())); });
  }

  // Goes on if the children want another solution, and otherwise finishes the branch after `give_up`.
  void emit_solution(const Local& conflicts, llvm::function_ref<void()> give_up = [] {}) {
    Value* const node = ir_.load(ir_.root(), layout::kMembers, "node");
    ir_.mark_reached(node);
    const Local below(ir_, ir_.word(0), "below");
    if (shape_.has_children) ir_.run_children(node, below);
    BasicBlock* const satisfied = ir_.aside("satisfied", [&] {
      give_up();
      ir_.CreateRet(below.get());
    });
    ir_.jump_unless(shape_.has_children ? ir_.wants_another(ir_.root(), below.get()) : ir_.getFalse(),
                    satisfied);
    conflicts.set(ir_.CreateOr(conflicts.get(), below.get()));
  }

  void emit_test(BasicBlock* call) {
    Value* const left = immediate_argument(0, call);
    Value* const right = immediate_argument(1, call);
    ir_.jump_if(ir_.CreateOr(has_tag(ir_, left, Tag::Atom), has_tag(ir_, right, Tag::Atom)), call,
                Odds::Rare);
    ir_.charge(ir_.word(1));
    const Local conflicts(ir_, ir_.word(0), "conflicts");
    Value* const holds = ir_.CreateSelect(
        ir_.CreateAnd(has_tag(ir_, left, Tag::Int), has_tag(ir_, right, Tag::Int)),
        emit_comparison(ir_, shape_.comparison, left, right),
        emit_comparison(ir_, shape_.comparison, emit_plain_number(ir_, left), emit_plain_number(ir_, right)));
    BasicBlock* const no_more = exhausted(conflicts);
    ir_.jump_unless(holds, no_more);
    emit_solution(conflicts);
    ir_.CreateBr(no_more);
  }

  // Like a scan, it writes the fresh variables without trailing, and needs no choice point.
  void emit_table(BasicBlock* call) {
    std::vector<std::pair<std::size_t, Value*>> inputs;
    std::vector<std::size_t> outputs;
    for (std::size_t column = 0; column < shape_.arity; ++column) {
      if (((shape_.outputs >> column) & 1) != 0) {
        outputs.push_back(column);
      } else {
        inputs.emplace_back(column, immediate_argument(column, call));
      }
    }
    if (shape_.has_children && !outputs.empty()) ir_.hold(CallEntry::kFresh, fresh_);
    ir_.charge(ir_.word(1));
    Value* const table = ir_.load(ir_.load(ir_.root(), layout::kCallee), layout::kTableOfPredicate, "table");
    const gc::Word known = ~gc::Word{shape_.outputs} & (wam::column_bit(shape_.arity) - 1);
    const std::size_t width = wam::Table::width_for(shape_.arity, shape_.per_model);
    const auto [first, end] = emit_find_rows(
        ir_, ir_.machine(), {table, shape_.arity, shape_.per_model, inputs, ir_.word(known)}, [&] {
          return ir_.CreateCall(ir_.callee(ir_.machine(), layout::kFindRows),
                                {ir_.machine(), table, ir_.word(known)});
        });

    const Local conflicts(ir_, ir_.word(0), "conflicts");
    const Local price(ir_, ir_.word(0), "price");
    const Local cursor(ir_, first, "row");
    BasicBlock* const head = ir_.begin("row");
    Value* const row = cursor.get();
    ir_.jump_if(ir_.CreateICmpEQ(row, end), exhausted(conflicts));
    cursor.set(ir_.advance(row, std::ptrdiff_t(width) * layout::kCellBytes));
    Value* difference = ir_.word(0);
    for (const auto& [column, value] : inputs)
      difference = ir_.CreateOr(difference, ir_.CreateXor(ir_.load(row, layout::cell(column)), value));
    ir_.jump_if(ir_.CreateIsNotNull(difference), head);
    if (shape_.has_children) {
      // The call has paid for the first solution.
      ir_.charge(price.get());
      price.set(ir_.word(1));
      for (std::size_t fresh = 0; fresh < outputs.size(); ++fresh)
        ir_.store(ir_.held(CallEntry::kFresh), layout::cell(fresh),
                  ir_.load(row, layout::cell(outputs[fresh])));
    }
    emit_solution(conflicts);
    ir_.CreateBr(head);
  }

  void emit_solutions() {
    ir_.drop_held();
    const Local conflicts(ir_, ir_.word(0), "conflicts");
    const Local solution(ir_,
                         ir_.call_collecting(ir_.callee(ir_.machine(), layout::kFirstSolution),
                                             {ir_.context(), ir_.root(), goal_, fresh_}),
                         "solution");
    BasicBlock* const head = ir_.begin("solution");
    ir_.jump_if(ir_.is(solution.get(), wam::Solution::Stopped), ir_.stopped(), Odds::Rare);
    ir_.jump_if(ir_.is(solution.get(), wam::Solution::None), exhausted(conflicts));
    emit_solution(conflicts, [&] {
      ir_.CreateCall(ir_.callee(ir_.machine(), layout::kAbandon), {ir_.context(), ir_.root()});
    });
    solution.set(
        ir_.call_collecting(ir_.callee(ir_.machine(), layout::kNextSolution), {ir_.context(), ir_.root()}));
    ir_.CreateBr(head);
  }

  BranchBuilder ir_;
  const CallShape& shape_;
  Value* goal_;
  Value* fresh_;
};

}  // namespace

void emit_goal_call(llvm::Module& module, const CallShape& shape) { GoalCallEmitter(module, shape).run(); }

void emit_goal_call_entry(llvm::Module& module) {
  // It is called with two arguments, and has four so that its jump can be a guaranteed tail call.
  BranchBuilder ir(module, CallCode());
  Value* const goal = ir.embed(CallEntry::kGoal);
  Value* const fresh = ir.embed(CallEntry::kFresh);
  llvm::CallInst* const jump = ir.CreateCall({ir.type_of(CallCode()), ir.load(ir.root(), layout::kCallCode)},
                                             {ir.context(), ir.root(), goal, fresh});
  jump->setTailCallKind(llvm::CallInst::TCK_MustTail);
  ir.CreateRet(jump);
}

}  // namespace hotpack::llvmgen
