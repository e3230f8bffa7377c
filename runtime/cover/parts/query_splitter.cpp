#include "runtime/cover/parts/query_splitter.hpp"

#include "wam/code/body.hpp"
#include "wam/code/inline_tests.hpp"

namespace hotpack::runtime {
namespace {

// Whether its arguments are variables and small constants.
inline bool is_flat_goal(Cell term) {
  bool flat = term.is_struct() || term.is_atom();
  for (const Cell argument : term.arguments()) flat &= !argument.is_pointer();
  return flat;
}

std::uint32_t variables_up_to(Cell term) {
  std::uint32_t count = 0;
  for (const Cell argument : term.arguments())
    count = argument.is_slot() ? std::max(count, argument.slot_number() + 1) : count;
  return count;
}

}  // namespace

bool QuerySplitter::surely_ends(Cell goal, int depth) {
  constexpr int kMaxDepth = 8;
  if (depth > kMaxDepth) return false;
  const wam::Control control = wam::control_of(goal);
  if (control == wam::Control::And || control == wam::Control::Or) {
    return surely_ends(goal.argument(0), depth + 1) && surely_ends(goal.argument(1), depth + 1);
  }
  if (control != wam::Control::Goal) return control == wam::Control::True || control == wam::Control::Cut;
  const Cell functor = wam::functor_of(goal);
  if (const auto known = ends_.find(functor); known != ends_.end()) return known->second;
  const wam::Predicate* const predicate = database_.find_defined_by_user(functor);
  if (predicate == nullptr && !wam::binary_test_of(goal) && !wam::type_test_of(goal)) return false;
  // A predicate that is met again while it is being looked at is recursive.
  ends_[functor] = false;
  bool ends = predicate == nullptr || predicate->procedure.table != nullptr;
  if (!ends) {
    const auto rules = predicate->definition->few_rules();
    ends = !rules.empty() && std::ranges::all_of(rules, [&](const wam::ClauseSource* rule) {
      return surely_ends(rule->body, depth + 1);
    });
  }
  return ends_[functor] = ends;
}

// Variables are numbered by first occurrence, so the new ones are the highest.
inline QuerySplitter::ScannedGoal QuerySplitter::scan(Cell goal, std::size_t index,
                                                      std::uint32_t head_variables) {
  ScannedGoal scanned{0, index > 0 ? scanned_[index - 1].variables : head_variables};
  for (const Cell argument : goal.arguments()) {
    if (!argument.is_slot() || argument.slot_number() < head_variables) continue;
    for (; scanned.variables <= argument.slot_number(); ++scanned.variables)
      first_goals_[scanned.variables] = static_cast<std::uint8_t>(index);
    scanned.neighbours |= Word{1} << first_goals_[argument.slot_number()];
  }
  return scanned;
}

std::span<const QuerySplitter::Part> QuerySplitter::split(const cfjit::Query& query, std::size_t known) {
  if (parts_.empty()) known = 0;
  parts_.clear();
  const std::size_t count = query.goals.size();
  if (count == 0 || count > kMaxGoals || (!query.head.is_none() && !is_flat_goal(query.head))) return {};
  if (first_goals_.size() < query.variables) {
    first_goals_.resize(query.variables);
    renamed_.resize(query.variables);
  }
  const std::uint32_t head_variables = variables_up_to(query.head);
  for (std::size_t index = known; index < count; ++index) {
    const Cell goal = query.goals[index];
    if (!is_flat_goal(goal) || wam::control_of(goal) != wam::Control::Goal || !surely_ends(goal)) return {};
    scanned_[index] = scan(goal, index, head_variables);
  }

  // Each is a set of goals.
  std::array<Word, kMaxGoals> groups;
  std::size_t group_count = 0;
  std::size_t cells = 0;
  for (std::size_t index = 0; index < count; ++index) {
    Word joined = Word{1} << index;
    std::size_t kept = 0;
    for (const Word group : std::span(groups).first(group_count)) {
      if ((group & scanned_[index].neighbours) == 0) {
        groups[kept++] = group;
      } else {
        joined |= group;
      }
    }
    groups[kept] = joined;
    group_count = kept + 1;
    cells += 2 + query.goals[index].arguments().size() + query.head.arguments().size();
  }

  if (cells_.size() < cells) cells_.resize(cells);
  next_cell_ = cells_.data();
  for (const Word group : std::span(groups).first(group_count)) {
    const auto earlier =
        std::bit_width(group) <= known ? std::ranges::find(earlier_parts_, group) : earlier_parts_.end();
    parts_.push_back(earlier != earlier_parts_.end()
                         ? Part{{}, static_cast<std::size_t>(earlier - earlier_parts_.begin())}
                         : Part{make_key(query, head_variables, group)});
  }
  earlier_parts_.assign(groups.begin(), groups.begin() + group_count);
  return parts_;
}

PartKey QuerySplitter::make_key(const cfjit::Query& query, std::uint32_t head_variables, Word goals) {
  std::uint32_t next_number = head_variables;
  std::uint32_t first_unseen = head_variables;
  Cell* out = next_cell_;
  const auto add = [&](Cell term) {
    *out++ = term.is_struct() ? *term.address() : term;
    for (Cell argument : term.arguments()) {
      if (const std::uint32_t number = argument.slot_number();
          argument.is_slot() && number >= head_variables) {
        if (number >= first_unseen) {
          renamed_[number] = next_number++;
          first_unseen = number + 1;
        }
        argument = Cell::slot(renamed_[number]);
      }
      *out++ = argument;
    }
  };
  add(query.head);
  for (; goals != 0; goals &= goals - 1) add(query.goals[static_cast<std::size_t>(std::countr_zero(goals))]);
  return {std::exchange(next_cell_, out), out};
}

bool QuerySplitter::is_lasting(PartKey key) {
  return std::ranges::all_of(key, [&](Cell cell) {
    if (cell.is_functor()) cell = cell.name();
    if (!cell.is_atom()) return true;
    if (lasting_atoms_.size() <= cell.atom_index()) lasting_atoms_.resize(cell.atom_index() + 1);
    if (!lasting_atoms_[cell.atom_index()]) lasting_atoms_[cell.atom_index()] = database_.holds(cell);
    return static_cast<bool>(lasting_atoms_[cell.atom_index()]);
  });
}

cfjit::Query QuerySplitter::query_of(PartKey key, wam::Arena& arena) {
  wam::TermStack terms;
  std::uint32_t variables = 0;
  for (const Cell& cell : key)
    variables = cell.is_slot() ? std::max(variables, cell.slot_number() + 1) : variables;
  for (std::size_t at = 0; at < key.size(); at += 1 + terms.back().arguments().size()) {
    terms.push_back(key[at].is_functor() ? Cell::structure(&key[at]) : key[at]);
  }
  Cell* const goals = arena.allocate(terms.size() - 1);
  std::copy(terms.begin() + 1, terms.end(), goals);
  // A part only ever runs in a pack, which has no use for the body as one term.
  return {terms[0], Cell(), {goals, terms.size() - 1}, variables};
}

}  // namespace hotpack::runtime
