#include "runtime/cover/explain/native_view.hpp"

#include <fmt/format.h>

#include <set>

#include "cfjit/clusters/cluster_builder.hpp"
#include "cfjit/shapes/call_shapes.hpp"
#include "cfjit/shapes/units.hpp"
#include "runtime/cover/explain/pack_view.hpp"

namespace hotpack::runtime {
namespace {

using gc::Cell;

class ClusterView {
 public:
  ClusterView(const wam::Database& database, bool unfolds) : database_(database), unfolds_(unfolds) {}

  std::vector<NativeItem> run(std::span<const cfjit::Query> queries) {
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
    return std::move(items_);
  }

 private:
  // Looks inside arguments too, since those of findall/3 and its like are goals.
  void reach(Cell body) {
    for (wam::TermStack pending{body}; !pending.empty();) {
      const Cell term = pending.back();
      pending.pop_back();
      if (!term.is_callable()) continue;
      pending.insert(pending.end(), term.arguments().rbegin(), term.arguments().rend());
      const wam::Predicate* const predicate = database_.find_defined_by_user(wam::functor_of(term));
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
    NativeItem& item = items_.emplace_back(database_.indicator(predicate.functor).append(owner));
    item.remark = built.refusal;
    if (!built.refusal.empty()) return;
    std::set<std::string> inlined;
    for (const wam::Predicate* member : built.linkage.predicates) {
      if (member != &predicate) inlined.insert(database_.indicator(member->functor));
    }
    if (!inlined.empty()) item.remark = fmt::format("% inlines {}\n", fmt::join(inlined, ", "));
    item.source = std::move(built.cluster);
  }

  const wam::Database& database_;
  bool unfolds_;
  HashSet<const wam::Predicate*> met_;
  std::vector<const wam::Predicate*> reached_;
  std::vector<NativeItem> items_;
};

}  // namespace

std::vector<NativeItem> find_shapes(wam::Machine& machine, const cfjit::PackPlan& plan,
                                    const cfjit::CompilerOptions& compiler_options) {
  cfjit::PackCopy copy(machine, plan, compiler_options);
  const cfjit::Units units(copy);
  std::vector<NativeItem> items;
  std::map<std::string, std::size_t> known;
  for (std::uint32_t branch = 0; branch < plan.branches.size(); ++branch) {
    const cfjit::StepKind kind = plan.branches[branch].kind;
    if (units.root_of(branch) != branch || kind == cfjit::StepKind::OpenEnd) continue;
    const cfjit::NativeSource source =
        kind == cfjit::StepKind::GoalCall ? cfjit::NativeSource(call_shape_of(copy, branch, machine.database))
                                          : units.describe(branch).shape;
    const auto [entry, is_new] = known.try_emplace(listing_of(source), items.size());
    if (is_new) items.push_back({"", source});
    items[entry->second].name += (is_new ? "" : ", ") + PackView::name_of(branch);
  }
  if (plan.calls > 0) items.push_back({"the entry of each call", cfjit::CallEntry()});
  return items;
}

std::vector<NativeItem> find_clusters(const wam::Database& database, std::span<const cfjit::Query> queries,
                                      const cfjit::CompilerOptions& compiler_options) {
  return ClusterView(database, compiler_options.unfolding).run(queries);
}

}  // namespace hotpack::runtime
