// Answers questions by a model of links, and gives the reasons for an answer.
#include "runtime/learn/links/link_learner.hpp"
#include "runtime/learn/links/ranking.hpp"

namespace hotpack::learn {
namespace links {
namespace {

class Predictor {
 public:
  Predictor(Evaluator& engine, const LinkModel& model, const Warn& warn)
      : named_(engine.graph()), graph_(named_.graph()), model_(model.impl().renumbered(named_)), warn_(warn) {
    const std::vector<std::string> missing = without(model.relations(), named_.relations());
    if (missing.size() == model.relations().size())
      throw_error("the graph has none of the model's relations, such as {}", plain_text(missing.front()));
    if (!missing.empty())
      warn(fmt::format("warning: the graph lacks {} of the model's relations, such as {}", missing.size(),
                       plain_text(missing.front())));
    new_relations_ = without(named_.relations(), model.relations());
  }

  std::vector<std::vector<LinkAnswer>> predict(std::span<const LinkQuestion> given, std::size_t top,
                                               Progress& progress) {
    const std::vector<std::optional<Question>> read_ones =
        transformed(given, [&](const LinkQuestion& one) { return read(one); });
    // Each with its place.
    std::vector<std::pair<Question, std::size_t>> asked;
    for (std::size_t at = 0; at < given.size(); ++at) {
      if (const std::optional<Question>& question = read_ones[at]) asked.emplace_back(*question, at);
    }
    if (asked.size() < given.size()) {
      const LinkQuestion& first = given[index_of(read_ones, std::optional<Question>())];
      if (asked.empty()) throw InputError(first.place, unknown_relation(first.triple));
      warn_at(warn_, first.place, "{}, so it gets no answers ({} such questions in all)",
              unknown_relation(first.triple), given.size() - asked.size());
    }
    const auto strangers = filtered(asked, [](const auto& one) { return one.first.start == kNoNode; });
    if (!strangers.empty()) {
      const LinkQuestion& first = given[strangers.front().second];
      warn_at(warn_, first.place,
              "the graph has no entity {}, so it gets the relation's commonest answers ({} such questions in "
              "all)",
              plain_text(start_of(first.triple)), strangers.size());
    }
    std::ranges::sort(asked);
    std::vector<std::vector<LinkAnswer>> answers(given.size());
    for_each_question<Ranker>(graph_, model_, asked, progress, 1, [&](Ranker& ranker, std::size_t at) {
      const std::span<Candidate> ranked = ranker.rank(asked[at].first);
      const std::span<Candidate> best = ranked.first(std::min(top, ranked.size()));
      std::ranges::partial_sort(ranked, best.end(), {}, &Candidate::order);
      answers[asked[at].second] =
          transformed(best, [&](Candidate one) { return LinkAnswer{named_.name(one.node), one.score}; });
    });
    return answers;
  }

  LinkExplanation explain(const Triple& asked, const std::string& answer) {
    const std::optional<Question> known = read({asked});
    if (!known) throw Error(unknown_relation(asked));
    const Question question = *known;
    const Node node = named_.node_named(answer);
    for (const std::string& name : {answer, start_of(asked)}) {
      if (named_.node_named(name) == kNoNode) throw_error("the graph has no entity {}", plain_text(name));
    }
    LinkExplanation told{asked, answer, graph_.reaches(graph_.fan(question.start, question.head), node)};
    Ranker ranker(graph_, model_);
    const std::span<Candidate> ranked = ranker.rank(question, node);
    std::ranges::sort(ranked, {}, &Candidate::order);
    const std::size_t place = index_of(ranked, node, &Candidate::node);
    if (place == ranked.size()) return told;
    told.rank = place + 1;
    told.score = ranked[place].score;
    ranker.finder().focus_on(ranked.subspan(place, 1));
    // A range says only what kind of entity it is.
    const std::vector<Firing> firings = filtered(ranker.finder().firings(0), [](const Firing& firing) {
      return firing.rule.kind() != RuleKind::Range;
    });
    for (const Firing& firing : sorted_by(firings, [](const Firing& one) { return -one.confidence; }))
      told.reasons.push_back(firing.rule.is_of_path() ? along_path(question, firing, ranker.finder().walker())
                                                      : with_constants(question, firing));
    return told;
  }

