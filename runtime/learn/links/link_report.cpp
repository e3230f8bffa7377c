// A model of links, and its scores and reasons, as text for people and as JSON.
#include <nlohmann/json.hpp>

#include "runtime/learn/links/link_model.hpp"

namespace hotpack {
namespace learn::links {
namespace {

std::string rule_line(const Term& rule, std::size_t hits, std::size_t tries) {
  const bool has_body = rule.is(":-", 2);
  return fmt::format("{:5.1f}%  {:>13}  {}{}\n", ratio(100 * hits, std::max<std::size_t>(tries, 1)),
                     fmt::format("{} of {}", hits, tries), (has_body ? rule[0] : rule).text(),
                     has_body ? " :- " + goals_text(rule[1].conjuncts()) : "");
}

std::string link_score_text(std::string_view title, const std::optional<LinkScore>& score) {
  if (!score) return "";
  return fmt::format(
      "{}: mean reciprocal rank {:.3f} over {} answers; {:.1f}% come first, {:.1f}% among the first ten\n",
      title, score->mrr, score->ranks, 100 * score->hits_at_1, 100 * score->hits_at_10);
}

nlohmann::ordered_json link_score_json(const std::optional<LinkScore>& score) {
  if (!score) return nullptr;
  return {{"ranks", score->ranks},
          {"mrr", score->mrr},
          {"hits_at_1", score->hits_at_1},
          {"hits_at_3", score->hits_at_3},
          {"hits_at_10", score->hits_at_10}};
}

}  // namespace
}  // namespace learn::links

std::string LinkModel::text() const {
  using namespace learn::links;
  std::string text =
      fmt::format("{} rules along paths, for {} relations. The one that tells most about each:\n\n",
                  rule_count(), relations().size());
  for (Step head = 0; head < impl_->heads.size(); head += 2) {
    const std::vector<PathRule>& rules = impl_->heads[head].paths;
    if (rules.empty()) continue;
    const PathRule& best = *std::ranges::max_element(rules, {}, [](const PathRule& rule) {
      return static_cast<float>(rule.hits) * rule.confidence() * rule.confidence();
    });
    text += rule_line(clause_of(relations(), head, best.steps), best.hits, best.tries);
  }
  return text;
}

std::string LearnedLinks::text() const {
  return model.text() + (is_partial || validation || test ? "\n" : "") +
         (is_partial ? "Learning was interrupted.\n" : "") +
         learn::links::link_score_text("Validation", validation) +
         learn::links::link_score_text("Test", test);
}

std::string LearnedLinks::json() const {
  return nlohmann::ordered_json{{"method", "links"},
                                {"relations", model.relations().size()},
                                {"rules", model.rule_count()},
                                {"interrupted", is_partial},
                                {"validation", learn::links::link_score_json(validation)},
                                {"test", learn::links::link_score_json(test)}}
             .dump() +
         '\n';
}

std::string LinkExplanation::text() const {
  constexpr std::size_t kShown = 5;
  const auto words = [](const Triple& triple) {
    return fmt::format("{}  {}  {}", triple.subject, triple.relation, triple.object);
  };
  if (rank == 0) return fmt::format("{}: no rule gives {}\n", words(question), answer);
  std::string text =
      fmt::format("{}: {} {} answer {}, with score {:.3g}, by {} rules\n", words(question), answer,
                  is_known ? "is known, and would be" : "is", rank, score, reasons.size());
  for (const Reason& reason : std::span(reasons).first(std::min(reasons.size(), kShown))) {
    text += learn::links::rule_line(reason.rule, reason.hits, reason.tries);
    for (const Triple& fact : reason.facts) text += fmt::format("{:27}{}\n", "", words(fact));
  }
  return text;
}

}  // namespace hotpack
