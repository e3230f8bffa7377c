// A clause has no frame of its own here. Each call that is not the last pushes one with the variables that
// are needed after it, and its return pops that. So a frame never changes, and inlining needs no frames at
// all.
#include "llvmgen/rules/cluster_emitter.hpp"

#include "llvmgen/rules/scan_emitter.hpp"
#include "llvmgen/rules/test_emitter.hpp"

namespace hotpack::llvmgen {
namespace {

using cfjit::Operation;
using cfjit::Successor;
using Kind = Operation::Kind;
using Odds = FunctionBuilder::Odds;

class ClusterEmitter {
 public:
  ClusterEmitter(llvm::Module& module, const cfjit::Cluster& cluster)
      : cluster_(cluster), ir_(module, cluster.blanks), variables_(ir_, cluster.variables) {}

  std::vector<std::uint32_t> run() {
    for (std::uint32_t position = 0; position < cluster_.arity; ++position)
      variables_.set(position, {ir_.argument(position)});
    entry_ = ir_.begin("predicate");
    ir_.when(ir_.is_interrupted(), [&] { emit_safe_point(); }, Odds::Rare);
    emit(cluster_.body, {VariableBits(cluster_.variables), true});
    paths_.finish();
    return ir_.finish();
  }

 private:
  // What comes after an operation.
  struct After {
    VariableBits live;
    // If so, the operation ends its path by going to the predicate's continuation.
    bool is_return;
  };

  struct Loop {
    Paths::LoopHead head;
    std::uint32_t first_parameter;
  };

  const VariableBits& variables_of(const Operation& operation) {
    if (const auto known = used_.find(&operation); known != used_.end()) return known->second;
    VariableBits used(cluster_.variables);
    for (const Operand& operand : operation.operands) add_variables(operand, used);
    for (const Operation& child : operation.children) used |= variables_of(child);
    if (operation.kind == Kind::Cut || operation.kind == Kind::SoftCut) used.set(operation.variable);
    if (operation.first_switch) used.set(operation.first_switch->variable);
    return used_[&operation] = std::move(used);
  }

  void emit_safe_point() {
    for (std::uint32_t position = 0; position < cluster_.arity; ++position)
      ir_.write_register(position, variables_.get(position).cell);
    ir_.call(layout::kPoll, {ir_.word(cluster_.arity)});
    for (std::uint32_t position = 0; position < cluster_.arity; ++position)
      variables_.set(position, {ir_.read_register(position)});
  }

  void emit(const Operation& operation, const After& after) {
    if (!paths_.is_reachable()) return;
    emit_operation(operation, after);
    if (!after.is_return || !paths_.is_reachable()) return;
    paths_.push_choices();
    ir_.CreateBr(ir_.proceed());
    paths_.end();
  }

  void emit_operation(const Operation& operation, const After& after) {
    const std::vector<Operand>& operands = operation.operands;
    switch (operation.kind) {
      case Kind::Sequence: return emit_sequence(operation, after);
      case Kind::Fail: return paths_.fail();
      case Kind::Charge: return ir_.charge(operation.number);
      case Kind::Unify: return terms_.unify(operands[0], operands[1]);
      case Kind::Test: return tests_.emit(wam::BinaryTest(operation.number), operands[0], operands[1]);
      case Kind::TypeTest: return tests_.emit(wam::TypeTest(operation.number), operands[0]);
      case Kind::Scope:
        paths_.open_scope(operation.variable);
        emit(operation.children.front(), after);
        return paths_.close_scope(operation.variable);
      case Kind::Cut: return paths_.cut(operation.variable);
      case Kind::SoftCut:
        return ir_.store(variables_.get(operation.variable).cell, layout::kAlternative,
                         ir_.get(layout::kDiscardChoice));
      case Kind::PushChoices: return paths_.push_choices();
      case Kind::Alternatives: return emit_alternatives(operation, after);
      case Kind::Scan: return emit_scan(ir_, variables_, paths_, terms_, operation, after.live);
      case Kind::Builtin: return emit_builtin(operation);
      case Kind::Call:
      case Kind::CallSelf:
      case Kind::RunClauses: return emit_call(operation, after);
      case Kind::Loop: return emit_loop(operation, after);
      case Kind::Repeat:
        set_parameters(loops_.back().first_parameter, terms_.build_all(operands));
        return paths_.repeat(loops_.back().head);
      case Kind::IfInterrupted:
      case Kind::IfOverridden: return emit_guard(operation, after);
    }
  }

