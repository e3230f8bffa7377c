#include "cfjit/native/rule_tier.hpp"

#include <fmt/core.h>

#include <set>

#include "wam/native/services.hpp"

namespace hotpack::cfjit {
namespace {

// Building a cluster, looking for its code and making an instance take as long as several hundred calls.
constexpr std::int64_t kCallsBetweenReports = 1024;
// A program is soon gone, so it must show more.
constexpr std::int64_t kCallsOfAHotProgram = 64 * kCallsBetweenReports;
constexpr std::size_t kWordsOfASmallFact = 24;
// As CodeCache measures work. Native code gains much more on a call than on a row.
constexpr std::int64_t kWorkPerCall = 16;

// Going into native code and back takes longer than bytecode does for these, and native callers inline them.
bool is_one_fact(const wam::Predicate& predicate) {
  const wam::ClauseSelector::Clauses& clauses = predicate.procedure.rules->clauses();
  return clauses.size() == 1 && clauses.front()->source.body == wam::atoms::kTrue &&
         clauses.front()->code.size() <= kWordsOfASmallFact;
}

// The code is followed by its blanks, and those by its points. Returns the code of the first point.
const Word* link(const CompiledCode& code, std::span<const Word> blanks, std::uint8_t* start) {
  std::ranges::copy(code.bytes, start);
  auto* const points = reinterpret_cast<wam::NativePoint*>(
      std::ranges::copy(blanks, reinterpret_cast<Word*>(start + code.bytes.size())).out);
  for (Word number = 0; number < code.live_slots.size(); ++number) {
    points[number] = {
        .live_slots = code.live_slots[number],
        .function = start + code.function_offset,
        .number = number,
        .trampoline = std::bit_cast<wam::NativePoint::Trampoline>(start + code.trampoline_offset)};
  }
  return points->code();
}

}  // namespace

RuleTier::RuleTier(wam::Machine& machine, CodeCache& cache, bool waits)
    : machine_(machine), cache_(cache), waits_(waits) {
  wam::install_native_services(machine);
  machine.rule_compiler = this;
}

RuleTier::~RuleTier() { machine_.rule_compiler = nullptr; }

bool RuleTier::belongs_to_program(const wam::Predicate& predicate) const {
  return predicate.procedure.number >= machine_.database.predicate_count();
}

void RuleTier::on_hot(const wam::Predicate& predicate, wam::RuleEntry& entry) {
  if (!waits_ && is_one_fact(predicate)) return;
  const bool in_program = belongs_to_program(predicate);
  const std::int64_t interval = in_program ? kCallsOfAHotProgram : kCallsBetweenReports;
  const auto [found, is_first_call] = (in_program ? of_program_ : of_database_).try_emplace(&predicate);
  Candidate& candidate = found->second;
  if (!candidate.request && !candidate.is_refused && (waits_ || !is_first_call))
    request_code(predicate, candidate);
  if (candidate.request && candidate.entry == nullptr && !candidate.is_refused) {
    const CodeCache::Result result = waits_ ? cache_.require(candidate.request)
                                            : cache_.credit(candidate.request, interval * kWorkPerCall);
    if (result.code) install(predicate, candidate, *result.code);
    candidate.is_refused |= result.is_refused;
  }
  if (candidate.is_refused || is_hidden_by_program(candidate)) return;
  entry = {candidate.entry, candidate.entry != nullptr ? 0 : interval};
}

void RuleTier::request_code(const wam::Predicate& predicate, Candidate& candidate) {
  BuiltCluster built = build_cluster(predicate, machine_.database,
                                     belongs_to_program(predicate) ? machine_.program() : nullptr);
  if (!built.refusal.empty()) return refuse(predicate, candidate, built.refusal);
  candidate.linkage = std::move(built.linkage);
  candidate.request =
      cache_.request(std::move(built.cluster), machine_.database.indicator(predicate.functor));
}

void RuleTier::install(const wam::Predicate& predicate, Candidate& candidate, const CompiledCode& code) {
  const std::vector<Word>& blanks = candidate.linkage.blanks;
  try {
    if (!pages_) pages_.emplace(machine_.options().native_code_bytes);
    candidate.instance = pages_->allocate(code.bytes.size() + (blanks.size() * sizeof(Word)) +
                                          (code.live_slots.size() * sizeof(wam::NativePoint)));
    if (candidate.instance.empty()) throw std::bad_alloc();
    const gc::CodePages::Writable writable(candidate.instance);
    candidate.entry = link(code, blanks, candidate.instance.data());
  } catch (const std::bad_alloc&) {
    return refuse(predicate, candidate, "there is no memory for its code");
  }
  code_bytes_ += code.bytes.size();
  std::vector<std::uint32_t> numbers;
  std::size_t of_program = 0;
  for (const wam::Predicate* member :
       std::set(candidate.linkage.predicates.begin(), candidate.linkage.predicates.end())) {
    if (belongs_to_program(*member)) {
      of_program += member == &predicate ? 1 : 0;
    } else {
      numbers.push_back(member->procedure.number);
    }
  }
  cache_.note_native_rules(numbers, of_program);
}

void RuleTier::refuse(const wam::Predicate& predicate, Candidate& candidate, std::string_view reason) {
  candidate.is_refused = true;
  cache_.note_refusal(machine_.database.indicator(predicate.functor), reason);
}

bool RuleTier::is_hidden_by_program(const Candidate& candidate) const {
  const wam::Program* const program = machine_.program();
  return program != nullptr && program->replaces_static_clauses() &&
         std::ranges::any_of(candidate.linkage.assumed,
                             [&](Cell functor) { return program->find(functor) != nullptr; });
}

void RuleTier::release(Candidates& candidates) {
  for (const auto& [predicate, candidate] : candidates) {
    if (pages_ && !candidate.instance.empty()) pages_->release(candidate.instance);
  }
  candidates.clear();
}

void RuleTier::on_database_change() {
  if (machine_.database.is_suspended()) {
    retired_.push_back(std::exchange(of_database_, {}));
    return;
  }
  for (Candidates& candidates : std::exchange(retired_, {})) release(candidates);
  release(of_database_);
  release(of_program_);
}

void RuleTier::on_program_change() { release(of_program_); }

}  // namespace hotpack::cfjit
