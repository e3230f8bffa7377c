#include "llvmgen/orc/linker.hpp"

#include <llvm/ExecutionEngine/JITLink/x86_64.h>
#include <llvm/Support/Endian.h>

#include "llvmgen/ir/function_builder.hpp"

namespace hotpack::llvmgen {
namespace {

namespace jitlink = llvm::jitlink;
namespace orc = llvm::orc;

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
    constexpr std::uint8_t kTrap = 0xCC;
    constexpr std::size_t kAlignment = 16;
    linked_.code.resize(llvm::alignTo(linked_.code.size(), kAlignment), kTrap);
    for (const jitlink::Symbol* symbol : block.getSection().symbols()) {
      if (symbol->hasName())
        linked_.function_offsets[symbol->getName().str()] = static_cast<std::uint32_t>(symbol->getOffset());
    }
    for (const jitlink::Edge& edge : block.edges()) redirect(edge, block);
  }

  void redirect(const jitlink::Edge& edge, const jitlink::Block& text) {
    const jitlink::Symbol& target = edge.getTarget();
    const bool is_data =
        target.isDefined() &&
        llvm::any_of(target.getBlock().getSection().symbols(), [](const jitlink::Symbol* symbol) {
          return symbol->hasName() && symbol->getName() == kDataName;
        });
    if (!is_data || edge.getKind() != jitlink::x86_64::Delta32) {
      linked_.has_relocations = true;
      return;
    }
    std::uint8_t* const displacement = &linked_.code[edge.getOffset()];
    const std::uint64_t shift =
        text.getAddress().getValue() + linked_.code.size() - target.getBlock().getAddress().getValue();
    llvm::support::endian::write32le(
        displacement, llvm::support::endian::read32le(displacement) + static_cast<std::uint32_t>(shift));
  }

  Linked& linked_;
};

}  // namespace

std::unique_ptr<orc::ObjectLinkingLayer::Plugin> make_capturing_plugin(Linked& linked) {
  return std::make_unique<CapturePlugin>(linked);
}

}  // namespace hotpack::llvmgen
