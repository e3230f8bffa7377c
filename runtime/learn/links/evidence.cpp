#include "runtime/learn/links/evidence.hpp"

namespace hotpack::learn::links {
namespace {

constexpr float kDecay = 0.4F;

// Near -1 for nothing, and near 1 for a sure rule.
float log_of_share(float share) { return (std::log(share + 1e-3F) / 3.5F) + 1; }
float log_of_count(std::size_t count) { return std::log(static_cast<float>(count + 1)) / 3; }

struct KindUse {
  // Of a confidence, before there are weights. The broader kinds say less than theirs.
  float discount;
  // So many of a candidate's most confident rules have their weights added.
  std::size_t weighed;
};
// By kind.
constexpr std::array<KindUse, kRuleKindNames.size()> kKindUses{
    {{1, 16}, {1, 100}, {1, 6}, {0.2F, 6}, {1, 6}, {0, 12}, {0.2F, 0}}};

float discounted(const Firing& firing) {
  return firing.confidence * kKindUses[std::size_t(firing.rule.kind())].discount;
}

float value_of(RuleKind kind, float confidence) {
  if (kind == RuleKind::Link) return std::log(confidence);
  return kind == RuleKind::Range ? 0.5F : std::sqrt(std::sqrt(confidence));
}

}  // namespace

template <std::size_t kCount>
void EvidenceFinder::Best<kCount>::add(float confidence) {
  for (float& value : values)
    confidence = std::min(std::exchange(value, std::max(value, confidence)), confidence);
}

template <std::size_t kCount>
float EvidenceFinder::Best<kCount>::decaying_sum() const {
  float sum = 0;
  for (const float value : std::views::reverse(values)) sum = value + (kDecay * sum);
  return sum;
}

std::span<const Candidate> EvidenceFinder::candidates(Question question, std::size_t ordered, Node kept) {
  question_ = question;
  firings_.clear();
  firer_.fire(question, firings_);
  candidates_.clear();
  for (const Firing& firing : firings_) {
    Best<4>& summary = summaries_[firing.candidate];
    if (summary.values.front() == 0) candidates_.push_back({firing.candidate, 0});
    summary.add(discounted(firing));
  }
  for (const Node known : question.start != kNoNode ? graph_.ends(question.start, question.head) : Nodes()) {
    if (known != kept) summaries_[known] = {};
  }
  for (Candidate& candidate : candidates_)
    candidate.score = std::exchange(summaries_[candidate.node], {}).decaying_sum();
  std::erase_if(candidates_, [](const Candidate& candidate) { return candidate.score == 0; });
  const auto end = candidates_.begin() + static_cast<std::ptrdiff_t>(std::min(ordered, candidates_.size()));
  std::ranges::nth_element(candidates_, end, {}, &Candidate::order);
  std::ranges::sort(candidates_.begin(), end, {}, &Candidate::order);
  return candidates_;
}

void EvidenceFinder::focus_on(std::span<const Candidate> chosen) {
  chosen_ = transformed(chosen, &Candidate::node);
  chosen_firings_.resize(std::max(chosen.size(), chosen_firings_.size()));
  for (std::uint32_t place = 0; place < chosen.size(); ++place) {
    places_[chosen_[place]] = place + 1;
    chosen_firings_[place].clear();
  }
  for (const Firing& firing : firings_) {
    if (const std::uint32_t place = places_[firing.candidate]; place != 0)
      chosen_firings_[place - 1].push_back(firing);
  }
  for (std::size_t place = 0; place < chosen.size(); ++place) {
    places_[chosen_[place]] = 0;
    firer_.fire_broad(chosen_[place], chosen_firings_[place]);
  }
}

void EvidenceFinder::describe(std::size_t place, Evidence& evidence) const {
  struct OfKind {
    Best<3> best;
    float sum = 0;
    absl::InlinedVector<RuleUse, 32> rules;
  };
  std::array<OfKind, kRuleKindNames.size()> kinds;
  Best<4> overall;
  float likeliest = 0;
  float expected = 0;
  for (const Firing& firing : firings(place)) {
    OfKind& kind = kinds[std::size_t(firing.rule.kind())];
    kind.best.add(firing.confidence);
    kind.sum += firing.confidence;
    kind.rules.push_back({firing.rule, firing.confidence});
    if (firing.rule.kind() != RuleKind::Link) overall.add(discounted(firing));
    likeliest = std::max(likeliest, firing.chance * firing.confidence);
    expected += firing.chance * firing.confidence;
  }
  const Node node = chosen_[place];
  const bool has_start = question_.start != kNoNode;
  const std::size_t answered = graph_.ends(node, reversed(question_.head)).size();
  const std::size_t known = has_start ? graph_.ends(question_.start, question_.head).size() : 0;
  // Saved weights depend on these, and on their order.
  auto* feature = evidence.features.begin();
  for (const float value :
       {log_of_share(overall.decaying_sum()), log_of_share(expected), log_of_share(likeliest),
        log_of_count(answered), answered > 0 ? 1.F : 0.F, log_of_count(graph_.edges(node).size()),
        log_of_count(graph_.ends(node, question_.head).size()), log_of_count(known), known > 0 ? 1.F : 0.F,
        log_of_count(has_start ? graph_.edges(question_.start).size() : 0),
        node == question_.start ? 1.F : 0.F})
    *feature++ = value;
  for (const RuleKind which : {RuleKind::Path, RuleKind::SharedNeighbour, RuleKind::SharedStep,
                               RuleKind::LikeAnswers, RuleKind::Range}) {
    const OfKind& kind = kinds[std::size_t(which)];
    for (const float value :
         {kind.best.values[0], log_of_share(kind.best.values[0]), log_of_share(kind.best.values[2]),
          log_of_share(kind.sum), log_of_count(kind.rules.size())})
      *feature++ = value;
  }
  evidence.rules.clear();
  for (std::size_t number = 0; number < kinds.size(); ++number) {
    auto& rules = kinds[number].rules;
    const auto end = rules.begin() + std::min(rules.size(), kKindUses[number].weighed);
    std::ranges::nth_element(rules, end, {},
                             [](const RuleUse& use) { return std::pair(-use.value, use.rule); });
    for (const auto [rule, sureness] : std::ranges::subrange(rules.begin(), end))
      evidence.rules.push_back({rule, value_of(rule.kind(), sureness)});
  }
}

}  // namespace hotpack::learn::links
