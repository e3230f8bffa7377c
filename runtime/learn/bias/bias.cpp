#include "runtime/learn/bias/bias.hpp"

#include <fmt/format.h>

#include <map>

#include "runtime/learn/bias/logical_predicates.hpp"

namespace hotpack::learn {
namespace {

constexpr std::string_view kUsePopper = "`python -m hotpack.popper` runs Popper itself on such a task";

// As in "a/1, b/2 and 3 more".
std::string some_of(std::span<const std::string> names) {
  constexpr std::size_t kShown = 8;
  return fmt::format("{}{}", fmt::join(names.first(std::min(names.size(), kShown)), ", "),
                     names.size() > kShown ? fmt::format(" and {} more", names.size() - kShown) : "");
}

}  // namespace

class Bias::Reading {
 public:
  Reading(Bias& bias, const KnowledgeBase& knowledge, const SourceTerm& source, const Warn& warn)
      : bias_(bias),
        terms_(bias.terms_),
        declared_(bias.declared_),
        knowledge_(knowledge),
        start_(source.place),
        warn_(warn),
        statements_(asp::read_statements(source.term.name(), start_.file, terms_)) {
    for (const PredicateSummary& summary : of_data_)
      summaries_.emplace(std::pair(summary.name, summary.arity), summary);
  }

  void read(const RuleSettings& settings, const Dataset& data) {
    asp::Predicates supplied = predicates_of_limits(terms_);
    supplied.merge(predicates_of_programs(terms_));
    for (const asp::Statement& statement : statements_) note_predicates(statement, supplied);
    std::vector<asp::Statement> own = statements_;
    asp::Predicates later = supplied;
    std::vector<asp::Statement> checks = asp::take_dependents(terms_, own, later);
    if (const std::optional<Place> broken = bias_.facts_.derive(asp::stratify(terms_, std::move(own))))
      throw InputError(*broken, "this constraint rules out every program");
    read_switches();
    read_limit("max_vars", settings.max_vars, declared_.max_vars, Literal::kMaxVariables);
    read_limit("max_body", settings.max_body, declared_.max_body, kMostGoals);
    declared_.names_max_clauses = settings.max_clauses || !facts_of("max_clauses", 1).empty();
    read_limit("max_clauses", settings.max_clauses, declared_.max_clauses, kMostGoals);
    for (const char* declaration : {"type", "direction"}) {
      for (const TermId fact : facts_of(declaration, 2))
        signatures_[{declaration, terms_.arguments(fact).front()}].push_back(fact);
    }
    read_head(data);
    read_body_predicates();
    for (const asp::Predicate& declaration : understood_) {
      if (later.contains(declaration))
        asp::refuse(defined_.at(declaration), "a declaration that depends on the program");
    }
    bias_.constraints_ = std::make_unique<Constraints>(terms_, declared_, bias_.facts_, std::move(checks));
    warn_of_strangers(supplied);
  }

 private:
  static constexpr std::size_t kMostGoals = 1000;

  std::string indicator(const asp::Predicate& predicate) const {
    return fmt::format("{}/{}", terms_.term(predicate.first).text(), predicate.second);
  }

  asp::Predicate predicate(const char* name, std::size_t arity) {
    return {terms_.add_ground(Term::atom(name)), arity};
  }

  void note_predicates(const asp::Statement& statement, const asp::Predicates& supplied) {
    for (const asp::Predicate& read : asp::predicates_read_by(terms_, statement))
      read_.emplace(read, statement.place);
    if (!statement.head) return;
    for (const asp::Predicate& head : asp::predicates_of(terms_, *statement.head)) {
      if (supplied.contains(head)) asp::refuse(statement.place, "a rule for Popper's own " + indicator(head));
      defined_.emplace(head, statement.place);
    }
  }

  std::vector<TermId> facts_of(const char* name, std::size_t arity) {
    return bias_.facts_.of(*understood_.insert(predicate(name, arity)).first);
  }

  // Of the statement that is this fact, or else of the first for its predicate.
  Place place_of(TermId fact) const {
    const auto own = std::ranges::find(statements_, std::optional(fact), &asp::Statement::head);
    return own != statements_.end() ? own->place : defined_.at(asp::predicate_of(terms_, fact));
  }

