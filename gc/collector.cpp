#include "gc/collector.hpp"

namespace hotpack::gc {

std::size_t Collector::run(Cell* destination) {
  heap_.statistics_.native_frames_scanned += heap_.add_roots(roots_);
  mark();
  const std::size_t live_words = live_.plan_move_to(destination);
  const std::optional<CodePages::Writable> writable = heap_.native_.open_for_rewriting(live_);
  // Up to here a lack of memory leaves the heap as it was, and from here on nothing can fail.
  update_roots();
  sweep_blocks();
  heap_.statistics_.native_pointers_rewritten += heap_.native_.rewrite_embedded();
  slide(destination);
  heap_.frozen_ = live_.forward(heap_.frozen_);
  heap_.base_ = destination;
  heap_.top_ = destination + live_words;
  return roots_.terms.size() + roots_.code.size();
}

void Collector::mark() {
  // Blocks refer to blocks and terms, but terms never refer to blocks.
  for (std::size_t next = 0; next < roots_.code.size(); ++next) {  // NOLINT(modernize-loop-convert): it grows
    mark_code(*roots_.code[next]);
  }
  for (const Cell* place : roots_.terms) mark_term(*place);
}

void Collector::mark_code(const Word* code) {
  if (!live_.covers(code)) return;
  Cell* const block = heap_.block_at(code);
  if (live_.is_live(block)) return;
  mark_blob(block);
  heap_.add_block_roots(block, roots_);
}

void Collector::mark_term(Cell root) {
  pending_.push_back(root);
  while (!pending_.empty()) {
    const Cell term = pending_.back();
    pending_.pop_back();
    Cell* const target = term.address();
    if (!term.is_pointer() || !live_.covers(target)) continue;
    if (term.is_ref()) {
      mark_cells({target, 1});
    } else if (term.is_list()) {
      mark_cells(term.arguments());
    } else if (live_.is_live(target)) {
      continue;
    } else if (term.is_box()) {
      mark_blob(target);
    } else {
      live_.mark(target);
      mark_cells(term.arguments());
    }
  }
}

void Collector::mark_cells(std::span<Cell> cells) {
  // The last argument goes in first, so that a long list needs no long stack.
  for (std::size_t index = cells.size(); index-- > 0;) {
    const Cell& cell = cells[index];
    if (live_.is_live(&cell)) continue;
    live_.mark(&cell);
    if (cell.is_pointer()) pending_.push_back(cell);
  }
}

void Collector::mark_blob(const Cell* header) {
  for (std::size_t word = 0; word <= header->blob_words(); ++word) live_.mark(header + word);
}

void Collector::update_roots() {
  for (Cell* place : roots_.terms) *place = live_.forward(*place);
  for (const Word** place : roots_.code) {
    if (!live_.covers(*place)) continue;
    *place = reinterpret_cast<const Word*>(live_.forward(reinterpret_cast<const Cell*>(*place)));
  }
  for (RootSource* source : heap_.sources_) source->update_weak(live_);
}

void Collector::sweep_blocks() {
  std::size_t kept = 0;
  for (Cell* const block : heap_.blocks_) {
    if (live_.is_live(block)) {
      Cell* const moved = live_.forward(block);
      if (moved != block) ++heap_.statistics_.code_blocks_moved;
      heap_.blocks_[kept++] = moved;
      continue;
    }
    if (block->marker_kind() == Marker::Native) heap_.native_.release(Heap::instance_of(block));
    ++heap_.statistics_.code_blocks_freed;
  }
  heap_.blocks_.resize(kept);
}

void Collector::slide(Cell* destination) {
  std::size_t raw_words = 0;
  live_.for_each_live([&](Cell cell) {
    if (raw_words > 0) {
      --raw_words;
      *destination++ = cell;
      return;
    }
    if (cell.is_blob()) raw_words = cell.blob_words();
    *destination++ = live_.forward(cell);
  });
}

}  // namespace hotpack::gc
