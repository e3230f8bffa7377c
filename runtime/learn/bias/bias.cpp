#include "runtime/learn/bias/bias.hpp"

#include <fmt/format.h>

#include <map>

#include "runtime/learn/bias/logical_predicates.hpp"
#include "runtime/learn/bias/signatures.hpp"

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
    settle_limits(settings, own);
    if (const std::optional<Place> broken = bias_.facts_.derive(asp::stratify(terms_, std::move(own))))
      throw InputError(*broken, "this constraint rules out every program");
    declared_.has_recursion = !facts_of("enable_recursion", 0).empty() && declared_.max_clauses > 1;
    declared_.has_directions = !facts_of("direction", 2).empty();
    declared_.is_datalog = facts_of("non_datalog", 0).empty();
    const auto place = [this](TermId fact) { return place_of(fact); };
    const TypesAndDirections given{{terms_, facts_of("type", 2), place},
                                   {terms_, facts_of("direction", 2), place}};
    read_head(data, given);
    read_body_predicates(given);
    warn_of_extensions();
    for (const asp::Predicate& declaration : understood_) {
      if (later.contains(declaration))
        asp::refuse(defined_.at(declaration), "a declaration that depends on the program");
    }
    bias_.constraints_ = std::make_unique<Constraints>(terms_, declared_, bias_.facts_, std::move(checks));
    warn_of_strangers(supplied);
  }

 private:
  static constexpr std::size_t kMostGoals = 1000;

  struct Limit {
    asp::Predicate predicate;
    // By the settings, which overrule the bias.
    std::optional<std::size_t> set;
    // It starts as the default.
    std::size_t& value;
    std::size_t most;
  };

  struct TypesAndDirections {
    Signatures types;
    Signatures directions;
  };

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

  TermId fact_for(const Limit& limit) {
    const Term value = Term::integer(static_cast<std::int64_t>(limit.set.value_or(limit.value)));
    return terms_.compound(limit.predicate.first, std::array{terms_.add_ground(value)});
  }

  void read_limit(const Limit& limit, const asp::Facts& draft) {
    const std::vector<TermId> facts = draft.of(limit.predicate);
    const bool is_named = !limit.set && !facts.empty() && defined_.contains(limit.predicate);
    const Place place = is_named ? place_of(facts.back()) : start_;
    limit.value =
        is_named ? count_in(terms_.term(facts.back())[0], place, 1) : limit.set.value_or(limit.value);
    if (limit.value > limit.most)
      throw InputError(
          place, fmt::format("{} may be at most {}", terms_.term(limit.predicate.first).text(), limit.most));
  }

  // The statements may both derive limits and read them. So a draft of their model gives the values, and
  // facts of those then take the place of the statements that derive them.
  void settle_limits(const RuleSettings& settings, std::vector<asp::Statement>& statements) {
    std::array<Limit, 3> limits{
        {{predicate("max_vars", 1), settings.max_vars, declared_.max_vars, Literal::kMaxVariables},
         {predicate("max_body", 1), settings.max_body, declared_.max_body, kMostGoals},
         {predicate("max_clauses", 1), settings.max_clauses, declared_.max_clauses, kMostGoals}}};
    const auto drop_rules_for = [&](const Limit& limit) {
      std::erase_if(statements, [&](const asp::Statement& statement) {
        return statement.head &&
               asp::predicates_of(terms_, *statement.head) == asp::Predicates{limit.predicate};
      });
    };
    asp::Facts draft(terms_);
    for (const Limit& limit : limits) {
      understood_.insert(limit.predicate);
      if (limit.set) drop_rules_for(limit);
      if (limit.set || !defined_.contains(limit.predicate)) draft.add(fact_for(limit));
    }
    std::vector<asp::Statement> rules = statements;
    std::erase_if(rules, [](const asp::Statement& statement) { return !statement.head; });
    draft.derive(asp::stratify(terms_, std::move(rules)));
    for (Limit& limit : limits) {
      read_limit(limit, draft);
      limit.set.reset();
    }
    if (settings.max_clauses || defined_.contains(limits.back().predicate))
      declared_.named_max_clauses = declared_.max_clauses;
    // As in Popper, whatever the bias says.
    if (draft.of(predicate("enable_recursion", 0)).empty()) declared_.max_clauses = 1;
    for (const Limit& limit : limits) {
      drop_rules_for(limit);
      bias_.facts_.add(fact_for(limit));
    }
  }

  // What constant/2 alone declares has its type from there, and needs no direction.
  DeclaredPredicate with_signature(DeclaredPredicate predicate, TermId fact,
                                   const TypesAndDirections& given) {
    const bool is_constant = terms_.term(fact).is("constant", 2);
    const bool is_head = predicate.kind == DeclaredPredicate::Kind::Target;
    const bool is_directed = is_head ? declared_.has_directions : given.directions.has(predicate.name);
    if (declared_.has_directions && !is_directed && !is_constant)
      pass_over(
          place_of(fact),
          fmt::format(
              "{}/{} has no direction, or its name is misspelt there, so all its arguments count as out",
              predicate.name, predicate.arity));
    predicate.types.resize(predicate.arity, DeclaredPredicate::kAnyType);
    if (!is_constant || given.types.has(predicate.name)) given.types.give_types(predicate, fact);
    if (is_directed) given.directions.give_directions(predicate, fact);
    predicate.is_fickle = !is_directed && predicate.kind == DeclaredPredicate::Kind::Rules &&
                          !is_logical(knowledge_, of_data_, predicate.name, predicate.arity);
    return predicate;
  }

  DeclaredPredicate named_by(TermId fact) const {
    const Term& term = terms_.term(fact);
    if (term[0].kind() != Term::Kind::Atom || term[1].as_integer().value_or(-1) < 0)
      throw InputError(place_of(fact), "expected a name and an arity, found " + term.text());
    return {term[0].name(), static_cast<std::size_t>(term[1].as_integer().value_or(0))};
  }

  void read_head(const Dataset& data, const TypesAndDirections& given) {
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
    declared_.head = with_signature(head, heads.front(), given);
  }

  void read_body_predicates(const TypesAndDirections& given) {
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
      declared_.predicates.push_back(with_signature(std::move(predicate), fact, given));
    };
    for (const TermId fact : facts_of("body_pred", 2)) add(named_by(fact), fact);
    // Most biases say by rules of their own what a constant means.
    for (const TermId fact : facts_of("constant", 2)) {
      const Term& name = terms_.term(fact)[0];
      if (read_.contains(predicate("constant", 2))) break;
      // Its double quotes mean what the data's do.
      add({Term::parse(name.text(), knowledge_.dialect()).text(),
           1,
           DeclaredPredicate::Kind::Constant,
           {terms_.arguments(fact).back()}},
          fact);
    }
    if (!undefined.empty())
      warn_(start_.describe("warning: the data does not define " + some_of(undefined) +
                            ", so no rule has them"));
    if (declared_.predicates.empty())
      throw InputError(start_, "no rule can be made: no body_pred/2 names a predicate of the data");
    if (declared_.has_recursion) declared_.predicates.push_back(declared_.head);
  }

  void pass_over(const Place& place, std::string_view why) {
    bias_.is_honoured_ = false;
    warn_(place.describe(fmt::format("warning: {}", why)));
  }

  // These widen the language in Popper or in a fork of it, even where the bias's own rules read them too.
  void warn_of_extensions() {
    for (const TermId fact : facts_of("enable_pi", 0))
      pass_over(
          place_of(fact),
          fmt::format("this search has no predicate invention, which enable_pi asks for; {}", kUsePopper));
    for (const auto& [name, arity] : std::initializer_list<Indicator>{{"enable_nepi", 0},
                                                                      {"neg_bk", 1},
                                                                      {"magic_value_type", 1},
                                                                      {"magic_value", 2},
                                                                      {"numerical_pred", 2}}) {
      if (const std::vector<TermId> facts = facts_of(name, arity); !facts.empty())
        pass_over(
            place_of(facts.front()),
            fmt::format("{}/{} is not used here, so the search lacks the rules that it allows", name, arity));
    }
  }

  // What is unknown may belong to a fork of Popper, and change the language there.
  void warn_of_strangers(const asp::Predicates& supplied) {
    understood_.merge(predicates_of_bans(terms_));
    // Popper 5 always allows them.
    understood_.insert(predicate("allow_singletons", 0));
    const asp::Predicates lacking = predicates_only_in_popper(terms_);
    for (const auto& [name, place] : read_) {
      if (defined_.contains(name) || supplied.contains(name) || understood_.contains(name)) continue;
      if (lacking.contains(name)) asp::refuse(place, "Popper's own " + indicator(name));
      pass_over(place, fmt::format("{} is not known here, and is taken for false", indicator(name)));
    }
    for (const auto& [name, place] : defined_) {
      if (!read_.contains(name) && !understood_.contains(name))
        pass_over(place, fmt::format("{} is not used here; {}", indicator(name), kUsePopper));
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
