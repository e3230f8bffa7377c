// Reads Popper's bias.pl.
#include "runtime/learn/bias/bias.hpp"
#include "runtime/learn/bias/popper/constraints.hpp"
#include "runtime/learn/evaluate/call_graph.hpp"

namespace hotpack::learn {
namespace {

// As in "a/1, b/2 and 3 more".
std::string some_of(std::span<const std::string> names) {
  constexpr std::size_t kShown = 8;
  return fmt::format("{}{}", fmt::join(names.first(std::min(names.size(), kShown)), ", "),
                     names.size() > kShown ? fmt::format(" and {} more", names.size() - kShown) : "");
}

class PopperReader {
 public:
  PopperReader(const Problem& problem, Bias& bias, const SourceTerm& source)
      : problem_(problem),
        bias_(bias),
        start_(source.place),
        statements_(asp::read_statements(source.term[0].name(), start_.file, terms_)) {}

  void read() {
    for (const asp::Statement& statement : statements_) note_predicates(statement);
    std::vector<asp::Statement> own = statements_;
    asp::Predicates later = supplied_;
    std::vector<asp::Statement> checks = asp::take_dependents(terms_, own, later);
    settle_limits(own);
    if (const std::optional<Place> broken = facts_.derive(asp::stratify(terms_, std::move(own))))
      throw InputError(*broken, "this constraint rules out every program");
    for (const TermId fact : facts_of("type", 2)) types_[terms_.term(fact)[0].name()].push_back(fact);
    for (const TermId fact : facts_of("direction", 2))
      directions_[terms_.term(fact)[0].name()].push_back(fact);
    bias_.repeats_variables = false;
    bias_.has_directions = !directions_.empty();
    bias_.is_datalog = facts_of("non_datalog", 0).empty();
    read_head();
    read_body_predicates();
    if (!facts_of("enable_recursion", 0).empty() && bias_.max_clauses > 1)
      bias_.declare(bias_.modes.emplace_back(bias_.heads.back()));
    warn_of_extensions();
    for (const asp::Predicate& declaration : understood_) {
      if (later.contains(declaration))
        asp::refuse(defined_.at(declaration), "a declaration that depends on the program");
    }
    bias_.constraints = std::make_shared<Constraints>(terms_, bias_, std::move(facts_), std::move(checks));
    warn_of_strangers();
  }

 private:
  // The facts of type/2, or those of direction/2, by the name of their predicate.
  using Signatures = std::map<std::string, std::vector<TermId>>;

  struct Limit {
    asp::Predicate predicate;
    // By the settings, which overrule the bias.
    std::optional<std::size_t> set;
    std::size_t usual;
    std::size_t most;
    std::size_t& value;
  };

  std::string indicator(const asp::Predicate& predicate) const {
    return indicator_of(terms_.term(predicate.first).name(), predicate.second);
  }

  void note_predicates(const asp::Statement& statement) {
    for (const asp::Predicate& read : asp::predicates_read_by(terms_, statement.body))
      read_.emplace(read, statement.place);
    for (const asp::Predicate& head : asp::predicates_of(terms_, statement.head)) {
      if (supplied_.contains(head))
        asp::refuse(statement.place, "a rule for Popper's own " + indicator(head));
      defined_.emplace(head, statement.place);
    }
  }

  std::vector<TermId> facts_of(const char* name, std::size_t arity) {
    return facts_.of(*understood_.insert({terms_.atom(name), arity}).first);
  }

  // Of the statement that is this fact, or else of the first for its predicate.
  Place place_of(TermId fact) const {
    const auto own = std::ranges::find(statements_, std::optional(fact), &asp::Statement::head);
    return own != statements_.end() ? own->place : defined_.at(asp::predicate_of(terms_, fact));
  }

