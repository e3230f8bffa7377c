#include "runtime/cover/explain/explain.hpp"

#include <fmt/format.h>

#include "cfjit/backend/backend_loader.hpp"
#include "runtime/base/collections/ranges.hpp"
#include "runtime/cover/batches/evaluator.hpp"
#include "runtime/cover/explain/collection_view.hpp"
#include "runtime/cover/explain/fold_view.hpp"
#include "runtime/cover/explain/native_view.hpp"
#include "runtime/cover/explain/pack_view.hpp"
#include "runtime/cover/explain/parts_view.hpp"
#include "runtime/cover/explain/plan_view.hpp"
#include "wam/emulator/listing.hpp"

namespace hotpack::runtime {
namespace {

using cfjit::CompilerOptions;
using cfjit::Scheme;

std::string section(std::string_view title, std::string_view body) {
  return fmt::format("== {}\n{}\n", title, body.empty() ? "(none)\n" : body);
}

CompilerOptions with_scheme(CompilerOptions compiler_options, Scheme scheme) {
  compiler_options.scheme = scheme;
  compiler_options.table_instructions &= scheme != Scheme::Classical;
  return compiler_options;
}

class Explainer {
 public:
  Explainer(const wam::Database& database, const Options& options, const QuerySet& queries, const Task& task,
            const Explanation& what, std::map<std::size_t, const char*> apart)
      : database_(database),
        queries_(queries),
        task_(task),
        what_(what),
        // Meta-call has no code to show, and classical code is shown in any case.
        compiler_options_(
            compiler_options_for(options.mode > Mode::Wam ? options : with_mode(options, Mode::ControlFlow))),
        apart_(std::move(apart)),
        code_(make_code_cache()),
        worker_(database, within_address_space(machine_options_for(options), 1), compiler_options_, *code_) {}

  std::string explain_pack(std::size_t first_query, std::size_t count) {
    CompilerOptions counting = compiler_options_;
    counting.count_entries = true;
    cfjit::GrowingPlan plan(database_, counting);
    plan.grow(task_.queries.subspan(first_query, count));
    const std::unique_ptr<cfjit::GrowingPack> growing = worker_.make_pack(plan);
    cfjit::Pack& pack = growing->segment(0);
    const PackView view(pack, database_);
    const std::string code = watch([&] { return view.listing(); }, pack,
                                   [&] {
                                     growing->expect_examples(task_.answers.examples->size());
                                     for (std::size_t chunk = 0; chunk < task_.answers.chunks; ++chunk)
                                       worker_.run_pack(*growing, task_, chunk, first_query);
                                   });
    std::vector<std::string> results;
    for (std::size_t query = first_query; query < first_query + count; ++query)
      results.push_back(result_of(query));
    if (what_.format == Explanation::Format::Dot) return view.dot(results);
    const cfjit::PackPlan& planned = pack.copy().plan;
    return (what_.tree ? section(fmt::format("Pack of {} queries and {} goals", count, planned.goals),
                                 view.tree(results))
                       : "") +
           (what_.wam ? section("WAM code", classical_pack(planned.queries)) : "") + code +
           native_code(planned);
  }

  std::string explain_fold(const FoldView& folds, std::size_t number) {
    cfjit::Pack& pack = folds.pack_of(number);
    const PackView view(pack, database_);
    if (what_.format == Explanation::Format::Dot) return view.dot({});
    const std::string title = fmt::format("Fold {}", number + 1);
    return (what_.tree || what_.plan
                ? section(title, folds.describe(number) + (what_.tree ? view.tree({}) : ""))
                : "") +
           (what_.control_flow ? section("Control-flow code of the fold after the run", view.listing())
                               : "") +
           native_code(pack.copy().plan);
  }

  std::string explain_query(std::size_t query) {
    if (!runs_as_clause(compiler_options_) || what_.format == Explanation::Format::Dot)
      return explain_pack(query, 1);
    const std::unique_ptr<cfjit::SoloQuery> solo = worker_.make_solo(task_.queries[query]);
    const std::string code = watch([&] { return listing(*solo, query); }, solo->compiler(),
                                   [&] { worker_.run_solo(*solo, task_, query); });
    const cfjit::SoloQuery classical(worker_.machine(), task_.queries[query],
                                     with_scheme(compiler_options_, Scheme::Classical), uncounted_);
    return (what_.tree ? section("Query", fmt::format("{}  => {}\n", queries_.text(query), result_of(query)))
                       : "") +
           (what_.wam ? section("WAM code", listing(classical, query)) : "") + code +
           native_code(cfjit::plan_pack(task_.queries.subspan(query, 1), database_, compiler_options_));
  }

