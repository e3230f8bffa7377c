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
  QueryBuilder(QuerySet& queries, const TermTable& terms, std::optional<TermId> head,
               const Tree::DepthLimit& limit, const BoundedRules* rules)
      : queries_(queries),
        terms_(terms),
        limit_(limit),
        rules_(rules),
        head_(head ? cell_of(*head) : Cell()),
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
    if (limit_.predicates.empty() || !tree::needs_bound(terms_.term(goal), limit_)) return plain;
    if (const Cell rule = rules_ != nullptr ? rules_->name_for(wam::functor_of(plain)) : Cell();
        !rule.is_none())
      return wam::make_term(queries_.arena(), rule, plain.arguments());
    std::vector<std::string> none;
    return wam::make_term(
        queries_.arena(), queries_.store(Term::atom(tree::kDepthBoundCall), none).root,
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
    const TermId id = terms_.add_ground(to_public(part, database_.atom_table()));
    // The cell of an atom that a goal has made may be another atom's in the next search.
    if (part.is_atom() ? database_.holds(part) : !part.is_pointer()) known_[part] = id;
    return id;
  }

  TermTable& terms_;
  const wam::Database& database_;
  HashMap<Cell, TermId> known_;
};

}  // namespace

std::vector<TermId> EngineAsKnowledgeBase::find_values(const Term& pattern, const Term& query,
                                                       const learn::ExampleList& examples, std::size_t limit,
                                                       TermTable& terms) {
  const Term head = query.is(":-", 2) ? query[0] : Term::variable();
  return state_->call(state_->seconds.eval, [&] {
    StoredSearch search(*state_, pattern, head, tree::with_bounds(query, depth_limit_).arguments().back());
    ValueReader reader(terms, state_->database);
    std::vector<TermId> values;
    // By value.
    HashMap<TermId, ExampleNumber> last_seen;
    for (const ExampleNumber example : examples) {
      const auto keep = [&](wam::StoredTerm found) {
        if (found.variables > 0) return;
        const TermId value = reader.id_of(found.root);
        if (std::exchange(last_seen[value], example) != example) values.push_back(value);
      };
      search.run(example, limit, keep);
    }
    return values;
  });
}

EngineAsKnowledgeBase::Sample EngineAsKnowledgeBase::sample(const Term& pattern, const Term& query,
                                                            std::span<const ExampleNumber> examples,
                                                            std::size_t limit, std::size_t enough) {
  return state_->call(state_->seconds.eval, [&] {
    StoredSearch search(*state_, pattern, query[0], tree::with_bounds(query, depth_limit_)[1]);
    Sample sample;
    for (; !examples.empty() && sample.solutions < enough; examples = examples.subspan(1)) {
      std::vector<Term>& values = sample.values.emplace_back();
      HashSet<Cell> seen;
      search.run(examples.front(), limit, [&](wam::StoredTerm found) {
        ++sample.solutions;
        if (found.variables > 0 || (found.root.is_immediate() && !seen.insert(found.root).second)) return;
        Term value = to_public(found.root, state_->database.atom_table());
        if (found.root.is_immediate() || std::ranges::count(values, value) == 0)
          values.push_back(std::move(value));
      });
    }
    return sample;
  });
}

Coverage EngineAsKnowledgeBase::cover_with(const Queries& queries, const learn::ExampleList& examples,
                                           const CoverOptions& options) {
  Batch batch = engine_.batch();
  batch.select(examples);
  for (std::size_t at = 0; at < queries.count; ++at)
    batch.add(tree::with_bounds(queries.query_at(at), depth_limit_));
  CoverOptions limited = options;
  if (most_inferences_ != 0) limited.max_inferences = most_inferences_;
  return engine_.cover(batch, limited);
}

Coverage EngineAsKnowledgeBase::cover_candidates(const learn::QueryList& queries,
                                                 const learn::ExampleList& examples,
                                                 const CoverOptions& options) {
  const auto contents = std::make_shared<Batch::Impl>(state_);
  state_->call(state_->seconds.read, [&] {
    // Queries that are shown must still run when those rules are gone.
    if (!bounded_rules_ && !on_candidates_) bounded_rules_.emplace(*state_, depth_limit_);
    QueryBuilder builder(contents->queries, queries.terms(), queries.head(), depth_limit_,
                         bounded_rules_ ? &*bounded_rules_ : nullptr);
    for (std::size_t at = 0; at < queries.size(); ++at) builder.add(queries.goals(at));
  });
  Batch batch(contents);
  batch.select(examples);
  if (on_candidates_) on_candidates_(batch);
  return engine_.cover(batch, options);
}

std::string EngineAsKnowledgeBase::query_text(const Term& query) {
  Batch batch = engine_.batch();
  batch.add(query);
  return batch.text(0);
}

// A mode may call a module's private predicate, as Module:Goal.
bool EngineAsKnowledgeBase::is_defined(std::string_view name, std::size_t arity) const {
  if (engine_.is_defined(name, arity)) return true;
  wam::AtomScope atoms(state_->database.atom_table());
  return !state_->database.modules().some_module_hiding(Cell::functor(atoms.intern(name), arity)).is_none();
}

void EngineAsKnowledgeBase::learn_from(const std::optional<learn::ExampleList>& named,
                                       learn::ExampleList tests) {
  if (state_->loader.test_facts().empty()) return;
  std::ranges::sort(tests);
  for (const ExampleNumber example : named ? *named : *state_->checked(nullptr)) {
    if (!std::ranges::binary_search(tests, example)) learnt_sets_.insert(state_->example(example).test_set);
  }
}

void EngineAsKnowledgeBase::show_test_facts(bool are_shown) {
  TestFacts& facts = state_->loader.test_facts();
  if (!facts.empty())
    state_->call(state_->seconds.load, [&] { are_shown ? facts.show() : facts.hide(learnt_sets_); });
}

void EngineAsKnowledgeBase::for_each(std::size_t count, const std::function<void(std::size_t)>& job) {
  double uncounted = 0;
  state_->call(uncounted, [&] {
    state_->cancellation.poll();
    state_->evaluator->for_each(count, job);
  });
}

}  // namespace hotpack::runtime
