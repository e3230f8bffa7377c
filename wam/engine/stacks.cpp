#include "wam/engine/stacks.hpp"

#include "gc/live_map.hpp"
#include "wam/code/clause.hpp"
#include "wam/term/hash_table.hpp"

namespace hotpack::wam {
namespace {

// Room for the last choice point, whose size is not checked.
constexpr std::size_t kChoiceSlack = 2 * (sizeof(Choice) + ((kMaxPredicateArity + 2) * sizeof(Cell)));
constexpr std::size_t kKeptBytes = std::size_t{1} << 20;

// Adds each frame and slot once, although many choice points may lead to it.
class FrameScanner {
 public:
  FrameScanner(const gc::Heap& heap, const Frame* bottom, const Frame* top, gc::RootSet& roots)
      : heap_(heap),
        bottom_(reinterpret_cast<const Word*>(bottom)),
        seen_(static_cast<std::size_t>(reinterpret_cast<const Word*>(top) - bottom_)),
        roots_(roots) {}

  void scan(Frame* frame, const Word* continuation) {
    for (; frame != nullptr; continuation = frame->continuation, frame = frame->parent) {
      const Word live_slots = frame->end == frame + 1 ? 0 : continuation[-1];
      // Slots fill in order, so below one that was seen all were.
      for (Cell* end = frame->slots() + live_slots; end != frame->slots() && is_new(end - 1); --end)
        roots_.add_term(end[-1]);
      if (!is_new(frame)) return;
      // Most are in rules, off the heap, and a deep recursion has millions.
      if (heap_.may_hold(frame->continuation)) roots_.add_code(frame->continuation);
    }
  }

 private:
  bool is_new(const void* address) {
    auto bit = seen_[static_cast<std::size_t>(static_cast<const Word*>(address) - bottom_)];
    if (bit) return false;
    bit = true;
    return true;
  }

  const gc::Heap& heap_;
  const Word* bottom_;
  std::vector<bool> seen_;
  gc::RootSet& roots_;
};

std::size_t distance(const void* from, const void* to) {
  return static_cast<std::size_t>(static_cast<const std::byte*>(to) - static_cast<const std::byte*>(from));
}

}  // namespace

Stacks::Stacks(gc::Heap& heap, std::size_t heap_bytes, std::size_t stack_bytes, const Word* on_exhaustion)
    : ScopedRootSource(heap),
      heap_(heap),
      frames_(stack_bytes + sizeof(Frame)),
      choices_(stack_bytes + kChoiceSlack),
      trail_(heap_bytes + heap.pinned().size_bytes() + (gc::Heap::kSlackCells * sizeof(Cell))) {
  for (const gc::Mapping* mapping : {&frames_, &choices_, &trail_}) mapping->prefer_huge_pages(kKeptBytes);
  frame = frames_.begin<Frame>();
  choice = bottom();
  trail_top_ = trail_.begin<Cell>();
  frame_limit_ = frames_.end<Frame>();
  choice_limit_ = bottom() + (stack_bytes / sizeof(Choice)) + 1;
  *frame = {nullptr, nullptr, choice, frame + 1};
  *choice = {nullptr, on_exhaustion, frame, nullptr, heap.top(), trail_top_, frame->end, nullptr, nullptr, 0};
}

std::size_t Stacks::bytes_in_use() const {
  return distance(frames_.begin<Frame>(), frame_top()) + distance(bottom(), choice) +
         distance(trail_.begin<Cell>(), trail_top_);
}

void Stacks::shrink() {
  for (const gc::Mapping* mapping : {&frames_, &choices_, &trail_}) mapping->release_beyond(kKeptBytes);
}

void Stacks::mark_trail(const Cell& mark) {
  // Marks have no cells of their own, so they get only a part of the trail.
  if (trail_top_ + trail().size() > trail_.end<Cell>()) throw std::bad_alloc();
  *trail_top_++ = Cell::ref(&mark);
}

std::size_t Stacks::protect_heap() {
  heap_.freeze();
  std::size_t count = 0;
  for (Choice* older = choice; older != nullptr; older = older->previous, ++count)
    older->heap_top = heap_.top();
  return count;
}

Choice* Stacks::above(Choice* older) const {
  return older != choice ? reinterpret_cast<Choice*>(older->saved() + older->saved_count) : nullptr;
}

// Between two choice points only the first assignment to a place matters, and only if the place is older. The
// others are left to die, or a loop that assigns would keep every value.
void Stacks::add_assignments(gc::RootSet& roots) {
  assignments_.clear();
  for (Choice* older = bottom(); older != nullptr; older = above(older)) {
    HashSet<Cell> places;
    const Choice* const newer = above(older);
    for (Cell& entry : std::span(older->trail_top, newer != nullptr ? newer->trail_top : trail_top_)) {
      if (entry.is_ref()) continue;
      const Cell place = entry.argument(0);
      if (place.address() < older->heap_top && places.insert(place).second) assignments_.push_back(entry);
    }
  }
  // Copies, since update_weak() must find the entries as they were.
  for (Cell& entry : assignments_) roots.add_term(entry);
}

void Stacks::add_roots(gc::RootSet& roots) {
  add_assignments(roots);
  FrameScanner frames(heap_, frames_.begin<Frame>(), frame_top(), roots);
  frames.scan(frame, continuation);
  roots.add_code(continuation);
  for (Choice* older = choice; older != nullptr; older = older->previous) {
    frames.scan(older->frame, older->continuation);
    roots.add_code(older->continuation);
    roots.add_code(older->alternative);
    for (Cell& saved : std::span(older->saved(), older->saved_count)) roots.add_term(saved);
  }
}

void Stacks::update_weak(const gc::LiveMap& live) {
  // Entries for dead cells are dropped: nothing could see them being reset.
  Cell* kept = trail_.begin<Cell>();
  Cell* entry = kept;
  const auto compact_up_to = [&](Cell* end) {
    for (const Cell* const first = kept; entry != end; ++entry) {
      if (!live.covers(entry->address())) {
        if (kept == first || kept[-1] != *entry) *kept++ = *entry;
      } else if (live.is_live(entry->address())) {
        *kept++ = live.forward(*entry);
      }
    }
    return kept;
  };
  for (Choice* next = bottom(); next != nullptr; next = above(next)) {
    next->trail_top = compact_up_to(next->trail_top);
    next->heap_top = live.forward(next->heap_top);
  }
  trail_top_ = compact_up_to(trail_top_);
}

}  // namespace hotpack::wam