  // Of the rules that the queries can reach.
  std::string explain_rules(std::span<const cfjit::Query> queries) {
    if (what_.format == Explanation::Format::Dot || (!shows_code() && !what_.shapes)) return {};
    return native_sections(find_clusters(database_, queries, compiler_options_));
  }

  std::string explain_plan(const Options& options) {
    if (what_.format == Explanation::Format::Dot || !what_.plan) return {};
    const PlanView plan = view_plan(database_, options, task_);
    std::vector<NativeItem> loops;
    loops.reserve(plan.lane_loops.size());
    for (const cfjit::LaneLoop loop : plan.lane_loops) loops.push_back({"a loop over lanes", loop});
    return section("Plan", plan.text) + native_sections(loops);
  }

  // The plan and the parts need no run of the pack, which may be what a join plan avoids.
  bool shows_pack() const {
    return what_.format == Explanation::Format::Dot || what_.tree || what_.wam || what_.control_flow ||
           what_.steps || what_.shapes || shows_code();
  }

  std::string explain_collection() {
    if (what_.format == Explanation::Format::Dot || !what_.collection) return {};
    const CompilerOptions native = with_scheme(compiler_options_, Scheme::Native);
    Worker worker(database_, within_address_space(worker_.machine().options(), 1), native, *code_);
    Answers answers(task_.queries.size(), task_.answers.examples);
    const std::string pointers = list_collection(worker, native, {task_.queries, task_.examples, answers});
    const std::string failure = code_->take_failure();
    return section("A collection", failure.empty() ? pointers : fmt::format("not shown: {}\n", failure));
  }

 private:
  static Options with_mode(Options options, Mode mode) {
    options.mode = mode;
    return options;
  }

  // Runs, and returns the control-flow code before, during and after.
  template <typename List, typename Compiler, typename Run>
  std::string watch(List list, Compiler& compiler, Run run) {
    const bool changes = compiler_options_.is_lazy();
    std::string text =
        what_.control_flow
            ? section(changes ? "Control-flow code before the run" : "Control-flow code", list())
            : "";
    std::size_t step = 0;
    if (what_.steps)
      compiler.observe([&] { text += section(fmt::format("After lazy compilation {}", ++step), list()); });
    run();
    compiler.observe({});
    if (compiler_options_.waits_for_llvm()) check_backend(*code_);
    return what_.control_flow && changes ? text + section("Control-flow code after the run", list()) : text;
  }

  std::string result_of(std::size_t query) const {
    if (apart_.contains(query))
      return fmt::format("query {} {}, and runs outside packs", query + 1, apart_.at(query));
    std::size_t covered = 0;
    for (std::size_t chunk = 0; chunk < task_.answers.chunks; ++chunk)
      covered += std::size_t(std::popcount(task_.answers.word(query, chunk)));
    const auto undecided = task_.answers.undecided.find(query);
    return fmt::format("query {} covers {}{}", query + 1, covered,
                       undecided == task_.answers.undecided.end()
                           ? ""
                           : fmt::format(", {} undecided", undecided->second.size()));
  }

  std::string listing(const cfjit::SoloQuery& solo, std::size_t query) const {
    const std::vector<std::string> names = queries_.variable_names(query);
    return wam::list_code(solo.code(), database_, {.variable = [&](Cell cell) {
                            const auto number =
                                static_cast<std::size_t>(cell.address() - solo.variables().data());
                            return number < names.size() ? names[number] : "";
                          }});
  }

  std::string classical_pack(std::span<const cfjit::Query> queries) {
    cfjit::GrowingPlan plan(database_, with_scheme(compiler_options_, Scheme::Classical));
    plan.grow(queries);
    cfjit::GrowingPack pack(worker_.machine(), plan, nullptr, uncounted_);
    return PackView(pack.segment(0), database_).listing();
  }

  bool shows_code() const { return what_.llvm_ir || what_.machine_code; }

  std::string native_code(const cfjit::PackPlan& plan) {
    return shows_code() || what_.shapes
               ? native_sections(find_shapes(worker_.machine(), plan, compiler_options_))
               : "";
  }

