#include "runtime/cover/explain/fold_view.hpp"

#include <fmt/format.h>

#include "runtime/base/collections/ranges.hpp"
#include "runtime/cover/batches/evaluator.hpp"

namespace hotpack::runtime {
namespace {

Options on_one_thread(Options options) {
  options.threads = 1;
  return options;
}

std::string name_of_slot(Cell slot) {
  if (slots::is_input(slot)) return fmt::format("In{}", slot.slot_number() + 1);
  if (slots::is_local(slot)) return fmt::format("_{}", slot.slot_number() - slots::kFirstLocal + 1);
  return fmt::format("Column{}", FoldColumn::in(slot).of + 1);
}

}  // namespace

FoldView::FoldView(wam::Database& database, const Options& options, const Task& task,
                   ValuePlan::Purpose purpose, wam::Purity& plain)
    : database_(database),
      workers_(database, on_one_thread(options), cancellation_, {make_code_cache()}),
      context_(database, options, workers_, plain),
      plan_(task.queries, purpose, task.answers.examples->size(), context_) {
  if (plan_.folds.empty()) return;
  cfjit::CompilerOptions counting = workers_.compiler_options();
  counting.count_entries = true;
  workers_.start_batch(nullptr);
  plan_.finish(counting);
  plan_.plain.clear();
  ValueTable table(plan_.taken.size(), task.answers.examples);
  ValueRun(
      plan_, context_, task.examples, [&](const Task& part) { workers_.run_packed(part); }, nullptr)
      .fill(table);
}

std::vector<std::size_t> FoldView::queries_of(std::size_t fold) const {
  std::vector<std::size_t> queries;
  if (plan_.folds[fold].is_direct)
    queries = transformed(plan_.folds[fold].fold.outputs, &FormulaOutput::column);
  for (const ValuePlan::HostedCall& call : plan_.calls) {
    if (call.fold == fold) queries.push_back(call.query);
  }
  return transformed(sorted_distinct(queries), [&](std::size_t query) { return plan_.taken[query]; });
}

std::string FoldView::text_of(Cell term) const {
  return database_.text(term, {.spacious = true, .variable_name = [](Cell cell) {
                                 return cell.is_slot() ? name_of_slot(cell) : "";
                               }});
}

std::string FoldView::source_text(const Fold& fold) const {
  const Source& source = fold.source;
  const std::string order =
      source.columns.time ? fmt::format(", in order of Column{}", *source.columns.time + 1) : "";
  if (source.table == nullptr)
    return source.columns.time ? "the solutions of " + text_of(source.goals) + order : "one for each example";
  std::string text = database_.indicator(source.functor);
  for (std::size_t key = 0; key < source.key_inputs.size(); ++key)
    text += fmt::format(" {} Column{} = In{}", key == 0 ? "where" : "and", source.columns.keys[key] + 1,
                        source.key_inputs[key] + 1);
  return text + order;
}

std::string FoldView::window_text(const Fold& fold, const Fold::Window& window) const {
  std::vector<std::string> bounds;
  const auto add = [&](std::span<const std::uint32_t> cuts, const char* if_after, const char* if_before) {
    for (const std::uint32_t cut : cuts)
      bounds.push_back((fold.cuts[cut].is_after ? if_after : if_before) + text_of(fold.cuts[cut].expression));
  };
  add(window.after, "> ", ">= ");
  add(window.before, "=< ", "< ");
  return bounds.empty() ? "all rows" : fmt::format("{}", fmt::join(bounds, " and "));
}

std::string FoldView::describe(std::size_t number) const {
  const Fold& fold = plan_.folds[number].fold;
  const auto queries = transformed(queries_of(number), [](std::size_t query) { return query + 1; });
  std::string text = fmt::format("queries: {}\nrows: {}\n", fmt::join(queries, ", "), source_text(fold));
  for (const Fold::Window& window : fold.windows)
    text += fmt::format("window: {}\n", window_text(fold, window));
  const std::span<const Cell> conditions = fold.links ? fold.links->conditions() : std::span<const Cell>();
  for (std::size_t at = 0; at < conditions.size(); ++at)
    text += fmt::format("decided once: '$holds'(class of A, {}) :- {}\n", at,
                        database_.text(conditions[at].argument(1), {.spacious = true}));
  return text;
}

}  // namespace hotpack::runtime
