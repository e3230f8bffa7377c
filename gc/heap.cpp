#include "gc/heap.hpp"

#include <stdexcept>

#include "gc/collector.hpp"
#include "gc/verifier.hpp"

namespace hotpack::gc {
namespace {

constexpr std::size_t kMinGrowthCells = std::size_t{1} << 17;
// Under stress the base also steps through this many offsets, so that an address which missed two
// collections is still wrong.
constexpr std::size_t kStressOffsets = 61;

std::size_t space_cells(const HeapOptions& options) {
  return (options.capacity_bytes / sizeof(Cell)) + Heap::kSlackCells + kStressOffsets;
}

std::size_t pinned_cells(const HeapOptions& options) {
  constexpr std::size_t kStep = 4096;
  return ((options.capacity_bytes / sizeof(Cell) / 16 / kStep) + 1) * kStep;
}

}  // namespace

Heap::Heap(const HeapOptions& options, BytecodeScanner scanner)
    : options_(options),
      scanner_(scanner),
      mapping_((pinned_cells(options) + (space_cells(options) * (options.stress_interval != 0 ? 2 : 1))) *
               sizeof(Cell)),
      pinned_end_(mapping_.begin<Cell>() + pinned_cells(options)),
      native_(options.native_capacity_bytes) {
  if (options.stress_interval == 0)
    mapping_.prefer_huge_pages(pinned().size_bytes() + (2 * kMinGrowthCells * sizeof(Cell)));
  base_ = top_ = frozen_ = pinned_end_;
  set_limits(0);
}

Cell* Heap::allocate_block(Marker kind, std::size_t words) {
  Cell* const block = allocate(words + 1);
  block[0] = Cell::blob(kind, words);
  std::fill_n(block + 1, words, Cell());
  blocks_.push_back(block);
  freeze();
  return block;
}

std::span<Word> Heap::allocate_bytecode(std::size_t words) {
  return {reinterpret_cast<Word*>(allocate_block(Marker::Bytecode, words) + 1), words};
}

std::optional<Heap::NativeBlock> Heap::allocate_native(std::shared_ptr<const MachineCode> code,
                                                       std::span<const Cell> terms) {
  reserve(2);
  NativeInstance* const instance = native_.install(std::move(code), terms);
  if (instance == nullptr) return std::nullopt;
  Cell* const block = allocate_block(Marker::Native, 1);
  block[1] = std::bit_cast<Cell>(instance);
  // Only a collection frees the code, so that brings the next one nearer as cells would.
  trigger_ -= std::min(std::ssize(instance->bytes) / std::ptrdiff_t{sizeof(Cell)}, trigger_ - base_);
  return NativeBlock{reinterpret_cast<const Word*>(block + 1), instance->bytes.data()};
}

Cell* Heap::block_at(const Word* code) const {
  const auto* const word = reinterpret_cast<const Cell*>(code);
  const auto above = std::ranges::upper_bound(blocks_, word, std::less<>());
  if (above == blocks_.begin()) return nullptr;
  Cell* const block = *std::prev(above);
  return word <= block + block->blob_words() ? block : nullptr;
}

void Heap::add_block_roots(Cell* block, RootSet& roots) const {
  if (block->marker_kind() == Marker::Native) {
    NativeSpace::add_embedded_roots(instance_of(block), roots);
  } else {
    scanner_({reinterpret_cast<Word*>(block + 1), block->blob_words()}, roots);
  }
}

std::size_t Heap::add_roots(RootSet& roots) {
  for (Cell& term : scoped_roots_) roots.add_term(term);
  for (RootSource* source : sources_) source->add_roots(roots);
  return native_.add_frame_roots(roots);
}

void Heap::remove_source(RootSource& source) {
  // Sources mostly go in the reverse of the order they came.
  sources_.erase(std::prev(std::ranges::find(sources_.rbegin(), sources_.rend(), &source).base()));
}

bool Heap::wants_collection() {
  if (options_.stress_interval == 0) return may_want_collection();
  return ++safe_points_ % options_.stress_interval == 0;
}

Cell* Heap::next_base() {
  if (options_.stress_interval == 0) return base_;
  const std::uint64_t turn = statistics_.collections + 1;
  return pinned_end_ + (turn % 2 * space_cells(options_)) + (turn % kStressOffsets);
}

void Heap::set_limits(std::size_t roots) {
  limit_ = base_ + (options_.capacity_bytes / sizeof(Cell));
  if (options_.stress_interval != 0) {
    trigger_ = base_;
    return;
  }
  // Growing by as much as was traced keeps the cost linear.
  // Half of what is left keeps room for the way to a safe point.
  const auto room = static_cast<std::size_t>(std::max<std::ptrdiff_t>(limit_ - top_, 0));
  trigger_ = top_ + std::min(std::max(used().size() + roots, kMinGrowthCells), room / 2);
}

void Heap::collect() {
  const auto start = std::chrono::steady_clock::now();
  const std::span<Cell> before = used();
  const std::size_t roots = Collector(*this).run(next_base());
  ++statistics_.collections;
  set_limits(roots);
  if (options_.stress_interval != 0) {
    // No term is a bare blob header, so whatever still reads the old space goes wrong at once.
    std::ranges::fill(before, Cell::from_bits(~Word{0}));
    if (const auto fault = verify()) throw std::logic_error("heap fault after a collection: " + *fault);
  }
  statistics_.time += std::chrono::steady_clock::now() - start;
}

void Heap::shrink() {
  if (options_.stress_interval != 0) return;
  set_limits(0);
  mapping_.release_beyond(static_cast<std::size_t>(trigger_ - mapping_.begin<Cell>()) * sizeof(Cell));
}

std::optional<std::string> Heap::verify() { return Verifier(*this).run(); }

}  // namespace hotpack::gc
