// Calling, throwing, collecting solutions, and the tests that compilers inline, as ordinary predicates.
#include "wam/builtins/registry.hpp"
#include "wam/code/opcodes.hpp"
#include "wam/engine/arithmetic.hpp"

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
  bag.items.push_back(machine.store(args[1], bag.arena, bag.cells));
  return false;
}

bool finish_bag(Machine& machine, const Cell* args) {
  const Machine::Bag& bag = bag_of(machine, args[0]);
  std::vector<Cell> items;
  items.reserve(bag.items.size());
  for (const StoredTerm item : bag.items) items.push_back(machine.build(item));
  machine.bags.resize(static_cast<std::size_t>(&bag - machine.bags.data()));
  return machine.unify(args[1], make_list(machine.heap, items, args[2]));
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
    registry.control("call", extra + 1, kCallCode[extra].data()).goal_arguments = {{0, extra}};
  }
  registry.control("catch", 3, kCatchCode).goal_arguments = {{0, 0}, {2, 0}};
  // Every compiler and the interpreter take these apart, so they are entered only to be protected.
  for (const std::string_view name : {",", ";", "->", "*->"}) registry.control(name, 2, nullptr);
  for (const std::string_view name : {"\\+", "$scope"}) registry.control(name, 1, nullptr);
  for (const std::string_view name : {"!", "true", "fail", "false"}) registry.control(name, 0, nullptr);

  add_inlined_tests(registry);
  registry.core("throw", 1, [](Machine& machine, const Cell* args) -> bool {
    throw Thrown{expect_bound(machine, args[0])};
  });
  registry.effect("halt", 1, [](Machine& machine, const Cell* args) -> bool {
    throw Interrupt{StopCause::Halt, static_cast<int>(expect_integer(machine, args[0]))};
  });
  registry.core("$backtrackable_values", 1, [](Machine& machine, const Cell* args) {
    return machine.unify(args[0], machine.backtrackable_values);
  });
  // A call of this marks a library predicate as having effects that no built-in shows.
  registry.effect("$effect", 0, [](Machine&, const Cell*) { return true; });
  registry.core("$example", 1, match_example);
  registry.core("$start_bag", 1, start_bag);
  registry.core("$add_to_bag", 2, add_to_bag);
  registry.core("$finish_bag", 3, finish_bag);
}

}  // namespace hotpack::wam
