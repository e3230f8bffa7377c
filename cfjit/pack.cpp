#include "cfjit/pack.hpp"

#include "cfjit/compile_timer.hpp"
#include "wam/pack/run_node.hpp"

namespace hotpack::cfjit {
namespace {

using wam::Op;

Settings for_packs(Settings settings) {
  settings.granularity = Granularity::Disjunction;
  return settings;
}

// The instruction that starts a step, and the one that resumes it.
std::pair<Op, Op> step_ops(const PackPlan& plan, const PlanBranch& branch) {
  if (branch.kind == StepKind::Threshold) return {Op::threshold_search, Op::threshold_next};
  if (branch.kind == StepKind::Example) return {Op::example_match, Op::table_next};
  if (!branch.is_fused()) return {Op::table_scan, Op::table_next};
  const bool all_leaves = std::ranges::all_of(plan.members_of(branch),
                                              [](const PlanNode& node) { return node.branch_count == 0; });
  return {all_leaves ? Op::fused_leaves : Op::fused_scan, Op::fused_next};
}

}  // namespace

Pack::Pack(wam::Machine& machine, const PackPlan& plan, const Settings& settings, WorkerCode* code,
           CompileStatistics& statistics)
    : machine_(machine),
      settings_(for_packs(settings)),
      statistics_(statistics),
      state_(machine, plan, settings),
      compiler_(machine, settings_, statistics),
      native_(machine, state_, code, statistics) {
  for (std::size_t index = 0; index < plan.branches.size(); ++index) {
    if (plan.branches[index].kind != StepKind::OpenEnd) continue;
    state_.branches[index].entry = enter_extensions;
    state_.branches[index].called_directly = true;
  }
  if (settings.is_lazy()) return;
  const CompileTimer timer(statistics);
  if (settings.scheme == Scheme::Classical) {
    classical_.emplace(plan, machine.database, state_.branches, settings.count_entries);
    statistics.goals += plan.goals;
    for (const std::span<const Word> stretch : classical_->code())
      statistics.bytecode_words += stretch.size();
    return;
  }
  for (std::uint32_t index = 0; index < plan.branches.size(); ++index) {
    if (!state_.branches[index].called_directly) emit_branch(index);
  }
  place_code();
}

bool Pack::run(Word bit) {
  machine_.context.example_bit = bit;
  ++outlook_.done;
  if (outlook_.to_come > 0) --outlook_.to_come;
  // The emulator takes its own share back out.
  machine_.enter_native_tier();
  const wam::Need need = run_root();
  machine_.leave_native_tier();
  return (need & wam::kStopped) == 0 && !machine_.has_deferred_stop();
}

wam::Need Pack::run_root() {
  machine_.lazy_compiler = &compiler_;
  machine_.pack_compiler = this;
  state_.variables()[state_.plan.model_slot()] = machine_.model;
  return wam::run_node(machine_.context, state_.nodes[PackPlan::kRoot]);
}

// An extension's levels go on from its trunk's, so what it needs passes up as it is.
wam::Need Pack::enter_extensions(wam::PackContext* context, wam::PackBranch* open_end) noexcept {
  wam::Machine& machine = *context->machine;
  const gc::NativeSpace::Exit exit(machine.heap.native(), __builtin_frame_address(0));
  Pack& trunk = static_cast<Pack&>(*machine.pack_compiler);
  const PlanBranch& planned = trunk.state_.plan.branches[trunk.state_.index_of(*open_end)];
  const auto attached = trunk.extensions_.find(planned.node);
  if (attached == trunk.extensions_.end()) return 0;
  wam::Need need = 0;
  for (Pack* const extension : attached->second) {
    if ((need & wam::kStopped) != 0) break;
    std::copy_n(trunk.state_.variables(), planned.first_fresh, extension->state_.variables());
    extension->outlook_ = trunk.outlook_;
    need |= extension->run_root();
    // The copies are not trailed, and backtracking may free what they point at.
    std::fill_n(extension->state_.variables(), planned.first_fresh, wam::atoms::kNil);
  }
  machine.lazy_compiler = &trunk.compiler_;
  machine.pack_compiler = &trunk;
  return need;
}

void Pack::clear_covered() {
  for (const std::uint32_t end : state_.plan.ends) state_.nodes[end].reached = 0;
}

void Pack::observe(const std::function<void()>& observer) {
  observer_ = observer;
  compiler_.observe(observer);
}

void Pack::compile_branch(wam::PackBranch& branch) {
  const std::uint32_t index = state_.index_of(branch);
  const bool is_native = settings_.scheme == Scheme::Native
                             ? native_.compile_now(index)
                             : settings_.may_be_native() && native_.reuse_shape(index, outlook_);
  if (!is_native) {
    const CompileTimer timer(statistics_);
    compiler_.assembler().clear();
    entries_.clear();
    if (settings_.scheme == Scheme::Native) {
      ++statistics_.native_fallbacks;
      emit_branch(index);
    } else {
      const PlanNode& node = state_.plan.nodes[state_.plan.branches[index].node];
      for (std::uint32_t sibling = 0; sibling < node.branch_count; ++sibling)
        emit_chain(node.first_branch + sibling);
    }
    place_code();
  }
  if (observer_) observer_();
}

void Pack::on_hot(wam::PackBranch& branch) { native_.on_hot(state_.index_of(branch), outlook_); }

// As in the paper, a branch of a disjunction is compiled up to where the next disjunction starts.
void Pack::emit_chain(std::uint32_t index) {
  while (state_.branches[index].code == nullptr && !state_.branches[index].called_directly) {
    emit_branch(index);
    const PlanBranch& branch = state_.plan.branches[index];
    const PlanNode& next = state_.plan.nodes[branch.first_member];
    if (branch.is_fused() || next.branch_count != 1) return;
    index = next.first_branch;
  }
}

void Pack::emit_branch(std::uint32_t index) {
  wam::Assembler& assembler = compiler_.assembler();
  const PlanBranch& branch = state_.plan.branches[index];
  const Entry& entry = entries_.emplace_back(Entry{index, assembler.here(), assembler.new_label()});
  if (settings_.count_entries) assembler.emit(Op::pack_count, &state_.branches[index]);
  if (settings_.scheme == Scheme::Auto) state_.branches[index].patience = NativeTier::kPatience;
  if (branch.kind == StepKind::Call) return emit_call(index, entry.resume);
  const auto [start, resume] = step_ops(state_.plan, branch);
  assembler.emit(start, &state_.branches[index], state_.variables());
  assembler.bind(entry.resume);
  if (start != Op::fused_leaves) assembler.emit(resume, &state_.branches[index], state_.variables());
  statistics_.goals += branch.goals;
}

void Pack::emit_call(std::uint32_t index, wam::Label resume) {
  wam::Assembler& assembler = compiler_.assembler();
  const PlanBranch& branch = state_.plan.branches[index];
  const wam::PackBranch* const record = &state_.branches[index];
  const wam::Label exhausted = assembler.new_label();
  assembler.emit(Op::pack_try, record, exhausted, Word{0});
  // Native calls of tables write variables as scans do.
  if ((state_.plan.has_scans || settings_.may_be_native()) && branch.fresh_count > 0) {
    assembler.emit(Op::pack_fresh, state_.variables() + branch.first_fresh, Word{branch.fresh_count});
  }
  compiler_.emit(state_.goal(index));
  // The head is compiled as a goal, but is not one.
  if (state_.plan.nodes[branch.first_member].is_head) --statistics_.goals;
  assembler.emit(Op::pack_solution, record);
  assembler.bind(resume);
  assembler.emit(Op::pack_retry, record);
  assembler.bind(exhausted);
  assembler.emit(Op::pack_exhausted, record);
}

void Pack::place_code() {
  const Word* const code = compiler_.finish();
  for (const auto& [index, start, resume] : entries_) {
    state_.branches[index].code = compiler_.assembler().address_of(start, code);
    state_.branches[index].resume = compiler_.assembler().address_of(resume, code);
  }
}

}  // namespace hotpack::cfjit
