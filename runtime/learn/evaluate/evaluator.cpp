#include "runtime/learn/evaluate/evaluator.hpp"

namespace hotpack::learn {
namespace {

// The query with the wide goal's variables named by their columns, so that it is the same for them all.
Term query_of_rows(const Term& head, std::vector<Term> goals, Term& wide) {
  Substitution names;
  for (const Term& key : head.variables()) names.bind(key.name(), key);
  std::vector<Term> arguments;
  arguments.reserve(wide.arity());
  for (const Term& argument : wide.arguments()) {
    const Term column = Term::variable(fmt::format("_Column{}", arguments.size()));
    if (argument.is_variable() && !is_anonymous(argument)) names.bind(argument.name(), column);
    arguments.push_back(is_anonymous(argument) ? column : names.apply(argument));
  }
  const Term renamed = Term::compound(wide.name(), std::move(arguments));
  for (Term& goal : goals) goal = goal == wide ? renamed : names.apply(goal);
  wide = renamed;
  return Term::clause(head, goals);
}

}  // namespace

void UndecidedTally::add(ExampleNumber example, std::string_view reason, std::string_view query) {
  if (count++ == 0) first = fmt::format("on example {}, {}, for {}", example, reason, query);
}

void UndecidedTally::report(const Warn& warn, bool are_tests_of_trees) const {
  if (count > 0)
    warn(fmt::format("warning: {} undecided answer{} {}; the first is {}", count, count == 1 ? "" : "s",
                     are_tests_of_trees ? "took the no-branch" : "counted as not covered", first));
}

CoverOptions Evaluator::watched(CoverOptions options) const {
  if (most_inferences_ != 0) options.max_inferences = most_inferences_;
  if (!watch_) return options;
  watch_();
  options.on_progress = [this](double /*of_batch*/) { watch_(); };
  return options;
}

Coverage Evaluator::cover(std::span<const Clause> candidates, const ExampleList& examples,
                          CoverOptions options) {
  options = watched(std::move(options));
  Coverage coverage = run(candidates, examples, options);
  if (options.stop_after == 0)
    tally(coverage, [&](std::size_t at) { return query_of(terms, candidates[at]); });
  return coverage;
}

Coverage Evaluator::ask(std::span<const Term> queries, const ExampleList& examples, CoverOptions options) {
  return run(queries, examples, watched(std::move(options)));
}

Values Evaluator::values(std::span<const Term> queries, const ExampleList& examples) {
  const CoverOptions options = watched({});
  Values found = run(queries, examples, ValueOptions{options.on_progress, options.max_inferences});
  tally(found, [&](std::size_t at) { return queries[at]; });
  return found;
}

std::vector<std::vector<double>> Evaluator::columns(const std::optional<Term>& head,
                                                    std::span<const Ensemble::Test> tests,
                                                    const ExampleList& examples) {
  constexpr std::size_t kRowsAtOnce = 128;
  std::vector<std::vector<double>> all(tests.size());
  for_each(all.size(), [&](std::size_t test) { all[test].assign(examples.size(), NAN); });
  std::vector<Term> of_numbers;
  std::vector<Term> of_truths;
  std::vector<double*> numbers;
  std::vector<double*> truths;
  for (std::size_t at = 0; const Ensemble::Test& test : tests) {
    (test.value ? numbers : truths).push_back(all[at++].data());
    test.value ? of_numbers.push_back(value_query(head, test.goals, *test.value))
               : of_truths.push_back(query_of(head, test.goals));
  }
  if (!truths.empty()) {
    const Coverage coverage = ask(of_truths, examples);
    tally(coverage, [&](std::size_t at) { return of_truths[at]; });
    for (std::size_t at = 0; at < truths.size(); ++at)
      for_each_bit(coverage.bits(at), [&](std::size_t place) { truths[at][place] = 1; });
  }
  if (numbers.empty()) return all;
  const Values found = values(of_numbers, examples);
  for_each((examples.size() + kRowsAtOnce - 1) / kRowsAtOnce, [&](std::size_t block) {
    const std::size_t first = block * kRowsAtOnce;
    const std::size_t count = std::min(kRowsAtOnce, examples.size() - first);
    std::vector<double> rows(count * numbers.size());
    found.copy_numbers(rows, first);
    for (std::size_t at = 0; at < numbers.size(); ++at) {
      for (std::size_t row = 0; row < count; ++row)
        numbers[at][first + row] = rows[(row * numbers.size()) + at];
    }
  });
  return all;
}

Evaluator::Sample Evaluator::sample(const Sampling& request, TermTable& table) {
  std::optional<Sample> of_wide = sample_wide_table(request, table);
  return of_wide ? std::move(*of_wide) : run(request, table);
}

// A call of a wide table takes time for all its columns, so its rows are fetched once for many of them. Empty
// unless the pattern is an argument of a wide goal or head, whose rows are few enough to keep.
std::optional<Evaluator::Sample> Evaluator::sample_wide_table(const Sampling& request, TermTable& table) {
  constexpr std::size_t kNarrow = 16;
  constexpr std::size_t kColumnsAtOnce = 128;
  constexpr std::size_t kMostRows = 10'000;
  const Term& variable = request.pattern;
  if (!variable.is_variable() || !request.query.is(":-", 2)) return std::nullopt;
  std::vector<Term> goals = request.query[1].conjuncts();
  const auto has_column = [&](const Term& goal) {
    return goal.arity() > kNarrow && contains(goal.arguments(), variable);
  };
  const auto found = std::ranges::find_if(goals, has_column);
  Term wide = found != goals.end() ? *found : request.query[0];
  if (!has_column(wide)) return std::nullopt;

  const std::size_t place = index_of(wide.arguments(), variable);
  const bool wants_numbers = std::erase(goals, Term::compound("number", {variable})) > 0;
  const Term query = query_of_rows(request.query[0], std::move(goals), wide);
  const auto rest = wide.arguments().subspan(place - (place % kColumnsAtOnce));
  const Term row = Term::compound("row", first_of(std::vector(rest.begin(), rest.end()), kColumnsAtOnce));
  if (const Term asked = Term::compound("-", {row, query});
      asked != wide_.request || request.examples != wide_.examples) {
    WideRows fetched{asked, request.examples};
    fetched.rows = run({row, query, request.examples, kMostRows, kMostRows}, fetched.table);
    wide_ = std::move(fetched);
  }
  if (wide_.rows.solutions >= kMostRows) return std::nullopt;

  Sample sample{{}, wide_.rows.solutions};
  HashSet<TermId> seen;
  for (const TermIds& rows : wide_.rows.values) {
    TermIds& values = sample.values.emplace_back();
    seen.clear();
    for (const TermId one : first_of(rows, request.limit)) {
      const TermId id = wide_.table.arguments(one)[place % kColumnsAtOnce];
      const Term& value = wide_.table.term(id);
      if ((!wants_numbers || value.is_number()) && seen.insert(id).second) values.push_back(table.add(value));
    }
  }
  return sample;
}

}  // namespace hotpack::learn
