#include "runtime/explain/native_view.hpp"

#include <fmt/format.h>

#include <set>

#include "cfjit/native/backend_loader.hpp"
#include "cfjit/native/native_calls.hpp"
#include "cfjit/native/units.hpp"
#include "cfjit/rules/cluster_builder.hpp"
#include "runtime/explain/pack_view.hpp"

namespace hotpack::runtime {
namespace {

using gc::Cell;

void compile_for(CodeListing& listing, cfjit::NativeBackend& backend, const cfjit::NativeSource& source) try {
  backend.compile(source, &listing.code);
} catch (const std::runtime_error& error) {
  listing.refusal = fmt::format("LLVM failed: {}", error.what());
}

class ClusterView {
 public:
  ClusterView(const wam::Database& database, bool unfolds) : database_(database), unfolds_(unfolds) {}

  std::vector<CodeListing> run(std::span<const cfjit::Query> queries) {
    for (const cfjit::Query& query : queries) {
      for (const Cell goal : query.goals) reach(goal);
      if (!query.program.empty())
        add_program(query.program, static_cast<std::size_t>(&query - queries.data()) + 1);
    }
    for (std::size_t next = 0; next < reached_.size(); ++next) {  // NOLINT(modernize-loop-convert): it grows
      const wam::Predicate& predicate = *reached_[next];
      predicate.definition->for_each_rule([&](const wam::ClauseSource& rule) { reach(rule.body); });
      add(predicate, nullptr, "");
    }
    return std::move(listings_);
  }

 private:
  // Looks inside arguments too, since those of findall/3 and its like are goals.
  void reach(Cell body) {
    for (wam::TermStack pending{body}; !pending.empty();) {
      const Cell term = pending.back();
      pending.pop_back();
      if (!term.is_callable()) continue;
      pending.insert(pending.end(), term.arguments().rbegin(), term.arguments().rend());
      const wam::Predicate* const predicate = database_.find_own(wam::functor_of(term));
      if (predicate != nullptr && predicate->procedure.rules != nullptr && met_.insert(predicate).second)
        reached_.push_back(predicate);
    }
  }

  void add_program(std::span<const wam::StoredTerm> clauses, std::size_t number) {
    const wam::Program program(database_, clauses, unfolds_);
    HashSet<Cell> listed;
    for (const wam::StoredTerm clause : clauses) {
      const auto [head, body] = wam::split_clause(clause.root);
      reach(body);
      if (listed.insert(wam::functor_of(head)).second)
        add(*program.find(wam::functor_of(head)), &program, fmt::format(" of query {}", number));
    }
  }

  void add(const wam::Predicate& predicate, const wam::Program* program, std::string_view owner) {
    cfjit::BuiltCluster built = cfjit::build_cluster(predicate, database_, program);
    CodeListing& listing = listings_.emplace_back(database_.indicator(predicate.functor).append(owner));
    listing.refusal = built.refusal;
    if (!built.refusal.empty()) return;
    std::set<std::string> inlined;
    for (const wam::Predicate* member : built.linkage.predicates) {
      if (member != &predicate) inlined.insert(database_.indicator(member->functor));
    }
    if (!inlined.empty()) listing.cluster = fmt::format("% inlines {}\n", fmt::join(inlined, ", "));
    listing.cluster += listing_of(built.cluster);
    if (!backend_) backend_ = cfjit::load_llvm_backend();
    compile_for(listing, *backend_, std::move(built.cluster));
  }

  const wam::Database& database_;
  bool unfolds_;
  std::unique_ptr<cfjit::NativeBackend> backend_;
  HashSet<const wam::Predicate*> met_;
  std::vector<const wam::Predicate*> reached_;
  std::vector<CodeListing> listings_;
};

}  // namespace

std::vector<CodeListing> list_native_units(wam::Machine& machine, const cfjit::PackPlan& plan,
                                           const cfjit::Settings& settings) {
  const std::unique_ptr<cfjit::NativeBackend> backend = cfjit::load_llvm_backend();
  cfjit::PackState state(machine, plan, settings);
  const cfjit::Units units(state);
  std::vector<CodeListing> listings;
  std::map<std::string, std::size_t> known;
  for (std::uint32_t branch = 0; branch < plan.branches.size(); ++branch) {
    const cfjit::StepKind kind = plan.branches[branch].kind;
    if (units.root_of(branch) != branch || kind == cfjit::StepKind::OpenEnd) continue;
    const cfjit::NativeSource source =
        kind == cfjit::StepKind::Call ? cfjit::NativeSource(call_shape_of(state, branch, machine.database))
                                      : units.describe(branch).shape;
    const auto [entry, is_new] = known.try_emplace(listing_of(source), listings.size());
    if (is_new) compile_for(listings.emplace_back(), *backend, source);
    listings[entry->second].name += (is_new ? "" : ", ") + PackView::name_of(branch);
  }
  if (plan.calls > 0)
    compile_for(listings.emplace_back("the entry of each call"), *backend, cfjit::CallEntry());
  return listings;
}

std::vector<CodeListing> list_clusters(const wam::Database& database, std::span<const cfjit::Query> queries,
                                       const cfjit::Settings& settings) {
  return ClusterView(database, settings.unfolding).run(queries);
}

}  // namespace hotpack::runtime