  void read_switches() {
    declared_.has_recursion = !facts_of("enable_recursion", 0).empty();
    declared_.has_directions = !facts_of("direction", 2).empty();
    declared_.is_datalog = facts_of("non_datalog", 0).empty();
    // Popper 5 always allows them.
    facts_of("allow_singletons", 0);
    for (const TermId fact : facts_of("enable_pi", 0)) {
      bias_.is_honoured_ = false;
      warn_(place_of(fact).describe(fmt::format(
          "warning: this search has no predicate invention, which enable_pi asks for; {}", kUsePopper)));
    }
  }

  void read_limit(const char* name, std::optional<std::size_t> set, std::size_t& limit, std::size_t most) {
    const std::vector<TermId> facts = facts_of(name, 1);
    const Place place = facts.empty() || set ? start_ : place_of(facts.back());
    limit = set ? *set : facts.empty() ? limit : count_in(terms_.term(facts.back())[0], place, 1);
    if (limit > most) throw InputError(place, fmt::format("{} may be at most {}", name, most));
    if (facts.empty())
      bias_.facts_.add(
          terms_.add_ground(Term::compound(name, {Term::integer(static_cast<std::int64_t>(limit))})));
  }

  // The parts of the tuple that type/2 or direction/2 gives the predicate.
  std::optional<std::pair<TermIds, TermId>> tuple_for(const char* declaration,
                                                      const DeclaredPredicate& predicate) {
    std::optional<TermId> misfit;
    for (const TermId fact : signatures_[{declaration, terms_.add_ground(Term::atom(predicate.name))}]) {
      const TermId tuple = terms_.arguments(fact).back();
      const std::span<const TermId> parts = terms_.arguments(tuple);
      const bool is_tuple = !parts.empty() && terms_.term(terms_.name(tuple)).name().empty();
      if (is_tuple ? parts.size() == predicate.arity : predicate.arity == 1)
        return std::pair(is_tuple ? TermIds(parts.begin(), parts.end()) : TermIds{tuple}, fact);
      misfit = fact;
    }
    if (misfit)
      warn_(place_of(*misfit).describe(
          fmt::format("warning: this {} does not fit {}/{}, and is not used for it", declaration,
                      predicate.name, predicate.arity)));
    return std::nullopt;
  }

  DeclaredPredicate with_signature(DeclaredPredicate predicate) {
    if (const auto types = tuple_for("type", predicate)) predicate.types = types->first;
    predicate.types.resize(predicate.arity, DeclaredPredicate::kAnyType);
    const auto directions = tuple_for("direction", predicate);
    for (std::size_t at = 0; directions && at < predicate.arity; ++at) {
      const Term& direction = terms_.term(directions->first[at]);
      if (!direction.is("in", 0) && !direction.is("out", 0))
        throw InputError(place_of(directions->second), "expected in or out, found " + direction.text());
      predicate.inputs |= direction.is("in", 0) ? mask_of(at) : 0;
    }
    if (!directions && predicate.kind == DeclaredPredicate::Kind::Target)
      predicate.inputs = mask_below(predicate.arity);
    predicate.is_fickle = !directions && predicate.kind == DeclaredPredicate::Kind::Rules &&
                          !is_logical(knowledge_, of_data_, predicate.name, predicate.arity);
    return predicate;
  }

  DeclaredPredicate named_by(TermId fact) const {
    const Term& term = terms_.term(fact);
    if (term[0].kind() != Term::Kind::Atom || term[1].as_integer().value_or(-1) < 0)
      throw InputError(place_of(fact), "expected a name and an arity, found " + term.text());
    return {term[0].name(), static_cast<std::size_t>(term[1].as_integer().value_or(0))};
  }

  void read_head(const Dataset& data) {
    const std::vector<TermId> heads = facts_of("head_pred", 2);
    if (heads.empty()) throw InputError(start_, "this bias has no head_pred/2");
    if (heads.size() > 1) throw InputError(place_of(heads[1]), "a bias may have only one head_pred/2");
    DeclaredPredicate head = named_by(heads.front());
    const Place place = place_of(heads.front());
    const Term target = data.target.head.value_or(Term::atom("model"));
    if (!target.is(head.name, head.arity))
      throw InputError(place, fmt::format("this is {}/{}, but the examples are of the form {}", head.name,
                                          head.arity, target.text()));
    if (!RuleSet::can_define(data.target))
      throw InputError(place, "with a bias, the examples must be of two classes");
    if (head.arity > std::min(declared_.max_vars, Literal::kMaxArity))
      throw InputError(place, fmt::format("the head may have at most max_vars arguments, and at most {}",
                                          Literal::kMaxArity));
    head.kind = DeclaredPredicate::Kind::Target;
    declared_.head = with_signature(head);
  }

