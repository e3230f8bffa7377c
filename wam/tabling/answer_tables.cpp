#include "wam/tabling/answer_tables.hpp"

namespace hotpack::wam {
namespace {

template <typename Visit>
void for_each_cell(std::span<const Cell> row, Visit visit) {
  for (TermStack pending(row.begin(), row.end()); !pending.empty();) {
    const Cell term = pending.back();
    pending.pop_back();
    visit(term);
    pending.insert(pending.end(), term.arguments().begin(), term.arguments().end());
  }
}

}  // namespace

Subgoal& AnswerTables::find(const Predicate& predicate, const std::array<Cell, 2>& call, std::size_t indexed,
                            std::size_t moded) {
  const RowSet::Insertion place = calls_.insert(call.data());
  if (place.number < subgoals_.size()) return subgoals_[place.number];
  hold(call[1]);
  bytes_ += sizeof(Subgoal);
  return subgoals_.emplace_back(predicate, calls_[place.number][1], indexed, moded);
}

void AnswerTables::hold_slowly(Cell term) {
  for_each_cell({&term, 1}, [&](Cell cell) {
    const Cell name = cell.is_callable() ? functor_of(cell).name() : atoms::kNil;
    if (holds(name)) return;
    atoms_.hold(name);
    if (name.atom_index() >= name_hashes_.size())
      name_hashes_.resize(2 * (std::size_t{name.atom_index()} + 1));
    name_hashes_[name.atom_index()] = NameTraits()(atoms_.table().name(name)) | 1;
  });
}

void AnswerTables::enlist(Subgoal& subgoal) {
  subgoal.place = subgoal.leader = subgoal.next_deferred = unfinished_.size();
  subgoal.fewest_read = UINT32_MAX;
  unfinished_.push_back(&subgoal);
}

bool AnswerTables::defer(Subgoal& subgoal) {
  if (subgoal.loop == nullptr || !subgoal.loop->defers || subgoal.loop->state != Subgoal::State::Running)
    return false;
  enlist(subgoal);
  subgoal.leader = subgoal.loop->place;
  subgoal.state = Subgoal::State::Waiting;
  subgoal.is_deferred = true;
  return true;
}

Subgoal* AnswerTables::take_deferred() {
  Subgoal& leader = *runs_.back().subgoal;
  while (leader.defers && leader.next_deferred < unfinished_.size()) {
    Subgoal* const member = unfinished_[leader.next_deferred++];
    if (member->is_deferred && member->loop == &leader) return member;
  }
  return nullptr;
}

void AnswerTables::start(const Run& run) {
  runs_.push_back(run);
  if (!std::exchange(run.subgoal->is_deferred, false)) enlist(*run.subgoal);
  run.subgoal->state = Subgoal::State::Running;
}

const AnswerTables::Run& AnswerTables::depend_on(Subgoal& subgoal) {
  ++dependencies_;
  subgoal.was_read_early = true;
  while (unfinished_[subgoal.leader]->leader < subgoal.leader)
    subgoal.leader = unfinished_[subgoal.leader]->leader;
  Subgoal& reader = *runs_.back().subgoal;
  reader.leader = std::min(reader.leader, subgoal.leader);
  return *std::ranges::lower_bound(runs_, subgoal.leader, {},
                                   [](const Run& run) { return run.subgoal->place; });
}

bool AnswerTables::finish_round() {
  Subgoal& subgoal = *runs_.back().subgoal;
  runs_.pop_back();
  const bool has_deferred = std::exchange(subgoal.defers, false);
  if (subgoal.leader < subgoal.place) {
    subgoal.state = Subgoal::State::Waiting;
    return false;
  }
  const std::span members = std::span(unfinished_).subspan(subgoal.place);
  const bool has_missed = std::ranges::any_of(
      members, [](const Subgoal* member) { return member->fewest_read < member->answers.size(); });
  for (Subgoal* const member : members) {
    member->state = has_missed ? Subgoal::State::ToRun : Subgoal::State::Complete;
    member->needs_sorting |= members.size() > 1;
    member->loop = &subgoal;
    if (has_missed) continue;
    const std::size_t before = member->bytes();
    member->answers.close();
    member->keys = RowSet(0);
    note_growth(before, *member);
  }
  unfinished_.resize(subgoal.place);
  subgoal.defers = has_missed && !has_deferred;
  if (runs_.empty() && !has_missed) forget_readers();
  return has_missed;
}

void AnswerTables::abandon_from(const void* choice) {
  if (runs_.empty() || runs_.back().choice < choice) return;
  const auto first = std::ranges::lower_bound(runs_, choice, std::less<>(), &Run::choice);
  const std::size_t place = first->subgoal->place;
  // What catches the error has still seen the answers that led to it.
  std::size_t leader = place;
  for (Subgoal* const member : std::span(unfinished_).subspan(place)) {
    leader = std::min(leader, member->leader);
    const std::size_t before = member->bytes();
    *member = Subgoal(*member->predicate, member->call, member->keys.width(),
                      member->answers.width() - member->keys.width());
    note_growth(before, *member);
  }
  unfinished_.resize(place);
  runs_.erase(first, runs_.end());
  if (!runs_.empty()) runs_.back().subgoal->leader = std::min(runs_.back().subgoal->leader, leader);
  // Calls that are under way still have their numbers.
  runs_.empty() ? forget_readers() : answers_read_.clear();
}

// Unlike hash_stored, it is the same in every run.
Word AnswerTables::hash_by_names(std::span<const Cell> row) const {
  // Integers are more pleasant in their own order.
  if (row.size() == 1 && row.front().is_int()) return Word(row.front().as_int() - Cell::kMinInt);
  Word hash = 0;
  for_each_cell(row, [&](Cell cell) {
    if (cell.is_callable()) {
      hash = mix(hash, name_hashes_[functor_of(cell).name().atom_index()] + cell.arguments().size());
    } else {
      hash = mix(hash, cell.is_box() ? hash_stored(cell) : cell.bits());
    }
  });
  return hash;
}

void AnswerTables::settle(Subgoal& subgoal) {
  std::vector<std::pair<Word, std::uint32_t>> order;
  order.reserve(subgoal.answers.size());
  for (std::uint32_t number = 0; number < subgoal.answers.size(); ++number) {
    if (subgoal.is_replaced.empty() || !subgoal.is_replaced[number])
      order.emplace_back(subgoal.needs_sorting ? hash_by_names(subgoal.answers[number]) : 0, number);
  }
  if (subgoal.needs_sorting) std::ranges::sort(order, {}, &std::pair<Word, std::uint32_t>::first);
  std::vector<std::uint32_t> numbers(order.size());
  std::ranges::transform(order, numbers.begin(), &std::pair<Word, std::uint32_t>::second);
  const std::size_t before = subgoal.bytes();
  subgoal.answers.select(numbers);
  subgoal.is_replaced = {};
  subgoal.needs_sorting = false;
  note_growth(before, subgoal);
}

std::size_t AnswerTables::reader_number(Cell stored_reader) { return readers_.insert(&stored_reader).number; }

void AnswerTables::note_answers_read(std::size_t reader, std::uint32_t count) {
  if (reader >= answers_read_.size()) answers_read_.resize(readers_.size());
  answers_read_[reader] = count;
}

void AnswerTables::forget_readers() {
  readers_ = RowSet(1);
  answers_read_.clear();
}

}  // namespace hotpack::wam