  void emit_sequence(const Operation& sequence, const After& after) {
    std::vector<After> afters(sequence.children.size(), after);
    for (std::size_t child = afters.size(); child-- > 1;) {
      afters[child - 1] = {afters[child].live, false};
      afters[child - 1].live |= variables_of(sequence.children[child]);
    }
    for (std::size_t child = 0; child < afters.size(); ++child) emit(sequence.children[child], afters[child]);
  }

  void emit_alternatives(const Operation& alternatives, const After& after) {
    const std::size_t count = alternatives.children.size();
    std::vector<VariableBits> live(count, after.live);
    for (std::size_t child = count; child-- > 0;) {
      live[child] |= variables_of(alternatives.children[child]);
      if (const Successor next = alternatives.next[child]) live[child] |= live[*next];
    }
    std::vector<Edges> starts(count);
    if (alternatives.first_switch) emit_switch(*alternatives.first_switch, starts);
    go_to(alternatives.first, starts);
    Edges ends;
    for (std::size_t child = 0; child < count; ++child) {
      paths_.join(std::move(starts[child]), live[child]);
      if (const Successor next = alternatives.next[child]; next && paths_.is_reachable())
        starts[*next].push_back(paths_.delay_choice(live[*next], ir_.getTrue()));
      emit(alternatives.children[child], after);
      paths_.set_aside(ends);
    }
    paths_.join(std::move(ends), after.live);
  }

  void go_to(Successor branch, std::vector<Edges>& starts) {
    return branch ? paths_.set_aside(starts[*branch]) : paths_.fail();
  }

  // Goes on with the terms that no case names.
  void emit_switch(const cfjit::Switch& first_switch, std::vector<Edges>& starts) {
    if (variables_.known[first_switch.variable].is_fresh()) return go_to(first_switch.unbound, starts);
    Edges unbound;
    Value* variable = nullptr;
    const Term term = terms_.deref(variables_.get(first_switch.variable), unbound, variable);
    for (const auto& [key, branch] : first_switch.cases) {
      BasicBlock* const chosen = ir_.block("case");
      ir_.jump_if(key.is_compound() ? terms_.has_functor(term, key)
                                    : ir_.CreateICmpEQ(term.cell, terms_.build(key).cell),
                  chosen);
      Edge rest = paths_.fork(ir_.GetInsertBlock());
      ir_.SetInsertPoint(chosen);
      variables_.refine(term, key.is_compound() ? term.cell : terms_.build(key).cell,
                        UnifyEmitter::known_type_of(key));
      go_to(branch, starts);
      paths_.resume(std::move(rest));
    }
    for (Edge& edge : unbound) {
      Edge rest = paths_.fork(ir_.GetInsertBlock());
      paths_.resume(std::move(edge));
      go_to(first_switch.unbound, starts);
      paths_.resume(std::move(rest));
    }
  }

  void emit_guard(const Operation& guard, const After& after) {
    BasicBlock* const rare = ir_.block("guarded");
    Edges rarely{paths_.fork(rare)};
    ir_.jump_if(
        guard.kind == Kind::IfInterrupted
            ? ir_.is_interrupted()
            : ir_.CreateIsNotNull(ir_.CreateAnd(ir_.get(layout::kLocalFilter), ir_.blank(guard.blank))),
        rare, Odds::Rare);
    for (const Operand& operand : guard.operands) {
      Value* variable = nullptr;
      terms_.deref(terms_.build(operand), rarely, variable);
    }
    Edges ends;
    emit(guard.children[1], after);
    paths_.set_aside(ends);
    VariableBits live = after.live;
    paths_.join(std::move(rarely), live |= variables_of(guard.children[0]));
    emit(guard.children[0], after);
    paths_.set_aside(ends);
    paths_.join(std::move(ends), after.live);
  }

  void set_parameters(std::uint32_t first, llvm::ArrayRef<Value*> values) {
    for (Value* const value : values) variables_.set(first++, {value});
  }

