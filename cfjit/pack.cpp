#include "cfjit/pack.hpp"

#include "cfjit/compile_timer.hpp"
#include "wam/pack/services.hpp"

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
  const bool all_leaves = std::ranges::all_of(plan.members_of(branch), [](const PlanNode& node) { return node.branch_count == 0; });
  return {all_leaves ? Op::fused_leaves : Op::fused_scan, Op::fused_next};
}

}  // namespace

Pack::Pack(wam::Machine& machine, const PackPlan& plan, const Settings& settings, ShapeCache* shapes,
           CompileStatistics& statistics)
    : machine_(machine),
      settings_(for_packs(settings)),
      statistics_(statistics),
      state_(machine, plan, settings),
      compiler_(machine, settings_, statistics),
      native_(machine.heap, state_, shapes, statistics) {
  if (settings.is_lazy()) return;
  const CompileTimer timer(statistics);
  if (settings.scheme == Scheme::Classical) {
    classical_.emplace(plan, machine.database, state_.branches);
    statistics.goals += plan.goals;
    for (const std::span<const Word> stretch : classical_->code()) statistics.bytecode_words += stretch.size();
    return;
  }
  for (std::uint32_t index = 0; index < plan.branches.size(); ++index) emit_branch(index);
  place_code();
}

bool Pack::run(Word bit) {
  machine_.lazy_compiler = &compiler_;
  machine_.pack_compiler = this;
  machine_.context.example_bit = bit;
  state_.variables()[state_.plan.model_slot()] = machine_.model;
  ++outlook_.done;
  if (outlook_.to_come > 0) --outlook_.to_come;
  return (wam::run_node(machine_.context, state_.nodes[PackPlan::kRoot]) & wam::kStopped) == 0;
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
  const bool is_native = settings_.scheme == Scheme::Native ? native_.compile_now(index)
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
      for (std::uint32_t sibling = 0; sibling < node.branch_count; ++sibling) emit_chain(node.first_branch + sibling);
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
  if (branch.kind == StepKind::Call) return emit_call(index, entry.resume);
  const auto [start, resume] = step_ops(state_.plan, branch);
  assembler.emit(start, &state_.branches[index], state_.variables());
  assembler.bind(entry.resume);
  if (start != Op::fused_leaves) assembler.emit(resume, &state_.branches[index], state_.variables());
  statistics_.goals += branch.goals;
  if (settings_.scheme == Scheme::Auto) state_.branches[index].patience = NativeTier::kPatience;
}

void Pack::emit_call(std::uint32_t index, wam::Label resume) {
  wam::Assembler& assembler = compiler_.assembler();
  const PlanBranch& branch = state_.plan.branches[index];
  const wam::PackBranch* const record = &state_.branches[index];
  const wam::Label exhausted = assembler.new_label();
  assembler.emit(Op::pack_try, record, exhausted, Word{0});
  if (state_.plan.has_scans && branch.fresh_count > 0) {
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
