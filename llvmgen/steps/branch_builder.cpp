#include "llvmgen/steps/branch_builder.hpp"

namespace hotpack::llvmgen {

void BranchBuilder::start(llvm::FunctionType* type) {
  start_function(type, kFunctionName);
  function().setGC("statepoint-example");
  // The collector walks frame pointers.
  function().addFnAttr("frame-pointer", "all");
  context()->setName("context");
  root()->setName("branch");
}

void BranchBuilder::enter() {
  serial_ = load(context(), layout::kSerial, "serial");
  bit_ = load(context(), layout::kExampleBit, "bit");
  increment(context(), layout::kNativeEntries);
}

Value* BranchBuilder::embed(std::uint32_t term) {
  llvm::CallInst* const patch_point = CreateIntrinsic(
      getInt64Ty(), llvm::Intrinsic::experimental_patchpoint,
      {word(term), getInt32(layout::kPatchBytes), llvm::ConstantPointerNull::get(getPtrTy()), getInt32(0)});
  patch_point->setCallingConv(llvm::CallingConv::AnyReg);
  return CreateIntToPtr(patch_point, getPtrTy(kHeapAddressSpace));
}

Value* BranchBuilder::call_collecting(llvm::FunctionCallee callee, llvm::ArrayRef<Value*> arguments) {
  std::vector<Value*> live;
  live.reserve(held_.size());
  for (const auto& [term, local] : held_) live.push_back(local.get());
  llvm::CallInst* const statepoint =
      CreateGCStatepointCall(layout::kSafepointId, 0, callee, arguments, std::nullopt, live);
  Value* const result = CreateGCResult(statepoint, callee.getFunctionType()->getReturnType());
  int position = 0;
  for (const auto& [term, local] : held_) {
    local.set(CreateGCRelocate(statepoint, position, position, getPtrTy(kHeapAddressSpace)));
    ++position;
  }
  return result;
}

BasicBlock* BranchBuilder::stopped() {
  if (stopped_ == nullptr) stopped_ = aside("stopped", [&] { CreateRet(word(wam::kStopped)); });
  return stopped_;
}

void BranchBuilder::stop_if_stopped(Value* conflicts) {
  jump_if(CreateIsNotNull(CreateAnd(conflicts, wam::kStopped)), stopped(), Odds::Rare);
}

void BranchBuilder::charge(Value* inferences) {
  Value* const fuel = CreateSub(load(context(), layout::kFuel), inferences, "fuel");
  store(context(), layout::kFuel, fuel);
  when(
      CreateICmpSLT(fuel, word(0)),
      [&] { stop_if_stopped(CreateCall(callee(machine(), layout::kRefuelPack), {context()})); }, Odds::Rare);
}

void BranchBuilder::mark_reached(Value* node) {
  store(node, layout::kReached, CreateOr(load(node, layout::kReached), bit_));
}

Value* BranchBuilder::is_closed(Value* branch) {
  return CreateICmpEQ(load(branch, layout::kBranchClosedAt), serial_);
}

void BranchBuilder::report(Value* branch, Value* conflicts, const Local& below) {
  store(branch, layout::kBranchClosedAt, CreateSelect(CreateIsNull(conflicts), serial_, word(0)));
  below.set(CreateOr(below.get(), conflicts));
}

void BranchBuilder::run_children(Value* node, const Local& below) {
  const Local cursor(*this, load(node, layout::kFirstBranch), "child");
  BasicBlock* const end = block("visited");
  BasicBlock* const head = begin("child");
  Value* const child = cursor.get();
  jump_if(CreateICmpEQ(child, load(node, layout::kLastBranch)), end);
  cursor.set(advance(child, layout::kBranchBytes));
  jump_if(is_closed(child), head);
  Value* const conflicts =
      call_collecting({type_of(wam::BranchEntry()), load(child, layout::kEntry)}, {context(), child});
  stop_if_stopped(conflicts);
  report(child, conflicts, below);
  CreateBr(head);
  SetInsertPoint(end);
}

Value* BranchBuilder::conflicts_when_exhausted(Value* branch, Value* conflicts) {
  return CreateOr(CreateAnd(conflicts, CreateNot(load(branch, layout::kLevel))),
                  load(branch, layout::kInputs));
}

Value* BranchBuilder::wants_another(Value* branch, Value* below) {
  return CreateIsNotNull(CreateAnd(below, load(branch, layout::kLevel)));
}

}  // namespace hotpack::llvmgen