  void read_limit(const Limit& limit, const asp::Facts& draft) {
    const std::vector<TermId> facts = draft.of(limit.predicate);
    const bool is_named = !limit.set && !facts.empty() && defined_.contains(limit.predicate);
    const Place place = is_named ? place_of(facts.back()) : start_;
    limit.value =
        is_named ? count_in(terms_.term(facts.back())[0], place, 1) : limit.set.value_or(limit.usual);
    if (limit.value > limit.most)
      throw_at(place, "{} may be at most {}", terms_.term(limit.predicate.first).text(), limit.most);
  }

  // The statements may both derive limits and read them. So a draft of their model gives the values, and
  // facts of those then take the place of the statements that derive them.
  void settle_limits(std::vector<asp::Statement>& statements) {
    constexpr std::size_t kMostGoals = 1000;
    const Settings& settings = problem_.settings;
    const std::array limits{
        Limit{{terms_.atom("max_vars"), 1}, settings.max_vars, 6, Literal::kMaxVariables, bias_.max_vars},
        Limit{{terms_.atom("max_body"), 1}, settings.max_body, 10, kMostGoals, bias_.max_body},
        Limit{{terms_.atom("max_clauses"), 1}, settings.max_clauses, 2, kMostGoals, bias_.max_clauses}};
    const auto fix = [&](const Limit& limit, std::size_t value, asp::Facts& facts) {
      std::erase_if(statements, [&](const asp::Statement& statement) {
        return asp::predicates_of(terms_, statement.head) == asp::Predicates{limit.predicate};
      });
      facts.add(terms_.compound(limit.predicate.first, std::array{terms_.add(count_term(value))}));
    };
    asp::Facts draft(terms_);
    for (const Limit& limit : limits) {
      understood_.insert(limit.predicate);
      if (limit.set || !defined_.contains(limit.predicate))
        fix(limit, limit.set.value_or(limit.usual), draft);
    }
    draft.derive(asp::stratify(
        terms_, filtered(statements, [](const asp::Statement& one) { return one.head.has_value(); })));
    for (const Limit& limit : limits) read_limit(limit, draft);
    if (settings.max_clauses || defined_.contains(limits.back().predicate))
      bias_.named_max_clauses = bias_.max_clauses;
    // As in Popper, whatever the bias says.
    if (draft.of({terms_.atom("enable_recursion"), 0}).empty()) bias_.max_clauses = 1;
    for (const Limit& limit : limits) fix(limit, limit.value, facts_);
  }

  // One part may lack the comma that makes it a tuple.
  TermIds parts_of(TermId fact) const {
    const TermId tuple = terms_.arguments(fact).back();
    const std::span<const TermId> parts = terms_.arguments(tuple);
    return terms_.term(tuple).is("", parts.size()) ? TermIds(parts.begin(), parts.end()) : TermIds{tuple};
  }

  // As in Popper, all predicates have one or none has. Just one fact must fit.
  TermId signature_of(const Mode& mode, const Signatures& signatures, std::string_view kind) const {
    const std::string name = fmt::format("{}/{}", mode.callee.name, mode.arity());
    const auto named = signatures.find(mode.callee.name);
    if (named == signatures.end())
      throw_at(mode.place,
               "{0} has no {1}, or its name is misspelt there; as in Popper, all predicates "
               "need a {1} if one has",
               name, kind);
    const std::vector<TermId> fitting =
        filtered(named->second, [&](TermId fact) { return parts_of(fact).size() == mode.arity(); });
    if (fitting.empty()) throw_at(place_of(named->second.front()), "this {} does not fit {}", kind, name);
    if (fitting.size() > 1) throw_at(place_of(fitting[1]), "{} may have only one {}", name, kind);
    return fitting.front();
  }

  void give_directions(Mode& mode) const {
    const TermId fact = signature_of(mode, directions_, "direction");
    for (Slot& slot : mode.slots) {
      const Term& direction = terms_.term(parts_of(fact)[slot.number]);
      if (!direction.is("in", 0) && !direction.is("out", 0))
        throw InputError(place_of(fact), "expected in or out, found " + direction.text());
      if (direction.is("out", 0)) continue;
      slot.kind = Slot::Kind::Input;
      mode.callee.inputs |= mask_of(slot.number);
    }
  }

