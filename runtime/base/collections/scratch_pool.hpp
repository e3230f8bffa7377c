// Working memory for the jobs of a parallel loop: one item for each job that runs at once, made when needed.
#pragma once

#include <absl/cleanup/cleanup.h>

#include <functional>
#include <list>
#include <mutex>

namespace hotpack {

template <typename Item>
class ScratchPool {
 public:
  explicit ScratchPool(std::function<Item()> make) : make_(std::move(make)) {}

  // Calls `work(item)` with one that no other thread has.
  template <typename Work>
  auto use(Work work) {
    std::list<Item> taken;
    if (const std::scoped_lock lock(mutex_); !idle_.empty()) taken.splice(taken.end(), idle_, idle_.begin());
    if (taken.empty()) taken.push_back(make_());
    const absl::Cleanup give_back = [&] {
      const std::scoped_lock lock(mutex_);
      idle_.splice(idle_.begin(), taken);
    };
    return work(taken.front());
  }
  // While none is in use.
  std::list<Item>& items() { return idle_; }

 private:
  std::function<Item()> make_;
  std::mutex mutex_;
  std::list<Item> idle_;
};

}  // namespace hotpack
