// The part of Machine that keeps, finds and forgets what goals have changed.
#include "wam/engine/machine.hpp"
#include "wam/local/local_state.hpp"
#include "wam/program/program.hpp"
#include "wam/tabling/answer_tables.hpp"

namespace hotpack::wam {

LocalState& Machine::local() {
  if (!local_) local_ = std::make_unique<LocalState>(database, atoms, options_.access);
  used_ = true;
  return *local_;
}

const Syntax& Machine::syntax() const {
  return local_ && local_->syntax ? *local_->syntax : database.syntax();
}

ClauseList& Machine::changeable(Cell functor) {
  local_filter |= Predicate::filter_bit_of(functor);
  return local().changeable(functor, static_cast<std::size_t>(model.as_int()));
}

void Machine::set_program(const Program* program) {
  local_filter = program != nullptr ? program->filter() : 0;
  const Program* const old = std::exchange(program_, program);
  if (old == program) return;
  tables_.reset();
  for (const Program* const either : {old, program}) {
    if (either != nullptr && either->replaces_static_clauses()) rule_entries.clear();
  }
  rule_entries.resize(database.predicate_count(), program != nullptr ? program->predicate_count() : 0);
  if (rule_compiler != nullptr) rule_compiler->on_program_change();
}

void Machine::follow_database() {
  rule_entries.clear();
  rule_entries.resize(database.predicate_count(), program_ != nullptr ? program_->predicate_count() : 0);
  if (rule_compiler != nullptr) rule_compiler->on_database_change();
  database_version_ = database.version();
  heights.clear();
  if (tables_ && tables_->runs().empty()) forget_tables();
}

AnswerTables& Machine::tables() {
  if (!tables_) {
    tables_ = std::make_unique<AnswerTables>(database.atom_table());
    earlier_table_bytes_ = 0;
  }
  return *tables_;
}

void Machine::check_table_size() const {
  if (tables_->bytes() > earlier_table_bytes_ + memory_limit()) throw Interrupt{StopCause::Memory};
}

void Machine::limit_tables() {
  earlier_table_bytes_ = tables_->bytes();
  if (earlier_table_bytes_ > memory_limit() / 2) tables_.reset();
}

void Machine::forget_tables() {
  if (!tables_) return;
  HashSet<const void*> being_read;
  for (const Choice* choice = stacks.choice; choice != nullptr; choice = choice->previous) {
    if (Op(*choice->alternative) == Op::primitive) being_read.insert(choice->next);
  }
  if (!being_read.empty()) forgotten_tables_.push_back(std::move(tables_));
  tables_.reset();
  std::erase_if(forgotten_tables_, [&](const std::unique_ptr<AnswerTables>& old) {
    return std::ranges::none_of(old->subgoals(),
                                [&](const Subgoal& subgoal) { return being_read.contains(&subgoal); });
  });
}

void Machine::abandon_from(const Choice* choice) {
  if (tables_) tables_->abandon_from(choice);
}

const Word* Machine::report_hot(const Predicate& predicate) {
  RuleEntry& entry = rule_entries[predicate.procedure.number];
  rule_entries.note_use(predicate.procedure.number);
  entry.countdown = INT64_MAX;
  if (rule_compiler != nullptr) rule_compiler->on_hot(predicate.behaviour(), entry);
  return entry.native;
}

const Predicate* Machine::find_local(Cell functor, const Predicate* shared) const {
  // Only a run of the woken goals can tell whether attributed variables unify.
  if (functor == Cell::functor(atoms::kNotUnify, 2) && watchers.has_variables())
    return database.find_in_library(Cell::functor(atoms::kNotUnifiable, 2));
  if (const Predicate* of_program = program_ != nullptr ? program_->find(functor) : nullptr)
    return of_program;
  if (shared != nullptr && shared->is_static()) return shared;
  const ClauseList* const changed = local_ ? local_->find_changed(functor) : nullptr;
  return changed != nullptr ? &changed->predicate() : shared;
}

Unknown Machine::unknown() const {
  return local_ ? local_->unknown.value_or(database.unknown()) : database.unknown();
}

Outcome Machine::flush_files(Outcome outcome) {
  if (!local_) return outcome;
  for (const auto& [number, stream] : local_->streams) {
    if (stream.is_input() || !stream.owned_file || std::fflush(stream.file) == 0) continue;
    stop_ = {};
    Arena& arena = stop_.ball.arena;
    const Cell fault = make_term(arena, atoms.intern("io_error"), {atoms.intern("write"), stream.file_name});
    stop_.ball.root = make_term(arena, atoms::kError, {fault, atoms::kNil});
    return Outcome::Stopped;
  }
  return outcome;
}

void Machine::note_undefined(Cell functor) {
  if (std::exchange(last_undefined_, functor) != functor) undefined_.insert(database.indicator(functor));
}

std::vector<std::string> Machine::take_undefined() {
  // The atom may be freed with its batch, and its number used again.
  last_undefined_ = {};
  const auto names = std::exchange(undefined_, {});
  return {names.begin(), names.end()};
}

void Machine::spend_memory(std::size_t bytes) {
  local().bytes += bytes;
  if (local_->bytes > memory_limit()) throw Interrupt{StopCause::Memory};
}

Cell Machine::make_atom(std::string_view text) {
  constexpr std::size_t kBytesPerAtom = 96;
  charge_bulk(text.size());
  if (!atoms.holds(text)) spend_memory(text.size() + kBytesPerAtom);
  return atoms.intern(text);
}

void Machine::forget_changes() {
  used_ = false;
  bags.clear();
  watchers.forget_cleanups();
  abandon_from(stacks.bottom());
  forgotten_tables_.clear();
  local_.reset();
  set_program(program_);
  watchers.globals() = atoms::kNil;
  last_undefined_ = {};
  atoms.clear();
  if (std::exchange(stop_, {}).cause != StopCause::Error) {
    stacks.shrink();
    heap.shrink();
  }
}

}  // namespace hotpack::wam