  // `fact` declares it. What constant/2 alone declares has its type from there, and needs no direction.
  Mode mode_for(Callee callee, std::size_t arity, TermId fact) {
    const bool is_constant = terms_.term(fact).is("constant", 2);
    const bool is_head = callee.kind == Callee::Kind::Target;
    const bool is_directed = is_head ? bias_.has_directions : directions_.contains(callee.name);
    const Term goal = callee.kind == Callee::Kind::Constant
                          ? Term::compound("=", {variable_at(0), Term::parse(callee.name, Dialect::Swi)})
                          : most_general_goal(callee.name, arity);
    callee.is_impure = !is_directed && callee.kind == Callee::Kind::Rules && !graph_.is_pure(goal);
    Mode mode{
        .place = place_of(fact), .literals = {goal}, .is_recursive = is_head, .callee = std::move(callee)};
    if (bias_.has_directions && !is_directed && !is_constant)
      pass_over(mode.place,
                "{}/{} has no direction, or its name is misspelt there, so all its arguments count as out",
                mode.callee.name, arity);
    for (std::size_t at = 0; at < arity; ++at)
      mode.slots.push_back({variable_at(at).name(), Slot::Kind::Either});
    mode.number_variables(terms_);
    if (is_constant && !types_.contains(mode.callee.name)) {
      mode.slots.front().types = {terms_.arguments(fact).back()};
    } else if (!types_.empty()) {
      const TermIds types = parts_of(signature_of(mode, types_, "type"));
      for (Slot& slot : mode.slots) slot.types = {types[slot.number]};
    }
    if (is_directed) give_directions(mode);
    return mode;
  }

  CallGraph::Predicate named_by(TermId fact) const {
    const Term& term = terms_.term(fact);
    if (term[0].kind() != Term::Kind::Atom || term[1].as_integer().value_or(-1) < 0)
      throw InputError(place_of(fact), "expected a name and an arity, found " + term.text());
    return {term[0].name(), static_cast<std::size_t>(term[1].as_integer().value_or(0))};
  }

  void read_head() {
    const std::vector<TermId> heads = facts_of("head_pred", 2);
    if (heads.empty()) throw InputError(start_, "this bias has no head_pred/2");
    if (heads.size() > 1) throw InputError(place_of(heads[1]), "a bias may have only one head_pred/2");
    const auto [name, arity] = *named_.insert(named_by(heads.front())).first;
    const Place place = place_of(heads.front());
    const Term target = problem_.data.target.head.value_or(Term::atom("model"));
    if (!target.is(name, arity))
      throw_at(place, "this is {}/{}, but the examples are of the form {}", name, arity, target.text());
    if (!RuleSet::can_define(problem_.data.target))
      throw InputError(place, "with a bias, the examples must be of two classes");
    if (arity > std::min(bias_.max_vars, Literal::kMaxArity))
      throw_at(place, "the head may have at most max_vars arguments, and at most {}", Literal::kMaxArity);
    const Mode& head = bias_.heads.emplace_back(mode_for({name, Callee::Kind::Target}, arity, heads.front()));
    bias_.keys = arity;
    bias_.start.head = head.goals.front();
    append(bias_.start.types, transformed(head.slots, &Slot::type));
  }