 private:
  static const std::string& start_of(const Triple& question) {
    return question.subject == Triple::kUnknown ? question.object : question.subject;
  }

  // Empty unless both the graph and the model have its relation.
  std::optional<Question> read(const LinkQuestion& given) const {
    const Triple& triple = given.triple;
    if ((triple.subject == Triple::kUnknown) == (triple.object == Triple::kUnknown))
      throw_at(given.place, "a question has ? for either its subject or its object");
    const std::optional<std::uint32_t> relation = named_.relation_named(triple.relation);
    if (!relation || std::ranges::binary_search(new_relations_, triple.relation)) return std::nullopt;
    const Step forwards = graphs::step_along(*relation);
    return Question{triple.object == Triple::kUnknown ? forwards : reversed(forwards),
                    named_.node_named(start_of(triple))};
  }

  std::string unknown_relation(const Triple& triple) const {
    return (named_.relation_named(triple.relation) ? "the model has not learnt the relation "
                                                   : "the graph has no relation ") +
           plain_text(triple.relation);
  }

  Triple fact(Node from, Step step, Node to) const {
    if (graphs::is_backwards(step)) std::swap(from, to);
    return {named_.name(from), model_.relations[graphs::relation_of(step)], named_.name(to)};
  }

  LinkExplanation::Reason along_path(Question question, const Firing& firing,
                                     graphs::PathWalker& walker) const {
    const PathRule& rule = model_.heads[question.head].paths[firing.rule.number()];
    LinkExplanation::Reason reason{
        clause_of(model_.relations, question.head, rule.steps), rule.hits, rule.tries, {}};
    const std::vector<Node> way = walker.way(rule.steps, question.start, firing.candidate);
    for (std::size_t at = 0; at < rule.steps.size(); ++at)
      reason.facts.push_back(fact(way[at], rule.steps[at], way[at + 1]));
    return reason;
  }

  LinkExplanation::Reason with_constants(Question question, const Firing& firing) const {
    const auto atom = [&](Node node) { return Term::atom(named_.name(node)); };
    const RuleKind kind = firing.rule.kind();
    const Term open = variable_at(0);
    const bool is_about_answer = kind == RuleKind::LikeAnswers;
    const Term head = is_about_answer
                          ? goal_along(model_.relations, question.head, atom(question.start), open)
                          : goal_along(model_.relations, question.head, open, atom(firing.candidate));
    const auto hits = static_cast<std::size_t>(std::lround(firing.confidence / confidence(1, firing.tries)));
    if (kind == RuleKind::Frequent) return {head, hits, firing.tries, {}};
    const Step step = firing.rule.number();
    const Node from = is_about_answer ? firing.candidate : question.start;
    const bool has_constant = firing.constant != kNoNode;
    const Term goal =
        goal_along(model_.relations, step, open, has_constant ? atom(firing.constant) : Term::variable());
    return {Term::clause(head, {&goal, 1}),
            hits,
            firing.tries,
            {fact(from, step, has_constant ? firing.constant : graph_.ends(from, step).front())}};
  }

  const graphs::NamedGraph& named_;
  const Graph& graph_;
  LinkModel::Impl model_;
  const Warn& warn_;
  std::vector<std::string> new_relations_;
};

}  // namespace
}  // namespace links

std::vector<std::vector<LinkAnswer>> predict_links(Evaluator& engine, const LinkModel& model,
                                                   std::span<const LinkQuestion> questions, std::size_t top,
                                                   const Warn& warn) {
  Progress progress(engine, kInfinite);
  return links::Predictor(engine, model, warn).predict(questions, top, progress);
}

std::vector<LinkExplanation> explain_link(Evaluator& engine, const LinkModel& model, const Triple& triple,
                                          const Warn& warn) {
  links::Predictor predictor(engine, model, warn);
  const std::string unknown(Triple::kUnknown);
  return {predictor.explain({triple.subject, triple.relation, unknown}, triple.object),
          predictor.explain({unknown, triple.relation, triple.object}, triple.subject)};
}

}  // namespace hotpack::learn