  void read_body_predicates() {
    std::vector<std::string> undefined;
    std::set<std::pair<std::string, std::size_t>> seen{{declared_.head.name, declared_.head.arity}};
    const auto add = [&](DeclaredPredicate predicate, TermId fact) {
      if (!seen.emplace(predicate.name, predicate.arity).second) return;
      if (predicate.arity == 0 || predicate.arity > declared_.max_vars) return;
      if (predicate.arity > Literal::kMaxArity || seen.size() >= Literal::kMaxPredicates)
        throw InputError(place_of(fact),
                         fmt::format("there may be at most {} predicates, of at most {} arguments",
                                     Literal::kMaxPredicates - 2, Literal::kMaxArity));
      const auto summary = summaries_.find({predicate.name, predicate.arity});
      if (summary != summaries_.end()) predicate.facts = summary->second.facts;
      if (knowledge_.is_defined(predicate.name, predicate.arity)) {
        const bool is_table = summary != summaries_.end() && summary->second.rules == 0;
        predicate.kind = is_table ? DeclaredPredicate::Kind::Table : DeclaredPredicate::Kind::Rules;
      } else if (predicate.kind != DeclaredPredicate::Kind::Constant) {
        return undefined.push_back(fmt::format("{}/{}", predicate.name, predicate.arity));
      }
      declared_.predicates.push_back(with_signature(std::move(predicate)));
    };
    for (const TermId fact : facts_of("body_pred", 2)) add(named_by(fact), fact);
    // Most biases say by rules of their own what a constant means.
    for (const TermId fact : facts_of("constant", 2)) {
      const Term& name = terms_.term(fact)[0];
      if (read_.contains(predicate("constant", 2))) break;
      add({name.text(), 1, DeclaredPredicate::Kind::Constant, {terms_.arguments(fact).back()}}, fact);
    }
    if (!undefined.empty())
      warn_(start_.describe("warning: the data does not define " + some_of(undefined) +
                            ", so no rule has them"));
    if (declared_.predicates.empty())
      throw InputError(start_, "no rule can be made: no body_pred/2 names a predicate of the data");
    if (declared_.has_recursion) declared_.predicates.push_back(declared_.head);
  }

  void warn_of_strangers(const asp::Predicates& supplied) {
    understood_.insert({predicate("bad_body", 2), predicate("bad_body", 3)});
    for (const auto& [name, place] : read_) {
      if (defined_.contains(name) || supplied.contains(name) || understood_.contains(name)) continue;
      bias_.is_honoured_ = false;
      warn_(place.describe(fmt::format("warning: {} is not known here, and is taken for false; {}",
                                       indicator(name), kUsePopper)));
    }
    for (const auto& [name, place] : defined_) {
      if (!read_.contains(name) && !understood_.contains(name))
        warn_(place.describe(fmt::format("warning: {} is not used here; {}", indicator(name), kUsePopper)));
    }
  }

  Bias& bias_;
  TermTable& terms_;
  Declarations& declared_;
  const KnowledgeBase& knowledge_;
  std::vector<PredicateSummary> of_data_ = knowledge_.predicates();
  Place start_;
  const Warn& warn_;
  std::vector<asp::Statement> statements_;
  std::map<std::pair<std::string, std::size_t>, PredicateSummary> summaries_;
  // The facts of type/2 and direction/2, by those names and the predicate's.
  std::map<std::pair<std::string_view, TermId>, std::vector<TermId>> signatures_;
  // With the first statement that does so.
  std::map<asp::Predicate, Place> read_;
  std::map<asp::Predicate, Place> defined_;
  // The declarations that have been asked for.
  asp::Predicates understood_;
};

Bias::Bias(const KnowledgeBase& knowledge, const RuleSettings& settings, const Dataset& data,
           const Warn& warn) {
  Reading(*this, knowledge, settings.bias.value_or(SourceTerm()), warn).read(settings, data);
}

}  // namespace hotpack::learn