  void read_body_predicates() {
    std::vector<std::string> undefined;
    const auto add = [&](const CallGraph::Predicate& predicate, TermId fact) {
      const auto& [name, arity] = predicate;
      if (!named_.insert(predicate).second || arity == 0 || arity > bias_.max_vars) return;
      if (arity > Literal::kMaxArity || named_.size() >= Literal::kMaxModes)
        throw_at(place_of(fact), "there may be at most {} predicates, of at most {} arguments",
                 Literal::kMaxModes - 2, Literal::kMaxArity);
      const PredicateSummary* const summary = graph_.summary_of(predicate);
      Callee callee{name, Callee::Kind::Constant};
      if (problem_.engine.is_defined(name, arity)) {
        callee.kind = summary != nullptr && summary->rules == 0 ? Callee::Kind::Table : Callee::Kind::Rules;
        callee.facts = summary != nullptr ? summary->facts : 0;
      } else if (!terms_.term(fact).is("constant", 2)) {
        return undefined.push_back(fmt::format("{}/{}", name, arity));
      }
      bias_.declare(bias_.modes.emplace_back(mode_for(std::move(callee), arity, fact)));
    };
    for (const TermId fact : facts_of("body_pred", 2)) add(named_by(fact), fact);
    for (const TermId fact : facts_of("constant", 2)) {
      // Most biases say by rules of their own what a constant means.
      if (read_.contains({terms_.atom("constant"), 2})) break;
      // Its double quotes mean what the data's do.
      add({Term::parse(terms_.term(fact)[0].text(), problem_.engine.dialect()).text(), 1}, fact);
    }
    if (!undefined.empty())
      warn_at(problem_.warn, start_, "the data does not define {}, so no rule has them", some_of(undefined));
    if (bias_.modes.empty())
      throw InputError(start_, "no rule can be made: no body_pred/2 names a predicate of the data");
  }

  template <typename... Values>
  void pass_over(const Place& place, fmt::format_string<Values...> why, Values&&... values) {
    bias_.is_honoured = false;
    warn_at(problem_.warn, place, why, std::forward<Values>(values)...);
  }

  // These widen the language in Popper or in a fork of it, even where the bias's own rules read them too.
  void warn_of_extensions() {
    for (const TermId fact : facts_of("enable_pi", 0))
      pass_over(place_of(fact), "this search has no predicate invention, which enable_pi asks for; {}",
                asp::kUsePopper);
    for (const asp::Predicate& extension : predicates_named(
             terms_, {"enable_nepi/0 neg_bk/1 magic_value_type/1 magic_value/2 numerical_pred/2"})) {
      if (const std::vector<TermId> facts = facts_.of(*understood_.insert(extension).first); !facts.empty())
        pass_over(place_of(facts.front()),
                  "{} is not used here, so the search lacks the rules that it allows", indicator(extension));
    }
  }

  // What is unknown may belong to a fork of Popper, and change the language there.
  void warn_of_strangers() {
    // Popper 5 always allows singletons.
    understood_.merge(predicates_named(terms_, {kOfBans, "allow_singletons/0"}));
    const asp::Predicates lacking = predicates_named(terms_, {kOnlyInPopper});
    for (const auto& [name, place] : read_) {
      if (defined_.contains(name) || supplied_.contains(name) || understood_.contains(name)) continue;
      if (lacking.contains(name)) asp::refuse(place, "Popper's own " + indicator(name));
      pass_over(place, "{} is not known here, and is taken for false", indicator(name));
    }
    for (const auto& [name, place] : defined_) {
      if (!read_.contains(name) && !understood_.contains(name))
        pass_over(place, "{} is not used here; {}", indicator(name), asp::kUsePopper);
    }
  }

  const Problem& problem_;
  TermTable& terms_ = problem_.terms;
  CallGraph graph_{problem_.engine};
  Bias& bias_;
  Place start_;
  std::vector<asp::Statement> statements_;
  // By Popper's generator.
  asp::Predicates supplied_ = predicates_named(terms_, {kOfLimits, kOfVariables, kOfLiterals});
  asp::Facts facts_{terms_};
  Signatures types_;
  Signatures directions_;
  CallGraph::Predicates named_;
  // With the first statement that does so.
  std::map<asp::Predicate, Place> read_;
  std::map<asp::Predicate, Place> defined_;
  // The declarations that have been asked for.
  asp::Predicates understood_;
};

}  // namespace

void read_popper_bias(const Problem& problem, Bias& bias) {
  const SourceTerm source = problem.settings.named("popper_bias", 1).back();
  if (source.term[0].is("unread", 0))
    throw InputError(source.place, "rules cannot be learnt without this bias");
  PopperReader(problem, bias, source).read();
}

}  // namespace hotpack::learn
