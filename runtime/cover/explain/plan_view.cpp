#include "runtime/cover/explain/plan_view.hpp"

#include <fmt/format.h>

#include "runtime/cover/explain/parts_view.hpp"

namespace hotpack::runtime {
namespace {

std::string list_moves(const joins::Join& join, std::span<const joins::Move> moves,
                       const wam::Database& database) {
  std::vector<std::string> names{"the examples"};
  for (const joins::Goal& goal : std::span(join.goals).subspan(1))
    names.push_back(text_of_goal(goal.term, database));
  std::string text;
  for (const auto& [kind, nodes, variables] : moves) {
    std::vector<std::string> letters;
    letters.reserve(variables.size());
    for (const joins::Variable variable : variables)
      letters.push_back(variable + 1 == join.variables ? "the model" : wam::variable_letters(variable));
    if (kind == joins::Move::Kind::Eliminate) {
      text += fmt::format("  {} filters {}{}{}\n", names[nodes[0]], names[nodes[1]],
                          letters.empty() ? "" : ", by ", fmt::join(letters, " and "));
    } else if (kind == joins::Move::Kind::Merge) {
      names.push_back(
          fmt::format("merged{}({})", names.size() - join.goals.size() + 1, fmt::join(letters, ", ")));
      text += fmt::format("  {} and {} become {}\n", names[nodes[0]], names[nodes[1]], names.back());
    } else {
      std::vector<std::string> order;
      for (const std::size_t node : nodes) order.push_back(names[node]);
      text += fmt::format("  lanes search {}\n", fmt::join(order, ", then "));
    }
  }
  return text;
}

std::string describe(const PlanChooser::Report& report, const wam::Database& database) {
  if (report.gave_way != nullptr) return fmt::format("  gives way to a pack: {}\n", report.gave_way);
  if (report.join != nullptr) return list_moves(*report.join, report.moves, database);
  return report.obstacle.is_none() ? "  runs in a pack, since it is a program\n"
                                   : fmt::format("  runs in a pack, since {} cannot be joined\n",
                                                 text_of_goal(report.obstacle, database));
}

std::string describe(const PlanChooser::Choice& choice) {
  constexpr double kPerMicrosecond = 1000;
  std::string verdict = fmt::format("{}: {}\n", choice.takes_joins ? "joins" : "one pack", choice.reason);
  if (choice.costs.join == 0) return verdict;
  return verdict + fmt::format("estimated microseconds: {:.0f} as a pack, {:.0f} as joins\n",
                               choice.costs.pack / kPerMicrosecond, choice.costs.join / kPerMicrosecond);
}

std::string list_memoised(std::span<const cfjit::Query> queries, const wam::Database& database,
                          cfjit::CompilerOptions options) {
  cfjit::CallPatterns patterns;
  options.memoised = &patterns;
  const cfjit::PackPlan plan = cfjit::plan_pack(queries, database, options);
  std::set<std::string> lines;
  for (const cfjit::PlanBranch& branch : plan.branches) {
    if (branch.kind == cfjit::StepKind::MemoisedCall)
      lines.insert(
          fmt::format("remembered: {}\n", text_of_goal(plan.nodes[branch.first_member].goal, database)));
  }
  return fmt::format("{}", fmt::join(lines, ""));
}

}  // namespace

PlanView view_plan(const wam::Database& database, const Options& options, const Task& task) {
  const Parts parts = split_into_parts(database, task.queries, options.optimizations.answer_reuse);
  Answers answers(parts.queries.size(), task.answers.examples);
  const Task of_parts{parts.queries, task.examples, answers};
  Cancellation never;
  WorkerPool workers(database, options, never, {make_code_cache()});
  PlanChooser chooser(database, options, workers);
  const PlanChooser::Choice choice =
      answers.chunks > 0 ? chooser.choose(of_parts) : PlanChooser::Choice{false, "there are no examples"};
  std::string text = describe(choice);
  for (std::size_t part = 0; choice.takes_joins && part < parts.queries.size(); ++part)
    text += text_of_query(parts.queries[part], database) + '\n' +
            describe(chooser.try_join(of_parts, part, true), database);
  if (workers.memoises_rules()) text += list_memoised(parts.queries, database, compiler_options_for(options));
  return {text, chooser.lane_loops().used()};
}

}  // namespace hotpack::runtime
