// The frames, the choice points and the trail.
// Invariants: there is always a bottom frame and a bottom choice point; and a cell that is older than
// the newest choice point, and was bound after that was made, has an entry on the trail.
// An entry is a reference to the cell that was bound. For an assignment it is instead a list cell on the
// heap, which holds a reference to the place and its old value.
#pragma once

#include "gc/heap.hpp"
#include "wam/term/term.hpp"

namespace hotpack::wam {

// Its slots follow it.
struct Frame {
  Frame* parent;
  const Word* continuation;
  // Where a cut in this frame stops.
  struct Choice* cut;
  Frame* end;

  Cell* slots() { return reinterpret_cast<Cell*>(this + 1); }
};

// Its saved cells follow it.
struct Choice {
  Choice* previous;
  const Word* alternative;
  Frame* frame;
  const Word* continuation;
  Cell* heap_top;
  Cell* trail_top;
  Frame* frame_top;
  // Where an enumeration of clauses or rows stands. Neither points into the heap.
  const void* next;
  const void* last;
  std::size_t saved_count;

  Cell* saved() { return reinterpret_cast<Cell*>(this + 1); }
};

class Stacks final : public gc::ScopedRootSource {
 public:
  // `on_exhaustion` is the alternative of the bottom choice point.
  Stacks(gc::Heap& heap, std::size_t heap_bytes, std::size_t stack_bytes, const Word* on_exhaustion);

  // The WAM's E, CP and B.
  Frame* frame;
  const Word* continuation = nullptr;
  Choice* choice;

  // Like push_choice, throws std::bad_alloc when there is no room.
  [[gnu::always_inline]] Frame* push_frame(std::size_t slots, Choice* cut) {
    Frame* const pushed = frame_top();
    auto* const end = reinterpret_cast<Frame*>(pushed->slots() + slots);
    if (end > frame_limit_) [[unlikely]]
      throw std::bad_alloc();
    *pushed = {frame, continuation, cut, end};
    return frame = pushed;
  }
  [[gnu::always_inline]] void pop_frame() {
    continuation = frame->continuation;
    frame = frame->parent;
  }

  [[gnu::always_inline]] Choice* push_choice(const Word* alternative, std::span<const Cell> saved = {}) {
    auto* const pushed = reinterpret_cast<Choice*>(choice->saved() + choice->saved_count);
    if (pushed > choice_limit_) [[unlikely]]
      throw std::bad_alloc();
    pushed->previous = choice;
    pushed->alternative = alternative;
    pushed->frame = frame;
    pushed->continuation = continuation;
    pushed->heap_top = heap_.top();
    pushed->trail_top = trail_top_;
    pushed->frame_top = frame_top();
    pushed->saved_count = saved.size();
    copy_cells(saved, pushed->saved());
    return choice = pushed;
  }
  // Returns to the state in which the newest choice point was made.
  [[gnu::always_inline]] void restore() {
    const Choice& newest = *choice;
    Cell* top = trail_top_;
    for (Cell* const oldest = newest.trail_top; top != oldest;) {
      const Cell entry = *--top;
      if (entry.is_ref()) [[likely]] {
        *std::bit_cast<Cell*>(entry) = entry;
      } else {
        *entry.address()[0].address() = entry.address()[1];
      }
    }
    trail_top_ = top;
    heap_.backtrack_to(newest.heap_top);
    frame = newest.frame;
    continuation = newest.continuation;
  }
  [[gnu::always_inline]] void pop_choice() { choice = choice->previous; }
  // Undoes everything since `barrier` was made, and drops it.
  [[gnu::always_inline]] void unwind(Choice* barrier) {
    choice = barrier;
    restore();
    pop_choice();
  }

  [[gnu::always_inline]] void bind(Cell variable, Cell value) {
    Cell* const cell = variable.address();
    *cell = value;
    // Backtracking discards younger cells altogether, so trailing them would be wasted work.
    if (cell < choice->heap_top) *trail_top_++ = variable;
  }
  // Overwrites a cell of the heap, or a pinned one, until backtracking.
  void assign(Cell& place, Cell value) {
    if (&place < choice->heap_top) {
      const Cell entry = make_term(heap_, atoms::kDot, {Cell::ref(&place), place});
      *trail_top_++ = entry;
    }
    place = value;
  }
  std::span<const Cell> trail() const { return {trail_.begin<Cell>(), trail_top_}; }
  // Trails a pinned cell that is never bound, to mark a place on the trail.
  void mark_trail(const Cell& mark);
  // Makes what is now on the heap outlive backtracking. Returns the number of choice points.
  std::size_t protect_heap();
  Choice* bottom() const { return choices_.begin<Choice>(); }

  // Undoes every binding and empties the stacks.
  void reset() {
    choice = bottom();
    restore();
  }
  // Makes what is now on the heap outlive reset(). Only when the stacks are empty.
  void keep_heap() {
    assert(choice == bottom());
    heap_.freeze();
    choice->heap_top = heap_.top();
  }

  // A choice point as a cell that a frame can hold.
  Cell encode(const Choice* target) const {
    return Cell::integer(reinterpret_cast<const Word*>(target) - choices_.begin<Word>());
  }
  Choice* decode(Cell level) const {
    return reinterpret_cast<Choice*>(choices_.begin<Word>() + level.as_int());
  }

  std::size_t bytes_in_use() const;
  // What the heap has gained since keep_heap().
  std::size_t heap_bytes_in_use() const {
    return static_cast<std::size_t>(heap_.top() - bottom()->heap_top) * sizeof(Cell);
  }
  // Gives back the pages that a runaway query touched. Only when the stacks are empty.
  void shrink();

  void add_roots(gc::RootSet& roots) override;
  void update_weak(const gc::LiveMap& live) override;

  // For native code, which pushes frames, choice points and trail entries by itself.
  struct Offsets {
    std::size_t trail_top, frame_limit, choice_limit;
  };
  static constexpr Offsets offsets() {
    return {offsetof(Stacks, trail_top_), offsetof(Stacks, frame_limit_), offsetof(Stacks, choice_limit_)};
  }

 private:
  Frame* frame_top() const { return std::max(frame->end, choice->frame_top); }
  Choice* above(Choice* older) const;
  void add_assignments(gc::RootSet& roots);

  gc::Heap& heap_;
  Cell* trail_top_;
  Frame* frame_limit_;
  Choice* choice_limit_;
  gc::Mapping frames_;
  gc::Mapping choices_;
  // Each entry has a cell of its own on the heap, so a trail as large as the heap cannot overflow.
  gc::Mapping trail_;
  std::vector<Cell> assignments_;
};

}  // namespace hotpack::wam
