#include "llvmgen/rules/rule_builder.hpp"

namespace hotpack::llvmgen {
namespace {

// GHC's convention has ten registers for parameters, and preserves none.
constexpr llvm::CallingConv::ID kConvention = llvm::CallingConv::GHC;
constexpr unsigned kFirstArgument = 3;
constexpr unsigned kArgumentsInRegisters = 6;
constexpr unsigned kPointNumber = kFirstArgument + kArgumentsInRegisters;

// Its contents are not known, and its size only at the end.
llvm::GlobalVariable* make_data(llvm::Module& module, std::size_t bytes) {
  llvm::Type* const type = llvm::ArrayType::get(llvm::Type::getInt8Ty(module.getContext()), bytes);
  auto* const data = llvm::cast<llvm::GlobalVariable>(module.getOrInsertGlobal(kDataName, type));
  data->setInitializer(llvm::Constant::getNullValue(type));
  data->setExternallyInitialized(true);
  data->setDSOLocal(true);
  data->setAlignment(llvm::Align(sizeof(gc::Word)));
  return data;
}

}  // namespace

RuleBuilder::RuleBuilder(llvm::Module& module, std::uint32_t blanks)
    : FunctionBuilder(module), blanks_(blanks), data_(make_data(module, 1)), dispatch_(block("dispatch")) {
  jump_if(CreateIsNotNull(function().getArg(kPointNumber)), dispatch_);
}

llvm::Function& RuleBuilder::start() {
  start_function(function_type(), kFunctionName);
  function().setCallingConv(kConvention);
  machine()->setName("machine");
  function().getArg(kPointNumber)->setName("point");
  return function();
}

llvm::FunctionType* RuleBuilder::function_type() {
  std::vector<llvm::Type*> parameters(kPointNumber + 1, getInt64Ty());
  parameters.front() = getPtrTy();
  return llvm::FunctionType::get(getPtrTy(), parameters, false);
}

std::vector<std::uint32_t> RuleBuilder::finish() {
  SetInsertPoint(dispatch_);
  if (points_.empty()) {
    CreateUnreachable();
  } else {
    // A deep recursion may allocate all the way back, without a call.
    jump_if(CreateICmpUGT(heap_top(), get(layout::kHeapLimit)), out_of_memory(), Odds::Rare);
    llvm::SwitchInst* const by_number = CreateSwitch(function().getArg(kPointNumber), points_.back());
    for (std::size_t number = 1; number < points_.size(); ++number)
      by_number->addCase(getInt64(number), points_[number - 1]);
  }
  data_->setName("");
  data_->replaceAllUsesWith(
      make_data(module(), (blanks_ * sizeof(gc::Word)) + (live_slots_.size() * sizeof(wam::NativePoint))));
  data_->eraseFromParent();
  emit_trampoline();
  return std::move(live_slots_);
}

void RuleBuilder::emit_trampoline() {
  start_function(type_of(wam::NativePoint::Trampoline()), kTrampolineName);
  std::vector<Value*> arguments{machine(), get(layout::kHeapTop),
                                get(layout::kFuel.within(layout::kContext))};
  for (std::size_t number = 0; number < kArgumentsInRegisters; ++number)
    arguments.push_back(read_register(number));
  arguments.push_back(function().getArg(2));
  llvm::CallInst* const call = CreateCall({function_type(), function().getArg(1)}, arguments);
  call->setCallingConv(kConvention);
  CreateRet(call);
}

Value* RuleBuilder::argument(std::size_t position) {
  if (position >= kArgumentsInRegisters) return read_register(position);
  return function().getArg(kFirstArgument + static_cast<unsigned>(position));
}

void RuleBuilder::write_registers(llvm::ArrayRef<Value*> values) {
  for (std::size_t number = 0; number < values.size(); ++number) write_register(number, values[number]);
}

Value* RuleBuilder::blank(gc::Word number) {
  llvm::LoadInst* const value =
      CreateLoad(getInt64Ty(), advance(data_, std::ptrdiff_t(number * sizeof(gc::Word))));
  value->setMetadata(llvm::LLVMContext::MD_invariant_load, llvm::MDNode::get(getContext(), {}));
  return value;
}

Value* RuleBuilder::add_point(BasicBlock* target, std::size_t live_slots) {
  const std::size_t offset = (blanks_ * sizeof(gc::Word)) + (live_slots_.size() * sizeof(wam::NativePoint));
  points_.push_back(target);
  live_slots_.push_back(static_cast<std::uint32_t>(live_slots));
  return advance(data_, std::ptrdiff_t(offset) + layout::kCodeOfPoint);
}

Value* RuleBuilder::allocate(std::size_t cells) {
  Value* const start = heap_top();
  set_heap_top(CreateAdd(start, word(cells * sizeof(gc::Cell))));
  return start;
}

Value* RuleBuilder::new_variable() {
  Value* const variable = allocate(1);
  store(variable, layout::cell(0), variable);
  return variable;
}

void RuleBuilder::charge(std::int64_t inferences) {
  fuel_.set(CreateAdd(fuel_.get(), word(static_cast<std::uint64_t>(-inferences))));
}

Value* RuleBuilder::is_interrupted() {
  return CreateOr(is_out_of_fuel(), CreateICmpUGE(heap_top(), get(layout::kHeapTrigger)));
}

void RuleBuilder::save_registers() {
  put(layout::kHeapTop, heap_top());
  put(layout::kFuel.within(layout::kContext), fuel_.get());
}

Value* RuleBuilder::resume_after(Value* result) {
  if (left_ == nullptr) left_ = aside("left", [&] { CreateRet(get(layout::kResumeAt)); });
  jump_if(is(result, wam::Status::Left), left_, Odds::Rare);
  set_heap_top(get(layout::kHeapTop));
  return result;
}

void RuleBuilder::leave(Value* bytecode) {
  if (leave_ == nullptr) {
    leave_ = aside("leave", [&] {
      save_registers();
      CreateRet(destination_.get());
    });
  }
  destination_.set(bytecode);
  CreateBr(leave_);
}

void RuleBuilder::jump_to_point(Value* code, Value* number, llvm::ArrayRef<Value*> arguments) {
  std::vector<Value*> parameters{machine(), heap_top(), fuel_.get()};
  for (std::size_t position = 0; position < arguments.size(); ++position) {
    if (position < kArgumentsInRegisters) {
      parameters.push_back(arguments[position]);
    } else {
      write_register(position, arguments[position]);
    }
  }
  parameters.resize(kPointNumber, llvm::UndefValue::get(getInt64Ty()));
  parameters.push_back(number);
  llvm::CallInst* const jump = CreateCall({function_type(), load(code, layout::kPointFunction)}, parameters);
  jump->setCallingConv(kConvention);
  jump->setTailCallKind(llvm::CallInst::TCK_MustTail);
  CreateRet(jump);
}

void RuleBuilder::go_to(Value* code) {
  jump_unless(is(load(code, layout::kPointOpcode), wam::Op::run_native),
              aside("bytecode", [&] { leave(code); }));
  jump_to_point(code, load(code, layout::kPointNumber), {});
}

void RuleBuilder::call_entry(Value* native, llvm::ArrayRef<Value*> arguments) {
  jump_to_point(native, word(0), arguments);
}

BasicBlock* RuleBuilder::proceed() {
  if (proceed_ == nullptr) proceed_ = aside("proceed", [&] { go_to(get(layout::kContinuation)); });
  return proceed_;
}

BasicBlock* RuleBuilder::backtrack() {
  if (backtrack_ == nullptr)
    backtrack_ = aside("backtrack", [&] { go_to(load(get(layout::kChoice), layout::kAlternative)); });
  return backtrack_;
}

BasicBlock* RuleBuilder::out_of_memory() {
  if (out_of_memory_ == nullptr)
    out_of_memory_ = aside("out_of_memory", [&] { leave(get(layout::kOutOfMemory)); });
  return out_of_memory_;
}

}  // namespace hotpack::llvmgen
