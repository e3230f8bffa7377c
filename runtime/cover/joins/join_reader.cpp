#include "runtime/cover/joins/join_reader.hpp"

#include "cfjit/steps/threshold_search.hpp"
#include "wam/code/body.hpp"
#include "wam/code/inline_tests.hpp"

namespace hotpack::runtime::joins {
namespace {

using Kind = Test::Kind;

// For two ground terms, in the order that is given or the other way round.
std::optional<Kind> kind_of(wam::BinaryTest test, bool swapped) {
  using wam::BinaryTest;
  switch (test) {
    case BinaryTest::smaller: return swapped ? Kind::Greater : Kind::Less;
    case BinaryTest::greater: return swapped ? Kind::Less : Kind::Greater;
    case BinaryTest::smaller_equal: return swapped ? Kind::AtLeast : Kind::AtMost;
    case BinaryTest::greater_equal: return swapped ? Kind::AtMost : Kind::AtLeast;
    case BinaryTest::equal: return Kind::Equal;
    case BinaryTest::not_equal: return Kind::Unequal;
    case BinaryTest::unify:
    case BinaryTest::identical: return Kind::Same;
    case BinaryTest::not_unify:
    case BinaryTest::not_identical: return Kind::Different;
    case BinaryTest::is: break;
  }
  return std::nullopt;
}

}  // namespace

const Join* JoinReader::read(const cfjit::Query& query, bool is_without_examples) {
  obstacle_ = {};
  if (!query.program.empty()) return nullptr;
  join_.goals.clear();
  join_.undefined.clear();
  join_.variables = query.variables + 1;
  states_.assign(query.variables, State::Fresh);
  occurrences_.assign(query.variables, {});
  obstacle_ = query.head;
  if (!add_head(query.head, is_without_examples)) return nullptr;
  if (!std::ranges::all_of(query.goals, [&](Cell goal) { return add_goal(obstacle_ = goal); }))
    return nullptr;
  constexpr std::uint32_t kFewVariables = 32;
  if (query.variables > kFewVariables) drop_lone_variables();
  return &join_;
}

// Most columns of a wide table are passed over, and planning would compare them all with each other.
void JoinReader::drop_lone_variables() {
  std::vector<std::uint32_t> uses(join_.variables);
  for (const Goal& goal : join_.goals) {
    for (const Binding binding : goal.bindings) ++uses[binding.variable];
  }
  const auto is_lone = [&](Binding binding) { return uses[binding.variable] == 1; };
  for (Goal& goal : join_.goals)
    goal.bindings.erase(std::ranges::remove_if(goal.bindings, is_lone).begin(), goal.bindings.end());
}

JoinReader::Source JoinReader::source_of(Cell functor) {
  if (const auto known = sources_.find(functor); known != sources_.end()) return known->second;
  const wam::Predicate* const predicate = database_.find(functor);
  if (predicate == nullptr || predicate->procedure.kind == wam::Procedure::Kind::Undefined) {
    if (!database_.missing_libraries().empty() || database_.unknown() == wam::Unknown::Error) return {};
    // Its name may be one that only this batch holds, so it is not kept.
    return {&catalog_.empty(), nullptr, database_.unknown() == wam::Unknown::Warning};
  }
  Source source{.table = unfolds_ ? database_.find_table_or_view(functor) : database_.find_table(functor)};
  if (source.table != nullptr) {
    source.relation = &catalog_.of_table(*source.table);
  } else if (predicate->definition && predicate->definition->is_empty()) {
    source.relation = &catalog_.empty();
  }
  return sources_[functor] = source;
}

bool JoinReader::add_arguments(Goal& goal, Cell term) {
  if (term.arguments().size() > wam::kMaxPredicateArity) return false;
  const auto number = static_cast<std::uint32_t>(join_.goals.size());
  Column column = 0;
  for (const Cell argument : term.arguments()) {
    if (argument.is_pointer()) return false;
    if (!argument.is_slot()) {
      goal.tests.push_back({.kind = Kind::Same, .left = column, .constant = argument.bits()});
    } else if (Occurrence& last = occurrences_[argument.slot_number()]; last.goal == number) {
      goal.tests.push_back({Kind::Same, last.column, column});
    } else {
      last = {number, column};
      goal.bindings.push_back({column, argument.slot_number()});
    }
    ++column;
  }
  return true;
}

bool JoinReader::add_head(Cell head, bool is_without_examples) {
  Goal& goal = join_.goals.emplace_back(Goal::Kind::Rows, nullptr, head);
  if (!head.is_none() && (!head.is_callable() || !add_arguments(goal, head))) return false;
  const Cell functor = head.is_none() ? head : wam::functor_of(head);
  const Catalog::Examples examples =
      is_without_examples ? catalog_.of_no_example() : catalog_.of_examples(functor);
  for (const Binding binding : goal.bindings) states_[binding.variable] = State::Bound;
  goal.relation = examples.relation;
  goal.bindings.push_back({examples.model_column, join_.variables - 1});
  if (!examples.all_have_functor)
    goal.tests.push_back({.kind = Kind::Same, .left = examples.functor_column, .constant = functor.bits()});
  return true;
}

bool JoinReader::add_goal(Cell term) {
  const bool is_negated = wam::control_of(term) == wam::Control::Not;
  const Cell call = is_negated ? term.argument(0) : term;
  const Goal::Kind kind = is_negated ? Goal::Kind::NoRows : Goal::Kind::Rows;
  if (wam::control_of(call) == wam::Control::Fail) return add_rows(kind, term, {&catalog_.empty()});
  if (wam::control_of(call) != wam::Control::Goal) return false;
  // Derived tests guard their comparisons so, in case a value is missing.
  if (wam::type_test_of(call) == wam::TypeTest::Number)
    return !is_negated && call.argument(0).is_slot() && is_number(call.argument(0));
  if (wam::binary_test_of(call)) return !is_negated && add_test(term);
  const Source source = source_of(wam::functor_of(call));
  if (source.is_undefined) join_.undefined.push_back(wam::functor_of(call));
  if (source.relation != nullptr) return add_rows(kind, term, source);
  return !is_negated && unfolds_ && add_guarded_comparison(term);
}

bool JoinReader::add_rows(Goal::Kind kind, Cell term, const Source& source) {
  Goal& goal = join_.goals.emplace_back(kind, source.relation, term);
  if (!add_arguments(goal, kind == Goal::Kind::NoRows ? term.argument(0) : term)) return false;
  if (kind == Goal::Kind::NoRows) {
    // A negation binds nothing, so what is fresh here stands for any value.
    const auto is_fresh = [&](Binding binding) { return states_[binding.variable] == State::Fresh; };
    goal.bindings.erase(std::ranges::remove_if(goal.bindings, is_fresh).begin(), goal.bindings.end());
  } else {
    for (const auto [column, variable] : goal.bindings) {
      const bool has_numbers = source.table == nullptr || source.table->has_only_plain_numbers(column);
      states_[variable] = std::max(states_[variable], has_numbers ? State::Number : State::Bound);
    }
  }
  if (source.table != nullptr && source.table->per_model())
    goal.bindings.push_back({static_cast<Column>(source.table->arity()), join_.variables - 1});
  return true;
}

bool JoinReader::is_number(Cell slot) {
  if (states_[slot.slot_number()] == State::Number) return true;
  const Goal& head = join_.goals.front();
  const Binding* const binding = find_binding(head.bindings, slot.slot_number());
  return binding != nullptr && head.relation->has_only_plain_numbers(binding->column);
}

bool JoinReader::add_test(Cell term) {
  const bool swapped = !term.argument(0).is_slot();
  const Cell left = term.argument(swapped ? 1 : 0);
  const Cell right = term.argument(swapped ? 0 : 1);
  const std::optional<wam::BinaryTest> written = wam::binary_test_of(term);
  const std::optional<Kind> kind = written ? kind_of(*written, swapped) : std::nullopt;
  if (!kind || !left.is_slot()) return false;
  Test test{*kind, 0};
  const auto is_safe = [&](Cell operand) {
    if (!operand.is_slot())
      return test.compares_numbers() ? wam::is_plain_number(operand) : operand.is_immediate();
    return test.compares_numbers() ? is_number(operand) : states_[operand.slot_number()] != State::Fresh;
  };
  if (!is_safe(left) || !is_safe(right)) return false;
  Goal& goal = join_.goals.emplace_back(Goal::Kind::Test, nullptr, term);
  goal.bindings.push_back({0, left.slot_number()});
  if (!right.is_slot()) {
    test.constant = test.compares_numbers() ? std::bit_cast<Word>(wam::plain_number(right)) : right.bits();
  } else {
    test.right = right == left ? 0 : 1;
    if (right != left) goal.bindings.push_back({1, right.slot_number()});
  }
  goal.tests.push_back(test);
  return true;
}

bool JoinReader::add_guarded_comparison(Cell term) {
  const std::optional<cfjit::Threshold> threshold = cfjit::unfold_threshold(term, database_);
  if (!threshold || !is_number(threshold->variable)) return false;
  const Test test{.kind = threshold->sign > 0 ? Kind::AtMost : Kind::AtLeast,
                  .left = 0,
                  .constant = std::bit_cast<Word>(threshold->sign * threshold->bound)};
  Goal& goal = join_.goals.emplace_back(Goal::Kind::Test, nullptr, term);
  goal.bindings.push_back({0, threshold->variable.slot_number()});
  goal.tests.push_back(test);
  return true;
}

}  // namespace hotpack::runtime::joins