  void emit_loop(const Operation& loop, const After& after) {
    set_parameters(loop.variable, terms_.build_all(loop.operands));
    loops_.push_back({paths_.begin_loop(), loop.variable});
    emit(loop.children.front(), after);
    loops_.pop_back();
  }

  void emit_builtin(const Operation& builtin) {
    ir_.write_registers(terms_.build_all(builtin.operands));
    Value* const status =
        ir_.call(layout::kCallBuiltin, {ir_.blank_pointer(builtin.blank), paths_.trail_barrier()});
    paths_.fail_unless(ir_.is(status, wam::Status::Succeeded));
  }

  void emit_call(const Operation& call, const After& after) {
    const std::vector<Value*> arguments = terms_.build_all(call.operands);
    paths_.push_choices();
    if (after.is_return) {
      transfer(call, arguments);
      return paths_.end();
    }
    const std::vector<std::uint32_t> kept = variables_.in_use(after.live);
    Edge returned = paths_.fork(ir_.block("return"));
    push_frame(kept, call.frame_slots);
    ir_.put(layout::kContinuation, ir_.add_point(returned.block, kept.size()));
    transfer(call, arguments);

    paths_.resume(std::move(returned));
    Value* const frame = ir_.get(layout::kFrame);
    for (std::size_t slot = 0; slot < kept.size(); ++slot)
      variables_.local(kept[slot]).set(ir_.load(frame, layout::frame_slot(slot)));
    ir_.put(layout::kContinuation, ir_.load(frame, layout::kFrameContinuation));
    ir_.put(layout::kFrame, ir_.load(frame, layout::kParent));
  }

  // wam::Stacks::push_frame
  void push_frame(const std::vector<std::uint32_t>& kept, std::size_t least_slots) {
    Value* const frame = paths_.frame_top();
    Value* const end = ir_.advance(frame, layout::frame_slot(std::max(kept.size(), least_slots)).offset);
    ir_.jump_if(ir_.CreateICmpUGT(end, ir_.get(layout::kFrameLimit)), ir_.out_of_memory(), Odds::Rare);
    ir_.store(frame, layout::kParent, ir_.get(layout::kFrame));
    ir_.store(frame, layout::kFrameContinuation, ir_.get(layout::kContinuation));
    ir_.store(frame, layout::kFrameEnd, end);
    for (std::size_t slot = 0; slot < kept.size(); ++slot)
      ir_.store(frame, layout::frame_slot(slot), variables_.get(kept[slot]).cell);
    ir_.put(layout::kFrame, frame);
  }

  // Ends the block.
  void transfer(const Operation& call, llvm::ArrayRef<Value*> arguments) {
    if (call.kind == Kind::CallSelf) {
      set_parameters(0, arguments);
      ir_.CreateBr(entry_);
      return;
    }
    BasicBlock* const emulated = ir_.aside("emulated", [&] {
      ir_.write_registers(arguments);
      ir_.put(layout::kMachineCallee, ir_.blank_pointer(call.blank));
      ir_.leave(ir_.get(call.kind == Kind::RunClauses ? layout::kRunClauses : layout::kCallPredicate));
    });
    if (!call.entry_blank) {
      ir_.CreateBr(emulated);
      return;
    }
    Value* const native = ir_.load(
        ir_.element(ir_.get(layout::kRuleEntries), ir_.blank(*call.entry_blank), 1), layout::kNativeOfEntry);
    ir_.jump_if(ir_.CreateIsNull(native), emulated, Odds::Rare);
    ir_.call_entry(native, arguments);
  }

  const cfjit::Cluster& cluster_;
  RuleBuilder ir_;
  Variables variables_;
  Paths paths_{ir_, variables_};
  UnifyEmitter terms_{ir_, variables_, paths_};
  TestEmitter tests_{ir_, variables_, paths_, terms_};
  BasicBlock* entry_ = nullptr;
  std::vector<Loop> loops_;
  std::map<const Operation*, VariableBits> used_;
};

}  // namespace

std::vector<std::uint32_t> emit_cluster(llvm::Module& module, const cfjit::Cluster& cluster) {
  return ClusterEmitter(module, cluster).run();
}

}  // namespace hotpack::llvmgen
