// The module's entry point: runs a shape through LLVM's passes and ORC, and copies the result out.
// ORC's own copy never runs, and is dropped at once; what runs is an instance, in a worker's pages.
#include <llvm/ExecutionEngine/Orc/LLJIT.h>
#include <llvm/ExecutionEngine/Orc/ObjectLinkingLayer.h>
#include <llvm/IR/LegacyPassManager.h>
#include <llvm/IR/Verifier.h>
#include <llvm/Pass.h>
#include <llvm/Support/CommandLine.h>
#include <llvm/Support/TargetSelect.h>
#include <llvm/Transforms/Scalar.h>
#include <llvm/Transforms/Utils.h>

#include <mutex>

#include "llvmgen/disassembly.hpp"
#include "llvmgen/function_builder.hpp"
#include "llvmgen/stack_maps.hpp"
#include "llvmgen/unit_emitter.hpp"

namespace hotpack::llvmgen {
namespace {

namespace jitlink = llvm::jitlink;
namespace orc = llvm::orc;

void check(llvm::Error error) {
  if (error) throw std::runtime_error(llvm::toString(std::move(error)));
}

template <typename T>
T check(llvm::Expected<T> value) {
  check(value.takeError());
  return std::move(*value);
}

struct Linked {
  std::vector<std::uint8_t> code;
  std::vector<std::uint8_t> stack_maps;
  bool relocated = false;
};

class CapturePlugin final : public orc::ObjectLinkingLayer::Plugin {
 public:
  explicit CapturePlugin(Linked& linked) : linked_(linked) {}

  void modifyPassConfig(orc::MaterializationResponsibility& /*responsibility*/, jitlink::LinkGraph& /*graph*/,
                        jitlink::PassConfiguration& passes) override {
    passes.PrePrunePasses.emplace_back(keep_stack_maps);
    passes.PostFixupPasses.emplace_back([this](jitlink::LinkGraph& graph) {
      for (const jitlink::Block* block : graph.blocks()) capture(*block);
      return llvm::Error::success();
    });
  }
  llvm::Error notifyFailed(orc::MaterializationResponsibility& /*responsibility*/) override {
    return llvm::Error::success();
  }
  llvm::Error notifyRemovingResources(orc::JITDylib& /*library*/, orc::ResourceKey /*key*/) override {
    return llvm::Error::success();
  }
  void notifyTransferringResources(orc::JITDylib& /*library*/, orc::ResourceKey /*to*/,
                                   orc::ResourceKey /*from*/) override {}

 private:
  static constexpr const char* kStackMaps = ".llvm_stackmaps";

  // Nothing refers to the section, so the linker would strip it.
  static llvm::Error keep_stack_maps(jitlink::LinkGraph& graph) {
    if (jitlink::Section* section = graph.findSectionByName(kStackMaps)) {
      for (jitlink::Block* block : section->blocks())
        graph.addAnonymousSymbol(*block, 0, block->getSize(), false, true);
    }
    return llvm::Error::success();
  }

  void capture(const jitlink::Block& block) {
    const llvm::StringRef section = block.getSection().getName();
    if (section == kStackMaps)
      linked_.stack_maps.assign(block.getContent().begin(), block.getContent().end());
    if (section != ".text") return;
    linked_.code.assign(block.getContent().begin(), block.getContent().end());
    linked_.relocated = !block.edges_empty();
  }

  Linked& linked_;
};

void initialise_llvm() {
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

void optimise(llvm::Function& function) {
  // The IR is written in its final form, so this only tidies; the time goes to code generation.
  llvm::legacy::FunctionPassManager passes(function.getParent());
  passes.add(llvm::createPromoteMemoryToRegisterPass());
  passes.add(llvm::createEarlyCSEPass());
  passes.add(llvm::createCFGSimplificationPass());
  passes.doInitialization();
  passes.run(function);
  passes.doFinalization();
}

void verify(const llvm::Module& module) {
  std::string faults;
  llvm::raw_string_ostream stream(faults);
  if (llvm::verifyModule(module, &stream)) throw std::runtime_error("invalid IR: " + faults);
}

class OrcBackend final : public cfjit::NativeBackend {
 public:
  explicit OrcBackend(const wam::NativeServices& services) : services_(services) {
    static std::once_flag initialised;
    std::call_once(initialised, initialise_llvm);
    orc::JITTargetMachineBuilder target = check(orc::JITTargetMachineBuilder::detectHost());
    // Not -O0, which has known faults with patch points and with many live values.
    target.setCodeGenOptLevel(llvm::CodeGenOptLevel::Less)
        .setRelocationModel(llvm::Reloc::PIC_)
        .setCodeModel(llvm::CodeModel::Small);
    const auto create_linker = [this](orc::ExecutionSession& session, const llvm::Triple& /*triple*/) {
      auto linker = std::make_unique<orc::ObjectLinkingLayer>(session);
      linker->addPlugin(std::make_unique<CapturePlugin>(linked_));
      return llvm::Expected<std::unique_ptr<orc::ObjectLayer>>(std::move(linker));
    };
    jit_ = check(orc::LLJITBuilder()
                     .setJITTargetMachineBuilder(std::move(target))
                     .setObjectLinkingLayerCreator(create_linker)
                     .setPlatformSetUp(orc::setUpInactivePlatform)
                     .create());
  }

  gc::MachineCode compile(const cfjit::Shape& shape, cfjit::NativeListing* listing) override {
    auto context = std::make_unique<llvm::LLVMContext>();
    context->setDiscardValueNames(listing == nullptr);
    auto module = std::make_unique<llvm::Module>(kUnitName, *context);
    module->setDataLayout(jit_->getDataLayout());
    llvm::Function& function = emit_unit(*module, shape, services_);
    // Debian's LLVM has no assertions, so bad IR would otherwise become bad code.
    verify(*module);
    optimise(function);
    if (listing != nullptr) llvm::raw_string_ostream(listing->ir) << function;
    link({std::move(module), std::move(context)});
    if (linked_.code.empty() || linked_.relocated)
      throw std::runtime_error("the code is not free of relocations");
    gc::MachineCode code{std::move(linked_.code), {}, {}};
    apply_stack_maps(linked_.stack_maps, code);
    if (listing != nullptr) listing->assembly = disassemble(code, jit_->getTargetTriple().str());
    return code;
  }

 private:
  void link(orc::ThreadSafeModule module) {
    linked_ = {};
    const orc::ResourceTrackerSP tracker = jit_->getMainJITDylib().createResourceTracker();
    check(jit_->addIRModule(tracker, std::move(module)));
    llvm::Error outcome = jit_->lookup(kUnitName).takeError();
    check(llvm::joinErrors(std::move(outcome), tracker->remove()));
  }

  wam::NativeServices services_;
  Linked linked_;
  std::unique_ptr<orc::LLJIT> jit_;
};

}  // namespace
}  // namespace hotpack::llvmgen

extern "C" [[gnu::visibility("default")]] hotpack::cfjit::NativeBackend* hotpack_create_backend_1(
    const hotpack::wam::NativeServices* services) {
  return new hotpack::llvmgen::OrcBackend(*services);
}
