#include "runtime/cover/explain/collection_view.hpp"

#include <fmt/core.h>

#include "runtime/cover/explain/pack_view.hpp"

namespace hotpack::runtime {
namespace {

struct EmbeddedPointer {
  std::uint32_t branch;
  // As the listing of the machine code has it.
  std::uint32_t number;
  Cell term;
  // In cells, from the start of the heap.
  std::ptrdiff_t target;
};

void add_pointers(const cfjit::PackCopy& copy, std::uint32_t branch, gc::Heap& heap,
                  std::vector<EmbeddedPointer>& pointers) {
  const auto* const entry = std::bit_cast<const std::uint8_t*>(copy.branches[branch].entry);
  const gc::NativeInstance* const instance = heap.native().instance_at(entry);
  if (instance == nullptr) return;
  // The entries of the goal calls are equal shares of one instance.
  const bool is_call = copy.plan.branches[branch].kind == cfjit::StepKind::GoalCall;
  const std::size_t shares = is_call ? copy.plan.calls : 1;
  const std::size_t share =
      static_cast<std::size_t>(entry - instance->bytes.data()) / (instance->code->bytes.size() / shares);
  const std::size_t sites = instance->code->patch_sites.size() / shares;
  for (std::size_t site = share * sites; site < (share + 1) * sites; ++site) {
    const std::uint32_t number = instance->code->patch_sites[site].term;
    const Cell term = instance->embedded(site);
    // An entry points at its fresh variables even if it has none.
    const bool is_idle = is_call && term.is_ref() && copy.plan.branches[branch].fresh_count == 0;
    if ((term.is_pointer() || term.is_ref()) && !is_idle)
      pointers.push_back({branch, is_call ? number % cfjit::CallEntry::kTerms : number, term,
                          term.address() - heap.used().data()});
  }
}

// In the order of the branches.
std::vector<EmbeddedPointer> find_pointers(const cfjit::PackCopy& copy, gc::Heap& heap) {
  std::vector<EmbeddedPointer> pointers;
  for (std::uint32_t branch = 0; branch < copy.branches.size(); ++branch)
    add_pointers(copy, branch, heap, pointers);
  std::ranges::sort(pointers, {},
                    [](const EmbeddedPointer& each) { return std::pair(each.branch, each.number); });
  return pointers;
}

}  // namespace

std::string list_collection(Worker& worker, const cfjit::CompilerOptions& options, const Task& task) {
  wam::Machine& machine = worker.machine();
  cfjit::GrowingPlan plan(machine.database, options);
  plan.grow(task.queries);
  std::unique_ptr<cfjit::GrowingPack> earlier = worker.make_pack(plan);
  const std::unique_ptr<cfjit::GrowingPack> pack = worker.make_pack(plan);
  for (std::size_t chunk = 0; chunk < task.answers.chunks; ++chunk) worker.run_pack(*pack, task, chunk);
  earlier.reset();

  const cfjit::PackCopy& copy = pack->segment(0).copy();
  const std::size_t cells = machine.heap.used().size();
  const std::vector<EmbeddedPointer> before = find_pointers(copy, machine.heap);
  machine.heap.collect();
  const std::vector<EmbeddedPointer> after = find_pointers(copy, machine.heap);

  const PackView view(pack->segment(0), machine.database);
  std::string text =
      fmt::format("the heap has {} cells before, and {} after\n", cells, machine.heap.used().size());
  for (std::size_t at = 0; at < after.size(); ++at) {
    const auto [branch, number, term, target] = after[at];
    text += fmt::format("{}, embedded term {}: &{} moves from cell {} to cell {}\n",
                        PackView::name_of(branch), number,
                        term.is_ref() ? view.slot_text(term) : view.called_text(copy.plan.branches[branch]),
                        before[at].target, target);
  }
  return text;
}

}  // namespace hotpack::runtime
