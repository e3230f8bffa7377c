#include "llvmgen/rules/paths.hpp"

#include "llvmgen/ir/cells.hpp"

#include <set>

namespace hotpack::llvmgen {

using Odds = FunctionBuilder::Odds;

void Paths::set_aside(Edges& edges) {
  if (is_reachable()) edges.push_back(fork(ir_.GetInsertBlock()));
  end();
}

void Paths::fail() {
  if (is_reachable()) ir_.CreateBr(failure());
  end();
}

void Paths::resume(Edge edge) {
  ir_.SetInsertPoint(edge.block);
  variables_.known = std::move(edge.known);
  delayed_ = std::move(edge.delayed);
}

void Paths::clear_flags(llvm::ArrayRef<std::uint32_t> wanted, llvm::ArrayRef<std::uint32_t> present) {
  for (const std::uint32_t number : wanted) {
    if (!llvm::is_contained(present, number)) all_[number].flag.set(ir_.getFalse());
  }
}

void Paths::join(Edges edges, const VariableBits& live) {
  if (edges.empty()) return end();
  if (edges.size() == 1) return resume(std::move(edges.front()));
  std::set<std::uint32_t> in_any;
  for (const Edge& edge : edges) in_any.insert(edge.delayed.begin(), edge.delayed.end());
  Edge joined{
      ir_.block("join"), std::vector<KnownType>(variables_.known.size()), {in_any.begin(), in_any.end()}};
  std::vector<std::uint32_t> kept;
  for (const unsigned number : live.set_bits()) {
    if (llvm::any_of(edges, [&](const Edge& edge) { return !edge.known[number].is_fresh(); }))
      kept.push_back(number);
  }
  for (Edge& edge : edges) {
    resume(std::move(edge));
    for (const std::uint32_t number : kept) {
      const KnownType here = variables_.get(number).known;
      joined.known[number] = joined.known[number].is_fresh() ? here : here.meet(joined.known[number]);
    }
    clear_flags(joined.delayed, delayed_);
    ir_.CreateBr(joined.block);
  }
  resume(std::move(joined));
}

BasicBlock* Paths::failure() {
  std::vector<std::uint32_t> choices;
  BasicBlock* target = ir_.backtrack();
  for (const std::uint32_t number : delayed_) {
    const Delayed& choice = all_[number];
    if (choice.level) continue;
    choices.push_back(number);
    BasicBlock*& known = failures_[choices];
    if (known == nullptr)
      known = ir_.aside("fail", [&] { ir_.branch(choice.flag.get(), choice.undo, target); });
    target = known;
  }
  return target;
}

Paths::Delayed& Paths::delay(Value* exists) {
  delayed_.push_back(static_cast<std::uint32_t>(all_.size()));
  return all_.emplace_back(Delayed{Local(ir_, exists, "delayed")});
}

const Paths::Local& Paths::place_of(const std::pair<std::uint32_t, std::optional<Local>>& saved) {
  const auto& [number, copy] = saved;
  return copy ? *copy : variables_.local(number);
}

Edge Paths::delay_choice(const VariableBits& live, Value* exists) {
  Edge alternative = fork(ir_.block("alternative"));
  Delayed& choice = delay(exists);
  choice.older = alternative.delayed;
  choice.heap_and_trail = {Local(ir_, ir_.heap_top(), "saved_heap"),
                           Local(ir_, ir_.get(layout::kTrailTop), "saved_trail")};
  for (const std::uint32_t number : variables_.in_use(live)) {
    auto& [ignored, copy] = choice.saved.emplace_back(number, std::nullopt);
    if (!levels_.contains(number)) copy.emplace(ir_, variables_.local(number).get(), "saved");
  }
  choice.undo = ir_.block("undo");
  choice.alternative = alternative.block;

  const llvm::IRBuilderBase::InsertPointGuard guard(ir_);
  ir_.SetInsertPoint(alternative.block);
  ir_.set_heap_top(choice.heap_top().get());
  for (const auto& [number, copy] : choice.saved) {
    if (copy) variables_.local(number).set(copy->get());
  }
  ir_.charge(1);
  return alternative;
}

void Paths::open_scope(std::uint32_t level) {
  // The collector takes the address for a reference that points outside the heap, and leaves it alone.
  variables_.set(level, {ir_.CreatePtrToInt(ir_.get(layout::kChoice), ir_.getInt64Ty())});
  levels_[level] = static_cast<std::uint32_t>(all_.size());
  delay(ir_.getTrue()).level = level;
}

void Paths::close_scope(std::uint32_t level) {
  if (is_reachable() && !delayed_.empty() && delayed_.back() == levels_.at(level)) delayed_.pop_back();
}

void Paths::cut(std::uint32_t level) {
  std::erase_if(delayed_, [kept = levels_.at(level)](std::uint32_t number) { return number > kept; });
  const auto restore = [&] { ir_.put(layout::kChoice, ir_.advance(variables_.local(level).get(), 0)); };
  // While the level is still waiting nothing has been pushed since, and there is nothing to drop.
  if (!llvm::is_contained(delayed_, levels_.at(level))) return restore();
  ir_.when(ir_.CreateNot(all_[levels_.at(level)].flag.get()), restore);
}

void Paths::push_choices() {
  bool may_have_pushed = false;
  for (const std::uint32_t number : std::exchange(delayed_, {})) {
    Delayed& delayed = all_[number];
    if (const std::optional<std::uint32_t> level = delayed.level) {
      if (!may_have_pushed) continue;
      const Local& variable = variables_.local(*level);
      variable.set(ir_.CreateSelect(delayed.flag.get(),
                                    ir_.CreatePtrToInt(ir_.get(layout::kChoice), ir_.getInt64Ty()),
                                    variable.get()));
    } else {
      ir_.when(delayed.flag.get(), [&] { push(delayed); });
      may_have_pushed = true;
    }
  }
}

Value* Paths::frame_top() {
  Value* const frame_end = ir_.load(ir_.get(layout::kFrame), layout::kFrameEnd);
  Value* const protected_top = ir_.load(ir_.get(layout::kChoice), layout::kChoiceFrameTop);
  return ir_.CreateSelect(ir_.CreateICmpUGT(frame_end, protected_top), frame_end, protected_top, "frame_top");
}

// wam::Stacks::push_choice
void Paths::push(Delayed& choice) {
  if (choice.point == nullptr) choice.point = ir_.add_point(emit_retry(choice), 0);
  Value* const previous = ir_.get(layout::kChoice);
  Value* const pushed = ir_.element(ir_.advance(previous, sizeof(wam::Choice)),
                                    ir_.load(previous, layout::kSavedCount), sizeof(gc::Cell));
  // The stack has room beyond its limit only for the arguments of one call.
  const std::size_t beyond = choice.saved.size() > wam::kMaxPredicateArity ? choice.saved.size() : 0;
  ir_.jump_if(ir_.CreateICmpUGT(ir_.advance(pushed, std::ptrdiff_t(beyond * sizeof(gc::Cell))),
                                ir_.get(layout::kChoiceLimit)),
              ir_.out_of_memory(), Odds::Rare);
  ir_.store(pushed, layout::kChoiceFrameTop, frame_top());
  ir_.store(pushed, layout::kPrevious, previous);
  ir_.store(pushed, layout::kAlternative, choice.point);
  ir_.store(pushed, layout::kChoiceFrame, ir_.get(layout::kFrame));
  ir_.store(pushed, layout::kChoiceContinuation, ir_.get(layout::kContinuation));
  ir_.store(pushed, layout::kChoiceHeapTop, choice.heap_top().get());
  ir_.store(pushed, layout::kChoiceTrailTop, choice.trail_top().get());
  ir_.store(pushed, layout::kSavedCount, ir_.word(choice.saved.size()));
  for (std::size_t at = 0; at < choice.saved.size(); ++at)
    ir_.store(pushed, layout::saved_cell(at), place_of(choice.saved[at]).get());
  ir_.put(layout::kChoice, pushed);
}

// Takes the real choice point back into locals, and goes on as a failure to the delayed one does.
BasicBlock* Paths::emit_retry(Delayed& choice) {
  choice.has_bindings = true;
  return ir_.aside("retry", [&] {
    Value* const real = ir_.get(layout::kChoice);
    ir_.put(layout::kChoice, ir_.load(real, layout::kPrevious));
    ir_.put(layout::kFrame, ir_.load(real, layout::kChoiceFrame));
    ir_.put(layout::kContinuation, ir_.load(real, layout::kChoiceContinuation));
    choice.heap_top().set(ir_.CreateBinaryIntrinsic(
        llvm::Intrinsic::umax, ir_.load(real, layout::kChoiceHeapTop), ir_.get(layout::kHeapFrozen)));
    choice.trail_top().set(ir_.load(real, layout::kChoiceTrailTop));
    for (std::size_t at = 0; at < choice.saved.size(); ++at)
      place_of(choice.saved[at]).set(ir_.load(real, layout::saved_cell(at)));
    clear_flags(choice.older, {});
    ir_.CreateBr(choice.undo);
  });
}

void Paths::emit_undo(const Delayed& choice) {
  ir_.SetInsertPoint(choice.undo);
  if (choice.has_bindings) {
    const Local top(ir_, ir_.get(layout::kTrailTop), "trail");
    ir_.jump_if(ir_.CreateICmpEQ(top.get(), choice.trail_top().get()), choice.alternative);
    ir_.put(layout::kTrailTop, choice.trail_top().get());
    BasicBlock* const next = ir_.begin("unbind");
    top.set(ir_.advance(top.get(), -std::ptrdiff_t{sizeof(gc::Cell*)}));
    Value* const entry = ir_.load(top.get(), layout::kTrailEntry);
    BasicBlock* const undone = ir_.block("undone");
    BasicBlock* const assigned = ir_.aside("assigned", [&] {
      ir_.store(load_cell(ir_, entry, gc::Tag::List, 0), layout::cell(0),
                load_cell(ir_, entry, gc::Tag::List, 1));
      ir_.CreateBr(undone);
    });
    ir_.jump_if(ir_.CreateIsNotNull(ir_.CreateAnd(entry, gc::Word(gc::Tag::List))), assigned, Odds::Rare);
    ir_.store(entry, layout::cell(0), entry);
    ir_.CreateBr(undone);
    ir_.SetInsertPoint(undone);
    ir_.jump_if(ir_.CreateICmpNE(top.get(), choice.trail_top().get()), next, Odds::Rare);
  }
  ir_.CreateBr(choice.alternative);
}

void Paths::finish() {
  for (const Delayed& choice : all_) {
    if (!choice.level) emit_undo(choice);
  }
}

void Paths::repeat(const LoopHead& head) {
  const auto is_new_choice = [&](std::uint32_t number) {
    return !all_[number].level && !llvm::is_contained(head.delayed, number);
  };
  if (llvm::any_of(delayed_, is_new_choice)) push_choices();
  clear_flags(head.delayed, delayed_);
  ir_.CreateBr(head.block);
  end();
}

Value* Paths::trail_barrier() {
  Value* barrier = ir_.load(ir_.get(layout::kChoice), layout::kChoiceHeapTop);
  for (const std::uint32_t number : delayed_) {
    Delayed& choice = all_[number];
    if (choice.level) continue;
    choice.has_bindings = true;
    barrier = ir_.CreateSelect(choice.flag.get(), choice.heap_top().get(), barrier);
  }
  return barrier;
}

}  // namespace hotpack::llvmgen
