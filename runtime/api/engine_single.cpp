// The part of Engine that answers one query at a time.
#include "runtime/api/stored_search.hpp"

namespace hotpack {
namespace {

// These are all for within the engine's call().

using AddQuery = void (runtime::QuerySet::*)(wam::StoredTerm, std::span<const std::string>);

void read_single(Engine::Impl& engine, std::string_view text, AddQuery add) {
  wam::Reader reader(wam::Source::text(std::string(text), "<query>"), engine.database.syntax());
  reader.allow_missing_last_stop();
  const std::optional<wam::StoredTerm> term = engine.single.read(reader);
  if (!term) throw InputError({"<query>"}, "expected a term, found none");
  runtime::at_term_of(reader, [&] { (engine.single.*add)(*term, reader.variable_names()); });
  if (engine.single.read(reader)) throw wam::SourceError(reader.place(), "expected only one term");
}

// It lasts until the next.
std::span<const cfjit::Query> take_single(Engine::Impl& engine, const TermSource& source, AddQuery add) {
  runtime::QuerySet& queries = engine.single;
  std::vector<std::string>& names = engine.single_names;
  queries.clear();
  if (const auto* const text = std::get_if<std::string_view>(&source)) {
    read_single(engine, *text, add);
    return queries.queries();
  }
  const auto* const tokens = std::get_if<TermTokens>(&source);
  const wam::StoredTerm term =
      tokens != nullptr ? queries.store(*tokens, nullptr) : queries.store(std::get<Term>(source), names);
  // Nothing will print it, so any names will do.
  if (names.size() < term.variables) names.resize(term.variables);
  (queries.*add)(term, std::span(names).first(term.variables));
  return queries.queries();
}

void cover_single(Engine::Impl& engine, const TermSource& query, runtime::Answers& answers,
                  const CoverOptions& options, bool takes_any) {
  const runtime::Task task{.queries = take_single(engine, query, &runtime::QuerySet::add),
                           .examples = engine.examples,
                           .answers = answers,
                           .enough = options.stop_after,
                           .takes_any = takes_any};
  const auto limited = engine.limit_inferences(options.max_inferences);
  if (!engine.evaluator->try_alone(task)) engine.cover(task, options, nullptr);
}

bool has_any(const runtime::Answers& answers) {
  if (std::ranges::any_of(answers.bits, std::identity())) return true;
  if (answers.undecided.empty()) return false;
  const Undecided& first = answers.undecided.at(0).front();
  throw Stopped(first.cause, std::string(first.reason));
}

const Term& body_of(const Term& goal) { return goal.is("?-", 1) ? goal[0] : goal; }

}  // namespace

Coverage Engine::cover_one(const TermSource& query, const std::optional<ExampleSet>& examples,
                           const CoverOptions& options) {
  return impl_->call(impl_->seconds.eval, [&] {
    impl_->prepare();
    auto answers =
        std::make_shared<runtime::Answers>(1, impl_->checked(examples ? examples->numbers_ : nullptr));
    cover_single(*impl_, query, *answers, options, false);
    return Coverage(std::move(answers));
  });
}

bool Engine::covers_any(const TermSource& query, const std::optional<ExampleSet>& examples,
                        std::uint64_t max_inferences) {
  return impl_->call(impl_->seconds.eval, [&] {
    impl_->prepare();
    runtime::Answers answers(1, impl_->checked(examples ? examples->numbers_ : nullptr));
    cover_single(*impl_, query, answers, {.stop_after = 1, .max_inferences = max_inferences}, true);
    return has_any(answers);
  });
}

bool Engine::has_solution(const TermSource& body, std::uint64_t max_inferences) {
  return impl_->call(impl_->seconds.eval, [&] {
    impl_->prepare();
    runtime::Answers answers(1, impl_->one_place);
    const auto limited = impl_->limit_inferences(max_inferences);
    impl_->evaluator->try_alone({.queries = take_single(*impl_, body, &runtime::QuerySet::add_body),
                                 .examples = impl_->examples,
                                 .answers = answers,
                                 .is_without_examples = true});
    return has_any(answers);
  });
}

std::vector<Solution> Engine::solve(const Term& goal, std::size_t limit) {
  std::vector<Term> variables = goal.variables();
  std::erase_if(variables, [](const Term& variable) { return variable.name().starts_with('_'); });
  return impl_->call(impl_->seconds.eval, [&] {
    std::vector<Solution> solutions;
    const auto keep = [&](wam::StoredTerm found) {
      Solution& solution = solutions.emplace_back();
      for (gc::Cell rest = found.root; rest.is_list(); rest = rest.argument(1)) {
        solution.push_back({variables[solution.size()].name(),
                            runtime::to_public(rest.argument(0), impl_->database.atom_table())});
      }
    };
    if (const auto end = runtime::StoredSearch(*impl_, Term::list(variables), Term::variable(), body_of(goal))
                             .run({}, limit, keep))
      throw Stopped(end->cause, end->reason);
    return solutions;
  });
}

Solutions Engine::find_all(const Term& pattern, const Term& query, std::optional<ExampleNumber> example,
                           std::size_t limit) {
  const bool has_head = !query.is("?-", 1);
  if (has_head && !example) throw Error("a query with a head needs an example");
  const bool is_rule = query.is(":-", 2);
  const Term head = is_rule ? query[0] : has_head ? query : Term::variable();
  const Term body = is_rule ? query[1] : has_head ? Term::atom("true") : query[0];
  return impl_->call(impl_->seconds.eval, [&] {
    const auto hash = [](gc::Cell stored) { return std::rotl(wam::hash_stored(stored), 32); };
    HashSet<gc::Cell, decltype(hash), decltype(&wam::same_stored)> seen(hash, wam::same_stored);
    Solutions solutions;
    const auto keep = [&](wam::StoredTerm found) {
      if (seen.insert(found.root).second)
        solutions.found.push_back(runtime::to_public(found.root, impl_->database.atom_table()));
    };
    if (const auto end = runtime::StoredSearch(*impl_, pattern, head, body).run(example, limit, keep))
      solutions.reason = end->reason;
    return solutions;
  });
}

std::size_t Engine::add_examples(const Term& pattern, const Term& goal, Label label) {
  return impl_->call(impl_->seconds.load, [&] {
    wam::Database& database = impl_->database;
    wam::Arena arena;
    std::vector<runtime::Example> found;
    const auto keep = [&](wam::StoredTerm example) {
      if (example.variables > 0)
        throw Error("an example must be ground, and " +
                    runtime::to_public(example.root, database.atom_table()).text() + " is not");
      found.push_back({.term = database.adopt(arena, example.root), .label = label});
    };
    if (const auto end =
            runtime::StoredSearch(*impl_, pattern, Term::variable(), body_of(goal)).run({}, SIZE_MAX, keep))
      throw Stopped(end->cause, end->reason);
    for (runtime::Example& example : found) example.term = database.ground_terms().intern(example.term);
    impl_->examples.add(found);
    return found.size();
  });
}

}  // namespace hotpack
