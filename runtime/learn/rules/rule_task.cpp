#include "runtime/learn/rules/rule_task.hpp"

#include <absl/cleanup/cleanup.h>

#include <future>
#include <map>
#include <thread>

#include "runtime/learn/models/path.hpp"

namespace hotpack::learn {

void SearchWatch::run_in_time(const std::function<void()>& work, double grace) const {
  // The clock would overflow on a limit of centuries.
  constexpr double kMostSeconds = 1e9;
  const auto deadline = start_ + std::chrono::duration<double>(std::min(seconds_ + grace, kMostSeconds));
  std::promise<void> done;
  bool has_rung = false;
  try {
    std::thread alarm([&, ended = done.get_future()] {
      has_rung = ended.wait_until(deadline) == std::future_status::timeout;
      if (has_rung) knowledge_.cancel();
    });
    const absl::Cleanup silence = [&] {
      done.set_value();
      alarm.join();
      if (has_rung) knowledge_.resume();
    };
    work();
  } catch (const Cancelled&) {
    if (has_rung) throw OutOfTime();
    throw;
  }
}

RuleSet::Rule tidy_rule(const Term& head, std::span<const Term> goals) {
  const Term clause = Term::clause(head, goals);
  std::map<std::string, std::size_t> occurrences;
  clause.replace([&](const Term& part) {
    if (part.is_variable()) ++occurrences[part.name()];
    return std::optional<Term>();
  });
  std::map<std::string, Term> names;
  for (const Term& variable : clause.variables()) {
    if (occurrences[variable.name()] > 1) names.emplace(variable.name(), tree::variable_at(names.size()));
  }
  const Term renamed = clause.replace([&](const Term& part) -> std::optional<Term> {
    if (!part.is_variable()) return std::nullopt;
    const auto name = names.find(part.name());
    return name != names.end() ? name->second : Term::variable();
  });
  return {renamed[0], goals.empty() ? std::vector<Term>() : renamed[1].conjuncts()};
}

}  // namespace hotpack::learn
