#include "runtime/read/queries/query_set.hpp"

#include <iterator>
#include <sstream>

#include "wam/code/body.hpp"
#include "wam/program/program.hpp"
#include "wam/store/goal_resolver.hpp"

namespace hotpack::runtime {

namespace {

// Whether a goal of the body, or an argument of one that calls its arguments, has this functor.
bool calls(const wam::Database& database, Cell body, Cell functor) {
  if (body.has_functor(wam::functors::kNot)) body = body.argument(0);
  if (wam::control_of(body) == wam::Control::Goal &&
      std::ranges::none_of(body.arguments(), &Cell::is_callable))
    return wam::functor_of(body) == functor;
  // Each with the number of arguments that a caller adds.
  for (absl::InlinedVector<std::pair<Cell, std::size_t>, 8> pending{{body, 0}}; !pending.empty();) {
    const auto [goal, extra] = pending.back();
    pending.pop_back();
    if (!goal.is_callable()) continue;
    const std::span<Cell> arguments = goal.arguments();
    if (wam::has_subgoals(wam::control_of(goal))) {
      for (const Cell subgoal : arguments) pending.emplace_back(subgoal, 0);
      continue;
    }
    if (Cell::functor(wam::functor_of(goal).name(), arguments.size() + extra) == functor) return true;
    const wam::Predicate* const predicate =
        std::ranges::any_of(arguments, &Cell::is_callable) ? database.find(wam::functor_of(goal)) : nullptr;
    if (predicate == nullptr) continue;
    for (const auto [position, added] : predicate->behaviour().goal_arguments)
      pending.emplace_back(arguments[position], added);
  }
  return false;
}

// Only a table that has the name of a built-in changes it.
Cell resolved(const wam::Database& database, Cell body, wam::Arena& arena) {
  if (!database.modules().needs_resolving(wam::atoms::kUser)) return body;
  return wam::StoredGoalResolver(database, arena).resolve_body(wam::atoms::kUser, body);
}

std::string_view list_names(wam::Arena& arena, std::span<const std::string> names) {
  std::size_t size = 0;
  for (const std::string& name : names) size += name.size() + 1;
  char* const start = reinterpret_cast<char*>(arena.allocate((size + sizeof(Cell) - 1) / sizeof(Cell)));
  char* out = start;
  for (const std::string& name : names) {
    for (const char letter : name) *out++ = letter;
    *out++ = ' ';
  }
  return {start, size};
}

}  // namespace

void QuerySet::add_program(wam::StoredTerm term, std::span<const std::string> names) {
  std::vector<wam::StoredTerm> clauses;
  Cell rest = term.root.argument(0);
  for (; rest.is_list(); rest = rest.argument(1)) clauses.push_back({rest.argument(0), term.variables});
  if (clauses.empty() || rest != wam::atoms::kNil) throw wam::ClauseError("expected program([Clause, ...])");
  for (const wam::StoredTerm clause : clauses) {
    wam::check_program_clause(database_, clause.root);
    if (clause.root.has_functor(wam::functors::kRule))
      clause.root.arguments()[1] = resolved(database_, clause.root.argument(1), arena_);
  }
  set(queries_.size(), {}, wam::atoms::kTrue, names);
  queries_.back().program = arena_.copy(clauses);
}

void QuerySet::open(std::size_t query) {
  if (!queries_[query].program.empty() && queries_[query].head.is_none())
    throw wam::ClauseError("a program has no end to leave open");
  queries_[query].open = true;
}

void QuerySet::add(wam::StoredTerm term, std::span<const std::string> names) {
  if (term.root.has_functor(Cell::functor(wam::atoms::kProgram, 1))) return add_program(term, names);
  Cell head = term.root;
  Cell body = wam::atoms::kTrue;
  if (head.has_functor(wam::functors::kDirective))
    throw wam::ClauseError("expected a query, found a directive");
  if (head.has_functor(wam::functors::kQuery)) {
    body = std::exchange(head, Cell()).argument(0);
  } else if (head.has_functor(wam::functors::kRule)) {
    body = head.argument(1);
    head = head.argument(0);
  } else if (!head.is_callable()) {
    throw wam::ClauseError("expected a query: Head :- Body, or ?- Body");
  }
  set(queries_.size(), head, body, names);
}

void QuerySet::add_body(wam::StoredTerm term, std::span<const std::string> names) {
  if (term.root.has_functor(wam::functors::kRule) || term.root.has_functor(wam::functors::kDirective))
    throw wam::ClauseError("expected a goal or a conjunction, found a clause");
  set(queries_.size(), {}, term.root.has_functor(wam::functors::kQuery) ? term.root.argument(0) : term.root,
      names);
}

void QuerySet::extend(std::size_t source, std::size_t target, wam::StoredTerm goals,
                      std::span<const std::string> goal_names) {
  std::vector<std::string> names = variable_names(source);
  std::vector<Cell> slots;
  for (const std::string& name : goal_names) {
    const auto known = name == "_" ? names.end() : std::ranges::find(names, name);
    slots.push_back(Cell::slot(static_cast<std::size_t>(known - names.begin())));
    if (known == names.end()) names.push_back(name);
  }
  Cell body = wam::substitute(arena_, goals.root, [&](std::uint32_t number) { return slots[number]; });
  std::vector<Cell> prefix{queries_[source].body};
  while (prefix.back().has_functor(wam::functors::kAnd)) {
    const Cell conjunction = prefix.back();
    prefix.back() = conjunction.argument(0);
    prefix.push_back(conjunction.argument(1));
  }
  for (; !prefix.empty(); prefix.pop_back()) {
    if (prefix.back() != wam::atoms::kTrue)
      body = wam::make_term(arena_, wam::atoms::kComma, {prefix.back(), body});
  }
  set(target, queries_[source].head, body, names);
  open(target);
}

void QuerySet::set(std::size_t query, Cell head, Cell body, std::span<const std::string> names) {
  cfjit::Query made = cfjit::make_query(arena_, head, resolved(database_, body, arena_),
                                        static_cast<std::uint32_t>(names.size()));
  const auto calls_head = [&](Cell goal) { return calls(database_, goal, wam::functor_of(head)); };
  const bool follows = query > 0 && query == queries_.size() && queries_.back().program.empty();
  const std::size_t known = follows ? cfjit::identical_goals(made, queries_.back()) : 0;
  if (head.is_callable() && std::ranges::any_of(made.goals.subspan(known), calls_head)) {
    const Cell clause = wam::make_term(arena_, wam::atoms::kNeck, {head, made.body});
    wam::check_program_clause(database_, clause);
    made.program = arena_.copy(std::vector{wam::StoredTerm{clause, made.variables}});
  }
  const std::string_view listed = list_names(arena_, names);
  if (query == queries_.size()) {
    names_.emplace_back();
    queries_.emplace_back();
  }
  queries_[query] = made;
  names_[query] = listed;
}

void QuerySet::resize(std::size_t size) {
  queries_.resize(size);
  names_.resize(size);
}

void QuerySet::clear() {
  resize(0);
  arena_.clear();
  if (!atoms_.empty()) atoms_.clear();
}

std::vector<std::string> QuerySet::variable_names(std::size_t query) const {
  std::istringstream names{std::string(names_[query])};
  return {std::istream_iterator<std::string>(names), {}};
}

std::string QuerySet::text(std::size_t query) const {
  const std::vector<std::string> names = variable_names(query);
  const auto write = [&](Cell term) {
    return database_.text(term, {.spacious = true,
                                 .priority = wam::Operator::kMaxPriority - 1,
                                 .variable_name = [&](Cell slot) { return names[slot.slot_number()]; }});
  };
  const Cell head = queries_[query].head;
  const Cell body = queries_[query].body;
  if (head.is_none() && !queries_[query].program.empty()) {
    std::string clauses;
    for (const wam::StoredTerm clause : queries_[query].program) {
      clauses += (clauses.empty() ? "" : ", ") + write(clause.root);
    }
    return "program([" + clauses + "])";
  }
  if (head.is_none()) return "?- " + write(body);
  return body == wam::atoms::kTrue ? write(head) : write(head) + " :- " + write(body);
}

bool asks_for_value(const cfjit::Query& query) {
  const Cell head = query.program.empty() ? query.head : wam::split_clause(query.program.front().root).head;
  return head.has_functor(Cell::functor(wam::atoms::kValue, 2));
}

}  // namespace hotpack::runtime