  std::string native_sections(const std::vector<NativeItem>& items) {
    std::string text;
    for (const auto& [name, source, remark] : items) {
      if (!source) {
        text += section("No native code for " + name, remark + '\n');
        continue;
      }
      const bool is_cluster = std::holds_alternative<cfjit::Cluster>(*source);
      if (what_.shapes || (is_cluster && what_.llvm_ir))
        text += section((is_cluster ? "Cluster of " : "Shape of ") + name, remark + listing_of(*source));
      if (shows_code() && !lacks_backend_) text += code_sections(name, *source);
    }
    return text;
  }

  std::string code_sections(const std::string& name, const cfjit::NativeSource& source) try {
    if (!backend_) backend_ = cfjit::load_llvm_backend();
    cfjit::NativeListing code;
    backend_->compile(source, &code);
    return (what_.llvm_ir ? section("LLVM IR of " + name, code.ir) : "") +
           (what_.machine_code ? section("Machine code of " + name, code.assembly) : "");
  } catch (const std::runtime_error& error) {
    lacks_backend_ = !backend_;
    return lacks_backend_
               ? section("Native code", fmt::format("not shown: {}\n", error.what()))
               : section("No native code for " + name, fmt::format("LLVM failed: {}\n", error.what()));
  }

  const wam::Database& database_;
  const QuerySet& queries_;
  const Task& task_;
  Explanation what_;
  CompilerOptions compiler_options_;
  // By query: why it is in no pack.
  std::map<std::size_t, const char*> apart_;
  cfjit::CompileStatistics uncounted_;
  std::shared_ptr<cfjit::CodeCache> code_;
  Worker worker_;
  // Loaded when code is first shown.
  std::unique_ptr<cfjit::NativeBackend> backend_;
  bool lacks_backend_ = false;
};

}  // namespace

std::string explain(wam::Database& database, const Options& options, const QuerySet& queries,
                    const Task& task, const Explanation& what, ValuePlan::Purpose purpose) {
  if (task.queries.empty()) return {};
  GoalTraits traits(database);
  Unpackable(task.queries, traits).prepare(database);
  const FoldView folds(database, options, task, purpose, traits.plain);
  wam::Arena arena;
  std::vector<cfjit::Query> forms(task.queries.begin(), task.queries.end());
  if (purpose == ValuePlan::Purpose::Values) forms = folds.plan().plain_forms(indices(forms.size()), arena);
  std::map<std::size_t, const char*> remarks;
  for (std::size_t fold = 0; fold < folds.plan().folds.size(); ++fold) {
    for (const std::size_t query : folds.queries_of(fold)) {
      forms[query] = cfjit::make_query(arena, {}, wam::atoms::kFail, 0);
      remarks[query] = "has aggregates";
    }
  }
  std::vector<std::size_t> walked;
  for (const auto& [place, walk] : folds.plan().walked) {
    const std::size_t query = folds.plan().taken[place];
    forms[query] = cfjit::make_query(arena, {}, wam::atoms::kFail, 0);
    remarks[query] = "is counted on a graph";
    walked.push_back(query + 1);
  }
  const bool are_all_folded = remarks.size() == forms.size();
  const Unpackable apart(forms, traits);
  for (const std::size_t query : apart.pure())
    remarks[query] = forms[query].program.empty() ? "is open, and can wake goals" : "is a program";
  for (const std::size_t query : apart.impure()) remarks[query] = "can reach a side effect";
  const Task packable{apart.packable(), task.examples, task.answers};
  Explainer explainer(database, options, queries, packable, what, std::move(remarks));
  std::string text;
  if (!walked.empty() && what.format == Explanation::Format::Text)
    text = section("Counted on a graph", fmt::format("queries: {}\n", fmt::join(walked, ", ")));
  for (std::size_t fold = 0; fold < folds.plan().folds.size(); ++fold)
    text += explainer.explain_fold(folds, fold);
  if (are_all_folded) return text + explainer.explain_rules(task.queries);
  if (options.packs && options.mode != Mode::Meta) {
    if (what.parts && what.format == Explanation::Format::Text && options.optimizations.answer_reuse)
      text += section("Parts", list_parts(database, packable.queries));
    text += explainer.explain_plan(options);
    if (explainer.shows_pack()) text += explainer.explain_pack(0, task.queries.size());
  } else {
    for (std::size_t query = 0; query < task.queries.size(); ++query) text += explainer.explain_query(query);
  }
  text += explainer.explain_rules(task.queries);
  return text + explainer.explain_collection();
}

}  // namespace hotpack::runtime
