// The module's entry point: runs a shape or a cluster through LLVM's passes and ORC, and copies the result
// out. ORC's own copy never runs, and is dropped at once; what runs is an instance, in a worker's pages.
#include <llvm/ADT/ScopeExit.h>
#include <llvm/Analysis/TypeBasedAliasAnalysis.h>
#include <llvm/ExecutionEngine/Orc/LLJIT.h>
#include <llvm/ExecutionEngine/Orc/ObjectLinkingLayer.h>
#include <llvm/IR/LegacyPassManager.h>
#include <llvm/IR/Verifier.h>
#include <llvm/Pass.h>
#include <llvm/Support/BuryPointer.h>
#include <llvm/Support/CommandLine.h>
#include <llvm/Support/TargetSelect.h>
#include <llvm/Transforms/Scalar.h>
#include <llvm/Transforms/Utils.h>

#include <mutex>

#include "cfjit/backend/native_backend.hpp"
#include "llvmgen/ir/function_builder.hpp"
#include "llvmgen/lanes/lane_emitter.hpp"
#include "llvmgen/orc/disassembly.hpp"
#include "llvmgen/orc/linker.hpp"
#include "llvmgen/orc/stack_maps.hpp"
#include "llvmgen/rules/cluster_emitter.hpp"
#include "llvmgen/steps/goal_call.hpp"
#include "llvmgen/steps/unit_emitter.hpp"

namespace hotpack::llvmgen {
namespace {

namespace orc = llvm::orc;

void check(llvm::Error error) {
  if (error) throw std::runtime_error(llvm::toString(std::move(error)));
}

template <typename T>
T check(llvm::Expected<T> value) {
  check(value.takeError());
  return std::move(*value);
}

// Whether this thread is inside a back end of ours. Other users of LLVM may share the process.
thread_local bool is_compiling = false;

// LLVM would end the process. Unwinding through it leaks what it was working on, so the back end is then
// dropped.
struct FatalError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

void on_fatal_error(void* /*data*/, const char* reason, bool /*diagnose*/) {
  if (is_compiling) throw FatalError(reason);
  llvm::errs() << "LLVM ERROR: " << reason << '\n';
}

void on_bad_alloc(void* /*data*/, const char* /*reason*/, bool /*diagnose*/) { throw std::bad_alloc(); }

void initialise_llvm() {
  llvm::install_bad_alloc_error_handler(on_bad_alloc);
  llvm::install_fatal_error_handler(on_fatal_error);
  llvm::InitializeNativeTarget();
  llvm::InitializeNativeTargetAsmPrinter();
  // LLVM 19 crashes listing the registers that are live after a patch point when a call comes next.
  // A movabs disturbs no other register, so the list is not needed.
  constexpr const char* kLiveness = "enable-patchpoint-liveness";
  llvm::cl::Option* const option = llvm::cl::getRegisteredOptions().lookup(kLiveness);
  if (option == nullptr || option->addOccurrence(0, kLiveness, "false")) {
    throw std::runtime_error(std::string("this LLVM has no option ") + kLiveness);
  }
}

// The IR is written in its final form, so this only tidies; the time goes to code generation.
void optimise(llvm::Module& module) {
  llvm::legacy::FunctionPassManager passes(&module);
  passes.add(llvm::createTypeBasedAAWrapperPass());
  passes.add(llvm::createPromoteMemoryToRegisterPass());
  passes.add(llvm::createInstSimplifyLegacyPass());
  passes.add(llvm::createCFGSimplificationPass());
  passes.add(llvm::createEarlyCSEPass(true));
  passes.add(llvm::createCFGSimplificationPass());
  passes.doInitialization();
  for (llvm::Function& function : module) passes.run(function);
  passes.doFinalization();
}

// Returns the live slots of a cluster's points.
std::vector<std::uint32_t> emit(llvm::Module& module, const cfjit::NativeSource& source) {
  if (const auto* const cluster = std::get_if<cfjit::Cluster>(&source)) return emit_cluster(module, *cluster);
  if (const auto* const unit = std::get_if<cfjit::Shape>(&source)) UnitEmitter(module, *unit).run();
  if (const auto* const call = std::get_if<cfjit::CallShape>(&source)) emit_goal_call(module, *call);
  if (std::holds_alternative<cfjit::CallEntry>(source)) emit_goal_call_entry(module);
  if (const auto* const loop = std::get_if<cfjit::LaneLoop>(&source)) emit_lane_loop(module, *loop);
  return {};
}

void verify(const llvm::Module& module) {
  std::string faults;
  llvm::raw_string_ostream stream(faults);
  if (llvm::verifyModule(module, &stream)) throw std::runtime_error("invalid IR: " + faults);
}

class OrcBackend final : public cfjit::NativeBackend {
 public:
  OrcBackend() {
    static std::once_flag initialised;
    std::call_once(initialised, initialise_llvm);
    orc::JITTargetMachineBuilder target = check(orc::JITTargetMachineBuilder::detectHost());
    // Not -O0, which has known faults with patch points and with many live values.
    target.setCodeGenOptLevel(llvm::CodeGenOptLevel::Less)
        .setRelocationModel(llvm::Reloc::PIC_)
        .setCodeModel(llvm::CodeModel::Small);
    const auto create_linker = [this](orc::ExecutionSession& session, const llvm::Triple& /*triple*/) {
      auto linker = std::make_unique<orc::ObjectLinkingLayer>(session);
      linker->addPlugin(make_capturing_plugin(linked_));
      return llvm::Expected<std::unique_ptr<orc::ObjectLayer>>(std::move(linker));
    };
    jit_ = check(orc::LLJITBuilder()
                     .setJITTargetMachineBuilder(std::move(target))
                     .setObjectLinkingLayerCreator(create_linker)
                     .setPlatformSetUp(orc::setUpInactivePlatform)
                     .create());
  }

