// An index for each pattern of bound arguments that calls have shown, made by the first such call.
// Any thread may use it. The pattern alone decides the index, so a call's inferences depend on no earlier
// call.
#pragma once

#include <atomic>
#include <memory>
#include <mutex>

#include "wam/store/key_paths.hpp"

namespace hotpack::wam {

// `Index` has paths(). Patterns with the same choice of paths share one.
template <typename Index>
class IndexesOnDemand {
 public:
  // `choose()` gives the paths for this pattern, and `make(paths)` the index.
  // Null if there are no paths, or no room for another.
  template <typename Choose, typename Make>
  const Index* obtain(const KeyPaths& pattern, Choose choose, Make make) const {
    if (const Choice* const known = find(pattern)) return known->index;
    const std::scoped_lock lock(mutex_);
    if (const Choice* const known = find(pattern)) return known->index;
    if (choices_.size() == kMaxPatterns) return nullptr;
    const KeyPaths paths = choose();
    auto same = std::ranges::find_if(indexes_, [&](const auto& index) { return index->paths() == paths; });
    if (same == indexes_.end() && !paths.empty() && indexes_.size() < kMaxIndexes)
      same = indexes_.insert(same, make(paths));
    const Index* const index = same != indexes_.end() ? same->get() : nullptr;
    choices_.push_back(std::make_unique<Choice>(Choice{pattern, index, newest_.load()}));
    newest_.store(choices_.back().get(), std::memory_order_release);
    return index;
  }

  // Needs it to itself.
  void clear() {
    newest_ = nullptr;
    choices_.clear();
    indexes_.clear();
  }

 private:
  static constexpr std::size_t kMaxPatterns = 256;
  static constexpr std::size_t kMaxIndexes = 16;

  struct Choice {
    KeyPaths pattern;
    const Index* index;
    const Choice* older;
  };

  const Choice* find(const KeyPaths& pattern) const {
    const Choice* choice = newest_.load(std::memory_order_acquire);
    while (choice != nullptr && choice->pattern != pattern) choice = choice->older;
    return choice;
  }

  mutable std::mutex mutex_;
  mutable std::atomic<const Choice*> newest_ = nullptr;
  mutable std::vector<std::unique_ptr<Choice>> choices_;
  mutable std::vector<std::unique_ptr<Index>> indexes_;
};

}  // namespace hotpack::wam
