// Answers queries from the answers of their independent parts, and remembers those for later batches.
//
// A part's answers stay in the matrix of the pack that found them, and serve any subset of that pack's
// examples, which is what a tree learner asks next. A part that is wanted on ever other examples is in
// the end run on all. What is remembered depends only on the batches so far, never on threads or timing.
#pragma once

#include "runtime/base/bits/projection.hpp"
#include "runtime/cover/parts/query_splitter.hpp"
#include "runtime/cover/plans/plan_chooser.hpp"
#include "wam/term/hash_table.hpp"

namespace hotpack::runtime {

class PartCache {
 public:
  // Beyond this all is forgotten, before the next batch.
  static constexpr std::size_t kUsualBytes = std::size_t{48} << 20;

  explicit PartCache(const wam::Database& database, std::size_t max_bytes = kUsualBytes)
      : database_(database), max_bytes_(max_bytes), splitter_(database) {}

  // The plans run the parts whose answers are missing.
  void cover(const Task& task, PlanChooser& plans);
  void clear();
  std::size_t bytes() const { return bytes_; }

 private:
  class Round;

  struct Part {
    PartKey key;
    bool lasting = false;
    // Null until it has run, and if any answer was undecided.
    const Answers* answers = nullptr;
    std::uint32_t row = 0;
    // The examples that it has been run on, counted as often as that was.
    std::size_t spent = 0;
    // The last round that used it, and its place among that round's parts.
    std::uint64_t round = 0;
    std::uint32_t place = 0;
  };

  struct KeyTraits {
    using is_transparent = void;
    std::size_t operator()(PartKey key) const;
    std::size_t operator()(const Part* part) const { return (*this)(part->key); }
    bool operator()(const Part* part, PartKey key) const { return std::ranges::equal(part->key, key); }
    bool operator()(const Part* left, const Part* right) const { return left == right; }
  };

  Part& obtain(PartKey key);

  const wam::Database& database_;
  std::size_t max_bytes_;
  std::uint64_t database_version_ = 0;
  QuerySplitter splitter_;
  wam::Arena arena_;
  HashSet<Part*, KeyTraits, KeyTraits> parts_;
  std::vector<std::unique_ptr<Answers>> matrices_;
  std::size_t bytes_ = 0;
  std::uint64_t rounds_ = 0;
};

}  // namespace hotpack::runtime
