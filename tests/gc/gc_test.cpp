#include <gmock/gmock.h>

#include <cmath>
#include <cstring>

#include "gc/heap.hpp"
#include "tests/support/files.hpp"
#include "wam/code/opcodes.hpp"
#include "wam/term/number.hpp"

namespace hotpack::gc {
namespace {

using testing::HasSubstr;
using testing::Optional;
using wam::make_term;
using wam::Op;

constexpr Cell kName = wam::atoms::kPlus;

class CodeRoot final : public ScopedRootSource {
 public:
  CodeRoot(Heap& heap, const Word* code) : ScopedRootSource(heap), address(code) {}
  void add_roots(RootSet& roots) override { roots.add_code(address); }

  const Word* address;
};

class Collection : public testing::TestWithParam<bool> {
 protected:
  void litter() { make_term(heap, kName, {Cell::integer(0), Cell::integer(0)}); }

  Heap heap{{.stress_interval = GetParam() ? 1U : 0U}, wam::scan_bytecode};
};

TEST(Cell, KeepsEveryKindOfDouble) {
  wam::Arena arena;
  for (const double value : {0.0, -0.0, 1.5, -1e-37, 3e38, 1e-39, 1e39, 5e-324, 1.7e308, HUGE_VAL}) {
    const Cell cell = wam::make_float(arena, value);
    EXPECT_TRUE(cell.is_float());
    EXPECT_EQ(std::bit_cast<Word>(wam::to_double(wam::number_of(cell))), std::bit_cast<Word>(value)) << value;
  }
}

TEST_P(Collection, KeepsWhatIsReachableInItsOrderAndNothingElse) {
  litter();
  const Cell older = heap.new_variable();
  litter();
  const Cell younger = heap.new_variable();
  const Cell box = wam::make_float(heap, 1e300);
  const Root root(heap, make_term(heap, kName, {younger, older, box, younger}));
  litter();
  heap.collect();

  const std::span<Cell> arguments = root.get().arguments();
  EXPECT_EQ(heap.used().size(), 9U);
  EXPECT_LT(arguments[1].address(), arguments[0].address());
  EXPECT_EQ(arguments[0], arguments[3]);
  EXPECT_EQ(deref(arguments[0]), arguments[0]);
  EXPECT_EQ(wam::to_double(wam::number_of(arguments[2])), 1e300);
  EXPECT_EQ(heap.verify(), std::nullopt);
}

TEST_P(Collection, DoesNotTakeTheBitsOfANumberForAPointer) {
  litter();
  const Cell decoy = make_term(heap, kName, {kName});
  const Root root(heap, wam::make_float(heap, std::bit_cast<double>(decoy)));
  heap.collect();
  EXPECT_EQ(root.get().address()[1], decoy);
  EXPECT_EQ(heap.used().size(), 2U);
}

TEST_P(Collection, HandlesATermAMillionDeep) {
  Cell term = kName;
  for (int depth = 0; depth < 1'000'000; ++depth) term = make_term(heap, kName, {term, kName});
  const Root root(heap, term);
  heap.collect();
  std::size_t depth = 0;
  for (term = root.get(); term.is_struct(); term = term.argument(0)) ++depth;
  EXPECT_EQ(depth, 1'000'000U);
}

TEST_P(Collection, BringsLiveCodeTogetherAndFreesTheRest) {
  litter();
  const Cell goal = make_term(heap, kName, {Cell::integer(7)});
  const std::span<Word> first = heap.allocate_bytecode(4);
  heap.allocate_bytecode(100);
  litter();
  const std::span<Word> second = heap.allocate_bytecode(4);
  std::ranges::copy(std::array{Word(Op::fail), Word(Op::jump), std::bit_cast<Word>(&second[1])},
                    first.begin());
  std::ranges::copy(std::array{Word(Op::cut), Word(Op::cf_meta), goal.bits()}, second.begin());
  const CodeRoot root(heap, &first[1]);
  heap.collect();

  ASSERT_EQ(Op(root.address[0]), Op::jump);
  const auto* const target = std::bit_cast<const Word*>(root.address[1]);
  EXPECT_EQ(target, root.address + 5);
  EXPECT_EQ(Cell::from_bits(target[1]).argument(0), Cell::integer(7));
  EXPECT_EQ(heap.statistics().code_blocks_moved, 2U);
  EXPECT_EQ(heap.statistics().code_blocks_freed, 1U);
}

TEST_P(Collection, RewritesMachineCodeAndFreesItWithItsBlock) {
  // movabs $term, %rax; ret
  auto code =
      std::make_shared<MachineCode>(MachineCode{{0x48, 0xB8, 0, 0, 0, 0, 0, 0, 0, 0, 0xC3}, {{2, 0}}, {}});
  litter();
  const Cell term = make_term(heap, kName, {Cell::integer(7)});
  const Heap::NativeBlock block = heap.allocate_native(code, {&term, 1}).value_or(Heap::NativeBlock{});
  ASSERT_NE(block.entry, nullptr);
  CodeRoot root(heap, block.owner);
  heap.collect();

  const Cell embedded = Cell::from_bits(std::bit_cast<Word (*)()>(block.entry)());
  EXPECT_NE(embedded, term);
  EXPECT_EQ(embedded.argument(0), Cell::integer(7));
  EXPECT_THAT(tests::read_file("/proc/self/maps"), testing::Not(HasSubstr(" rwx")));
  root.address = nullptr;
  heap.collect();
  EXPECT_TRUE(heap.native().instances().empty());
  EXPECT_TRUE(heap.used().empty());
}

TEST_P(Collection, CodeOutlivesBacktracking) {
  Cell* const saved = heap.top();
  const std::span<Word> code = heap.allocate_bytecode(4);
  litter();
  heap.backtrack_to(saved);
  EXPECT_EQ(static_cast<void*>(heap.top()), code.data() + code.size());
}

TEST_P(Collection, TheVerifierFindsFaults) {
  const Root root(heap, make_term(heap, kName, {kName}));
  root.get().arguments()[0] = Cell::ref(heap.top() + 5);
  EXPECT_THAT(heap.verify(), Optional(HasSubstr("free space")));
  root.get().arguments()[0] = kName;
  *root.get().address() = kName;
  EXPECT_THAT(heap.verify(), Optional(HasSubstr("no functor")));
}

INSTANTIATE_TEST_SUITE_P(Heap, Collection, testing::Bool(),
                         [](const auto& test) { return test.param ? "stressed" : "plain"; });

TEST(Stress, MovesEverythingEachTime) {
  Heap heap({.stress_interval = 1}, wam::scan_bytecode);
  const Root root(heap, heap.new_variable());
  std::set<Cell*> places{root.get().address()};
  for (int round = 0; round < 20; ++round) {
    heap.collect();
    EXPECT_TRUE(places.insert(root.get().address()).second);
  }
}

TEST(MachineCode, ThatIsDeadIsCollectedLongBeforeItsPagesAreFull) {
  Heap heap({.native_capacity_bytes = std::size_t{4} << 20}, wam::scan_bytecode);
  const auto code = std::make_shared<MachineCode>(MachineCode{std::vector<std::uint8_t>(4096), {}, {}});
  for (int made = 0; made < 5000; ++made) {
    ASSERT_TRUE(heap.allocate_native(code, {}).has_value()) << made;
    if (heap.wants_collection()) heap.collect();
  }
}

TEST(CodePages, ReusesAndMergesFreedSpace) {
  CodePages pages(4096);
  const std::array parts{pages.allocate(1024), pages.allocate(1024), pages.allocate(2048)};
  EXPECT_TRUE(pages.allocate(1).empty());
  for (const std::size_t index : {0U, 2U, 1U}) pages.release(parts[index]);
  EXPECT_EQ(pages.allocate(4096).data(), parts[0].data());
}

}  // namespace
}  // namespace hotpack::gc
