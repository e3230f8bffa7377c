#include "cfjit/run/pack.hpp"

#include "cfjit/query/compile_timer.hpp"
#include "wam/pack/run_node.hpp"

namespace hotpack::cfjit {
namespace {

using wam::Op;

CompilerOptions for_packs(CompilerOptions options) {
  options.granularity = Granularity::Disjunction;
  return options;
}

}  // namespace

Pack::Pack(wam::Machine& machine, const PackPlan& plan, const CompilerOptions& options, WorkerCode* code,
           CompileStatistics& statistics)
    : machine_(machine),
      options_(for_packs(options)),
      statistics_(statistics),
      copy_(machine, plan, options),
      compiler_(machine, options_, statistics),
      native_(machine, copy_, code, statistics) {
  for (std::size_t index = 0; index < plan.branches.size(); ++index) {
    if (plan.branches[index].kind != StepKind::OpenEnd) continue;
    copy_.branches[index].entry = enter_extensions;
    copy_.branches[index].called_directly = true;
  }
  if (options.is_lazy()) return;
  const CompileTimer timer(statistics);
  if (options.scheme == Scheme::Classical) {
    classical_.emplace(plan, machine.database, copy_.branches, options.count_entries);
    statistics.goals += plan.goals;
    for (const std::span<const Word> stretch : classical_->code())
      statistics.bytecode_words += stretch.size();
    return;
  }
  for (std::uint32_t index = 0; index < plan.branches.size(); ++index) {
    if (!copy_.branches[index].called_directly) emit_branch(index);
  }
  place_code();
}

bool Pack::run(Word bit) {
  machine_.context.example_bit = bit;
  ++forecast_.done;
  if (forecast_.to_come > 0) --forecast_.to_come;
  // The emulator takes its own share back out.
  machine_.enter_native_tier();
  const wam::ConflictSet conflicts = run_root();
  machine_.leave_native_tier();
  return (conflicts & wam::kStopped) == 0 && !machine_.has_deferred_stop();
}

wam::ConflictSet Pack::run_root() {
  machine_.lazy_compiler = &compiler_;
  machine_.pack_compiler = this;
  copy_.variables()[copy_.plan.model_slot()] = machine_.model;
  return wam::run_node(machine_.context, copy_.nodes[PackPlan::kRoot]);
}

// An extension's levels go on from its trunk's, so its conflicts pass up as they are.
wam::ConflictSet Pack::enter_extensions(wam::PackContext* context, wam::PackBranch* open_end) noexcept {
  wam::Machine& machine = *context->machine;
  const gc::NativeSpace::Exit exit(machine.heap.native(), __builtin_frame_address(0));
  Pack& trunk = static_cast<Pack&>(*machine.pack_compiler);
  const PlanBranch& planned = trunk.copy_.plan.branches[trunk.copy_.index_of(*open_end)];
  const auto attached = trunk.extensions_.find(planned.node);
  if (attached == trunk.extensions_.end()) return 0;
  wam::ConflictSet conflicts = 0;
  for (Pack* const extension : attached->second) {
    if ((conflicts & wam::kStopped) != 0) break;
    std::copy_n(trunk.copy_.variables(), planned.first_fresh, extension->copy_.variables());
    extension->forecast_ = trunk.forecast_;
    conflicts |= extension->run_root();
    // The copies are not trailed, and backtracking may free what they point at.
    std::fill_n(extension->copy_.variables(), planned.first_fresh, wam::atoms::kNil);
  }
  machine.lazy_compiler = &trunk.compiler_;
  machine.pack_compiler = &trunk;
  return conflicts;
}

void Pack::clear_covered() {
  for (const std::uint32_t end : copy_.plan.ends) copy_.nodes[end].reached = 0;
}

void Pack::observe(const std::function<void()>& observer) {
  observer_ = observer;
  compiler_.observe(observer);
}

void Pack::compile_branch(wam::PackBranch& branch) {
  const std::uint32_t index = copy_.index_of(branch);
  const bool is_native = options_.scheme == Scheme::Native
                             ? native_.compile_now(index)
                             : options_.may_be_native() && native_.reuse_shape(index, forecast_);
  if (!is_native) {
    const CompileTimer timer(statistics_);
    compiler_.assembler().clear();
    entries_.clear();
    if (options_.scheme == Scheme::Native) {
      ++statistics_.native_fallbacks;
      emit_branch(index);
    } else {
      const PlanNode& node = copy_.plan.nodes[copy_.plan.branches[index].node];
      for (std::uint32_t sibling = 0; sibling < node.branch_count; ++sibling)
        emit_chain(node.first_branch + sibling);
    }
    place_code();
  }
  if (observer_) observer_();
}

void Pack::on_hot(wam::PackBranch& branch) { native_.on_hot(copy_.index_of(branch), forecast_); }

// As in the paper, a branch of a disjunction is compiled up to where the next disjunction starts.
void Pack::emit_chain(std::uint32_t index) {
  while (copy_.branches[index].code == nullptr && !copy_.branches[index].called_directly) {
    emit_branch(index);
    const PlanBranch& branch = copy_.plan.branches[index];
    const PlanNode& next = copy_.plan.nodes[branch.first_member];
    if (branch.is_fused() || next.branch_count != 1) return;
    index = next.first_branch;
  }
}

void Pack::emit_branch(std::uint32_t index) {
  wam::Assembler& assembler = compiler_.assembler();
  const PlanBranch& branch = copy_.plan.branches[index];
  const Entry& entry = entries_.emplace_back(Entry{index, assembler.here(), assembler.new_label()});
  if (options_.count_entries) assembler.emit(Op::pack_count, &copy_.branches[index]);
  if (options_.scheme == Scheme::Auto) copy_.branches[index].countdown = BranchTier::kRowsPerReport;
  if (branch.kind == StepKind::GoalCall) return emit_goal_call(index, entry.resume);
  const auto [start, resume] = branch.step->instructions(std::ranges::all_of(
      copy_.plan.members_of(branch), [](const PlanNode& node) { return node.branch_count == 0; }));
  assembler.emit(start, &copy_.branches[index], copy_.variables());
  assembler.bind(entry.resume);
  if (resume) assembler.emit(*resume, &copy_.branches[index], copy_.variables());
  statistics_.goals += branch.goals;
}

void Pack::emit_goal_call(std::uint32_t index, wam::CodeLabel resume) {
  wam::Assembler& assembler = compiler_.assembler();
  const PlanBranch& branch = copy_.plan.branches[index];
  const wam::PackBranch* const state = &copy_.branches[index];
  const wam::CodeLabel exhausted = assembler.new_label();
  assembler.emit(Op::pack_try, state, exhausted, Word{0});
  // Native calls of tables write variables as scans do.
  if ((copy_.plan.writes_untrailed || options_.may_be_native()) && branch.fresh_count > 0) {
    assembler.emit(Op::pack_fresh, copy_.variables() + branch.first_fresh, Word{branch.fresh_count});
  }
  compiler_.emit(copy_.goal(index));
  // The head is compiled as a goal, but is not one.
  if (copy_.plan.nodes[branch.first_member].is_head) --statistics_.goals;
  assembler.emit(Op::pack_solution, state);
  assembler.bind(resume);
  assembler.emit(Op::pack_retry, state);
  assembler.bind(exhausted);
  assembler.emit(Op::pack_exhausted, state);
}

void Pack::place_code() {
  const Word* const code = compiler_.finish();
  for (const auto& [index, start, resume] : entries_) {
    copy_.branches[index].code = compiler_.assembler().address_of(start, code);
    copy_.branches[index].resume = compiler_.assembler().address_of(resume, code);
  }
}

}  // namespace hotpack::cfjit