  cfjit::CompiledCode compile(const cfjit::NativeSource& source, cfjit::NativeListing* listing) override {
    if (!jit_) throw std::runtime_error("it has not recovered from an earlier error");
    is_compiling = true;
    const auto finish = llvm::make_scope_exit([] { is_compiling = false; });
    try {
      return generate(source, listing);
    } catch (const FatalError&) {
      llvm::BuryPointer(std::move(jit_));
      throw;
    } catch (const std::bad_alloc&) {
      llvm::BuryPointer(std::move(jit_));
      throw;
    }
  }

 private:
  cfjit::CompiledCode generate(const cfjit::NativeSource& source, cfjit::NativeListing* listing) {
    auto context = std::make_unique<llvm::LLVMContext>();
    context->setDiscardValueNames(listing == nullptr);
    auto module = std::make_unique<llvm::Module>(kFunctionName, *context);
    module->setDataLayout(jit_->getDataLayout());
    cfjit::CompiledCode code;
    code.live_slots = emit(*module, source);
    // Debian's LLVM has no assertions, so bad IR would otherwise become bad code.
    verify(*module);
    optimise(*module);
    if (listing != nullptr) llvm::raw_string_ostream(listing->ir) << *module->getFunction(kFunctionName);
    link({std::move(module), std::move(context)});
    if (linked_.code.empty() || linked_.has_relocations)
      throw std::runtime_error("the code is not free of relocations");
    code.bytes = std::move(linked_.code);
    code.function_offset = linked_.function_offsets[kFunctionName];
    code.trampoline_offset = linked_.function_offsets[kTrampolineName];
    apply_stack_maps(linked_.stack_maps, code);
    if (listing != nullptr) listing->assembly = disassemble(code, jit_->getTargetTriple().str());
    return code;
  }

  void link(orc::ThreadSafeModule module) {
    linked_ = {};
    const orc::ResourceTrackerSP tracker = jit_->getMainJITDylib().createResourceTracker();
    check(jit_->addIRModule(tracker, std::move(module)));
    llvm::Error outcome = jit_->lookup(kFunctionName).takeError();
    check(llvm::joinErrors(std::move(outcome), tracker->remove()));
  }

  Linked linked_;
  std::unique_ptr<orc::LLJIT> jit_;
};

}  // namespace
}  // namespace hotpack::llvmgen

extern "C" [[gnu::visibility("default")]] hotpack::cfjit::NativeBackend* hotpack_create_backend_5() {
  return new hotpack::llvmgen::OrcBackend();
}
