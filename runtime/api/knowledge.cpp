#include "runtime/api/knowledge.hpp"

#include "runtime/api/stored_search.hpp"
#include "wam/code/chain.hpp"

namespace hotpack::runtime {
namespace {

using learn::TermId;
using learn::TermTable;

// Turns a search's queries into the engine's, with no text or Term between. The goals that a query has in
// common with the one before are the very same cells, which the engine then looks at only once.
class QueryBuilder {
 public:
  QueryBuilder(QuerySet& queries, const TermTable& terms, TermId head, const Tree::DepthLimit& limit,
               const BoundedRules* rules)
      : queries_(queries),
        terms_(terms),
        limit_(limit),
        rules_(rules),
        head_(head != TermTable::kAnonymous ? cell_of(head) : Cell()),
        in_head_(names_.size()) {}

  void add(std::span<const TermId> goals) {
    const auto shared =
        static_cast<std::size_t>(std::ranges::mismatch(made_, goals, {}, &Goal::id).in1 - made_.begin());
    made_.resize(shared);
    cells_.resize(shared);
    names_.resize(made_.empty() ? in_head_ : made_.back().slots_after);
    variables_.resize(names_.size());
    for (const TermId goal : goals.subspan(shared)) {
      cells_.push_back(bounded_cell_of(goal));
      made_.push_back({goal, names_.size()});
    }
    wam::Arena& arena = queries_.arena();
    const Cell body = wam::chain_goals(arena, wam::atoms::kComma, cells_);
    const auto slots = static_cast<std::uint32_t>(names_.size());
    head_.is_none() ? queries_.add_body({body, slots}, names_)
                    : queries_.add({wam::make_term(arena, wam::atoms::kNeck, {head_, body}), slots}, names_);
  }

 private:
  struct Goal {
    TermId id;
    std::size_t slots_after;
  };

  Cell bounded_cell_of(TermId goal) {
    const Cell plain = cell_of(goal);
    if (limit_.predicates.empty() || !learn::needs_bound(terms_.term(goal), limit_)) return plain;
    if (const Cell rule = rules_ != nullptr ? rules_->name_for(wam::functor_of(plain)) : Cell();
        !rule.is_none())
      return wam::make_term(queries_.arena(), rule, plain.arguments());
    std::vector<std::string> none;
    return wam::make_term(
        queries_.arena(), queries_.store(Term::atom(learn::kDepthBoundCall), none).root,
        {plain, queries_.store(Term::integer(static_cast<std::int64_t>(limit_.depth)), none).root});
  }

  Cell cell_of(TermId id) {
    if (terms_.is_ground(id)) {
      const auto [known, is_new] = ground_.try_emplace(id);
      std::vector<std::string> none;
      if (is_new) known->second = queries_.store(terms_.term(id), none).root;
      return known->second;
    }
    if (terms_.is_variable(id)) {
      const auto known = id == TermTable::kAnonymous ? variables_.end() : std::ranges::find(variables_, id);
      if (known != variables_.end()) return Cell::slot(static_cast<std::size_t>(known - variables_.begin()));
      variables_.push_back(id);
      names_.push_back(terms_.term(id).name());
      return Cell::slot(names_.size() - 1);
    }
    absl::InlinedVector<Cell, 8> arguments;
    for (const TermId argument : terms_.arguments(id)) arguments.push_back(cell_of(argument));
    return wam::make_term(queries_.arena(), cell_of(terms_.name(id)), arguments);
  }

  QuerySet& queries_;
  const TermTable& terms_;
  const Tree::DepthLimit& limit_;
  // May be null.
  const BoundedRules* rules_;
  HashMap<TermId, Cell> ground_;
  // Of the last query, by slot.
  std::vector<TermId> variables_;
  std::vector<std::string> names_;
  Cell head_;
  std::size_t in_head_;
  std::vector<Goal> made_;
  std::vector<Cell> cells_;
};

// Takes solutions into a table. Most are a few atoms and small numbers, which need no Term.
class ValueReader {
 public:
  ValueReader(TermTable& terms, const wam::Database& database) : terms_(terms), database_(database) {}

  TermId id_of(Cell value) {
    if (!value.is_struct()) return id_of_part(value);
    learn::TermIds arguments;
    for (const Cell argument : value.arguments()) arguments.push_back(id_of_part(argument));
    return terms_.compound(id_of_part(wam::functor_of(value).name()), arguments);
  }

 private:
  TermId id_of_part(Cell part) {
    if (const auto known = known_.find(part); known != known_.end()) return known->second;
    const TermId id = terms_.add(to_public(part, database_.atom_table()));
    // The cell of an atom that a goal has made may be another atom's in the next search.
    if (part.is_atom() ? database_.holds(part) : !part.is_pointer()) known_[part] = id;
    return id;
  }

