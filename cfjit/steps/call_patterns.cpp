#include "cfjit/steps/call_patterns.hpp"

namespace hotpack::cfjit {

bool PatternUse::pays(double tolerance) const {
  // Starting the proof on another machine, and keeping its solutions.
  constexpr double kCostOfMiss = 12;
  const auto count = static_cast<double>(std::max<std::uint64_t>(misses, 1));
  const double mean = (static_cast<double>(to_first) + (static_cast<double>(after_first) / 2)) / count;
  return (count * kCostOfMiss) + (static_cast<double>(after_first) / 2) <=
         (static_cast<double>(hits) * mean) + tolerance;
}

void PatternUse::add(const PatternUse& other) {
  *this = {hits + other.hits, misses + other.misses, to_first + other.to_first,
           after_first + other.after_first};
}

const wam::CallPattern* CallPatterns::admit(const wam::Predicate& predicate, wam::ColumnSet inputs,
                                            wam::ColumnSet outputs, bool is_negated) {
  const std::tuple form(&predicate, inputs, outputs, is_negated);
  if (const auto known = by_form_.find(form); known != by_form_.end())
    return known->second->pattern.is_refused ? nullptr : &known->second->pattern;
  if (entries_.size() == kMost) return nullptr;
  wam::CallPattern& pattern = entries_.emplace_back().pattern;
  std::tie(pattern.predicate, pattern.inputs, pattern.outputs, pattern.is_negated) = form;
  pattern.number = static_cast<std::uint32_t>(entries_.size() - 1);
  by_form_[form] = &entries_.back();
  return &pattern;
}

// Hits mostly come with later packs, so the first few are on credit.
void CallPatterns::judge(std::uint32_t number, const PatternUse& use) {
  constexpr std::uint64_t kPacksOnCredit = 3;
  constexpr double kToleratedLoss = 500'000;
  Entry& entry = entries_[number];
  entry.use.add(use);
  if (++entry.packs > kPacksOnCredit && !entry.use.pays(kToleratedLoss)) entry.pattern.is_refused = true;
}

void CallPatterns::readmit_costly() {
  for (Entry& entry : entries_) {
    if (entry.pattern.is_costly && !std::exchange(entry.was_readmitted, true))
      entry.pattern.is_refused = false;
  }
}

void CallPatterns::clear() {
  by_form_.clear();
  entries_.clear();
}

}  // namespace hotpack::cfjit
