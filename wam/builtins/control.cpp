// Calling, throwing, collecting solutions, and the tests that compilers inline, as ordinary predicates.
#include "wam/builtins/registry.hpp"
#include "wam/code/opcodes.hpp"
#include "wam/engine/arithmetic.hpp"
#include "wam/engine/fixed_code.hpp"
#include "wam/instructions/qualified_call.hpp"
#include "wam/tabling/answer_tables.hpp"

namespace hotpack::wam {
namespace {

constexpr std::size_t kMaxExtraArguments = 10;

constexpr auto kCallCode = [] {
  std::array<std::array<Word, 2>, kMaxExtraArguments + 1> code{};
  for (Word extra = 0; extra < code.size(); ++extra) code[extra] = {Word(Op::meta_call), extra};
  return code;
}();
constexpr Word kCatchCode[] = {Word(Op::catch_enter)};

bool match_example(Machine& machine, const Cell* args) {
  // This stands for a query's head, and meta-call pays nothing for that.
  machine.charge(-1);
  return machine.match_example(args[0]);
}

bool start_bag(Machine& machine, const Cell* args) {
  const std::size_t outer = machine.bags.empty() ? 0 : machine.bags.back().cells;
  machine.bags.push_back({{}, {}, outer + (sizeof(Machine::Bag) / sizeof(Cell))});
  return machine.unify(args[0], make_size(machine.bags.size() - 1));
}

Machine::Bag& bag_of(Machine& machine, Cell number) {
  const auto index = static_cast<std::size_t>(expect_integer(machine, number));
  if (index >= machine.bags.size()) existence_error(machine, "findall_bag", number);
  return machine.bags[index];
}

bool add_to_bag(Machine& machine, const Cell* args) {
  Machine::Bag& bag = bag_of(machine, args[0]);
  bag.cells += sizeof(StoredTerm) / sizeof(Cell);
  bag.items.push_back(machine.store_with_attributes(args[1], bag.arena, bag.cells));
  return false;
}

bool finish_bag(Machine& machine, const Cell* args) {
  const Machine::Bag& bag = bag_of(machine, args[0]);
  std::vector<Cell> items;
  items.reserve(bag.items.size());
  for (const StoredTerm item : bag.items) items.push_back(machine.build_with_attributes(item));
  machine.bags.resize(static_cast<std::size_t>(&bag - machine.bags.data()));
  return machine.unify(args[1], make_list(machine.heap, items, args[2]));
}

const Word* newest_choice(Machine& machine) {
  Stacks& stacks = machine.stacks;
  return machine.unify(machine.registers[0], stacks.encode(stacks.choice)) ? stacks.continuation
                                                                           : stacks.choice->alternative;
}

// It trusts the level no further than the choice points that there are.
const Word* cut_to_choice(Machine& machine) {
  Stacks& stacks = machine.stacks;
  const std::int64_t level = expect_integer(machine, machine.registers[0]);
  while (stacks.encode(stacks.choice).as_int() > level && stacks.choice->alternative != fixed::kLeaveFailing)
    stacks.pop_choice();
  return fixed::kWake;
}

const Word* drop_cleanup(Machine& machine) {
  machine.watchers.drop_cleanup();
  return fixed::kDiscard;
}

// '$on_cut'(+Goal) leaves a choice point. The goal runs if that is cut away, or an exception passes it.
const Word* add_cleanup(Machine& machine) {
  OwnedTerm goal;
  std::size_t cells = 0;
  static_cast<StoredTerm&>(goal) = machine.store(machine.registers[0], goal.arena, cells);
  machine.start_watching();
  machine.stacks.push_choice(fixed::kPrimitive<drop_cleanup>)->next = nullptr;
  machine.watchers.add_cleanup(std::move(goal));
  return machine.stacks.continuation;
}

const Word* obey_directive(Machine& machine) {
  if (machine.loader == nullptr) permission_error(machine, "obey", "directive", machine.registers[0]);
  Arena arena;
  std::size_t cells = 0;
  machine.loader->obey(machine.store(machine.registers[0], arena, cells));
  return machine.stacks.continuation;
}

bool abolish_all_tables(Machine& machine, const Cell* /*args*/) {
  if (machine.tables_if_any() != nullptr && !machine.tables().runs().empty())
    permission_error(machine, "abolish", "incomplete_table", atoms::kNil);
  machine.forget_tables();
  return true;
}

void add_inlined_tests(Registry& registry) {
  const AtomTable& names = registry.database().atom_table();
#define HOTPACK_ADD_TEST(context, test, atom)                                        \
  registry.core(names.name(atoms::atom), 2, [](Machine& machine, const Cell* args) { \
    return run_test<BinaryTest::test>(machine, args[0], args[1]);                    \
  });
  HOTPACK_BINARY_TESTS(HOTPACK_ADD_TEST, _)
#undef HOTPACK_ADD_TEST
#define HOTPACK_ADD_TEST(context, test, atom) \
  registry.core(names.name(atoms::atom), 1,   \
                [](Machine&, const Cell* args) { return has_type(TypeTest::test, deref(args[0])); });
  HOTPACK_TYPE_TESTS(HOTPACK_ADD_TEST, _)
#undef HOTPACK_ADD_TEST
}

}  // namespace

void add_control(Registry& registry) {
  for (std::size_t extra = 0; extra < kCallCode.size(); ++extra) {
    registry.control("call", extra + 1, kCallCode[extra].data()).add_goal_argument(0, extra);
  }
  Predicate& catching = registry.control("catch", 3, kCatchCode);
  for (const std::size_t position : {0, 2}) catching.add_goal_argument(position, 0);
  registry.control(":", 2, fixed::kPrimitive<call_qualified>).add_goal_argument(1, 0);
  registry.core("$resolved_goal", 2, [](Machine& machine, const Cell* args) {
    return machine.unify(args[1], RunningGoalResolver(machine).to_goal(args[0]));
  });
  // Every compiler and the interpreter take these apart, so they are entered only to be protected.
  for (const std::string_view name : {",", ";", "->", "*->"}) registry.control(name, 2, nullptr);
  for (const std::string_view name : {"\\+", "$scope"}) registry.control(name, 1, nullptr);
  for (const std::string_view name : {"!", "true", "fail"}) registry.control(name, 0, nullptr);
  // Aleph's files give it clauses, as constraints.
  registry.library("false", 0, [](Machine&, const Cell*) { return false; });
  registry.control("$choice", 1, fixed::kPrimitive<newest_choice>);
  registry.control("$cut", 1, fixed::kPrimitive<cut_to_choice>);
  registry.control("$on_cut", 1, fixed::kPrimitive<add_cleanup>);
  registry.control("$obey", 1, fixed::kPrimitive<obey_directive>).has_effects = true;
  registry.effect("$may_load", 0, [](Machine& machine, const Cell*) { return machine.loader != nullptr; });
  registry.library("abolish_all_tables", 0, abolish_all_tables).has_effects = true;

  add_inlined_tests(registry);
  registry.core("throw", 1, [](Machine& machine, const Cell* args) -> bool {
    throw Thrown{expect_bound(machine, args[0])};
  });
  registry.effect("halt", 1, [](Machine& machine, const Cell* args) -> bool {
    throw Interrupt{StopCause::Halt, static_cast<int>(expect_integer(machine, args[0]))};
  });
  // A call of this marks a library predicate as having effects that no built-in shows.
  registry.effect("$effect", 0, [](Machine&, const Cell*) { return true; });
  registry.core("$example", 1, match_example);
  registry.core("$start_bag", 1, start_bag);
  registry.core("$add_to_bag", 2, add_to_bag);
  registry.core("$finish_bag", 3, finish_bag);
}

}  // namespace hotpack::wam