  TermTable& terms_;
  const wam::Database& database_;
  HashMap<Cell, TermId> known_;
};

}  // namespace

learn::Evaluator::Sample EngineForLearners::run(const Sampling& request, TermTable& table) {
  const Term head = request.query.is(":-", 2) ? request.query[0] : Term::variable();
  return state_->call(state_->seconds.eval, [&] {
    StoredSearch search(*state_, request.pattern, head,
                        learn::with_bounds(request.query, depth_limit).arguments().back());
    ValueReader reader(table, state_->database);
    Sample sample;
    // By value: how many examples had been begun when it was last met.
    HashMap<TermId, std::size_t> last_seen;
    const auto keep = [&](wam::StoredTerm found) {
      ++sample.solutions;
      if (found.variables > 0) return;
      const TermId value = reader.id_of(found.root);
      if (std::exchange(last_seen[value], sample.values.size()) != sample.values.size())
        sample.values.back().push_back(value);
    };
    for (const ExampleNumber example : request.examples) {
      if (sample.solutions >= request.enough) break;
      sample.values.emplace_back();
      search.run(example, request.limit, keep);
    }
    return sample;
  });
}

Batch EngineForLearners::batch_of(std::span<const Term> queries, const learn::ExampleList& examples) {
  Batch batch = engine_.batch();
  batch.select(examples);
  for (const Term& query : queries) batch.add(learn::with_bounds(query, depth_limit));
  return batch;
}

Coverage EngineForLearners::run(std::span<const Term> queries, const learn::ExampleList& examples,
                                const CoverOptions& options) {
  return engine_.cover(batch_of(queries, examples), options);
}

Values EngineForLearners::run(std::span<const Term> queries, const learn::ExampleList& examples,
                              const ValueOptions& options) {
  const Batch batch = batch_of(queries, examples);
  if (on_candidates_) on_candidates_(batch);
  return engine_.values(batch, options);
}

Coverage EngineForLearners::run(std::span<const learn::Clause> candidates, const learn::ExampleList& examples,
                                const CoverOptions& options) {
  const auto contents = std::make_shared<Batch::Impl>(state_);
  state_->call(state_->seconds.read, [&] {
    // Queries that are shown must still run when those rules are gone.
    if (!bounded_rules_ && !on_candidates_) bounded_rules_.emplace(*state_, depth_limit);
    if (candidates.empty()) return;
    QueryBuilder builder(contents->queries, terms, candidates.front().head, depth_limit,
                         bounded_rules_ ? &*bounded_rules_ : nullptr);
    for (const learn::Clause& candidate : candidates) builder.add(candidate.goals);
  });
  Batch batch(contents);
  batch.select(examples);
  if (on_candidates_) on_candidates_(batch);
  return engine_.cover(batch, options);
}

std::string EngineForLearners::query_text(const Term& query) {
  Batch batch = engine_.batch();
  batch.add(query);
  return batch.text(0);
}

// A mode may call a module's private predicate, as Module:Goal.
bool EngineForLearners::is_defined(std::string_view name, std::size_t arity) const {
  if (engine_.is_defined(name, arity)) return true;
  wam::AtomScope atoms(state_->database.atom_table());
  return !state_->database.modules().some_module_hiding(Cell::functor(atoms.intern(name), arity)).is_none();
}

void EngineForLearners::learn_from(const std::optional<learn::ExampleList>& named, learn::ExampleList tests) {
  if (state_->loader.test_facts().empty()) return;
  std::ranges::sort(tests);
  for (const ExampleNumber example : named ? *named : *state_->checked(nullptr)) {
    if (!std::ranges::binary_search(tests, example)) learnt_sets_.insert(state_->example(example).test_set);
  }
}

void EngineForLearners::show_test_facts(bool are_shown) {
  TestFacts& facts = state_->loader.test_facts();
  if (!facts.empty())
    state_->call(state_->seconds.load, [&] { are_shown ? facts.show() : facts.hide(learnt_sets_); });
}

const graphs::NamedGraph& EngineForLearners::graph() {
  std::unique_ptr<graphs::NamedGraph>& graph = state_->graph;
  state_->call(state_->seconds.load, [&] {
    state_->prepare();
    if (graph && graph->is_current()) return;
    graph.reset();
    graph = std::make_unique<graphs::NamedGraph>(state_->database);
  });
  if (graph->relations().empty())
    throw Error(
        "there is no graph: no file was loaded as triples, and the data has no facts of two arguments");
  return *graph;
}

void EngineForLearners::for_each(std::size_t count, const std::function<void(std::size_t)>& job) {
  double uncounted = 0;
  state_->call(uncounted, [&] {
    state_->cancellation.poll();
    state_->evaluator->for_each(count, job);
  });
}

}  // namespace hotpack::runtime
