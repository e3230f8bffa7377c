// Examples that come with a task, and that count only if no others are given: those in the files that Aleph's
// background leads to, and BoostSRL's, which may be of several targets.
#pragma once

#include "hotpack/term.hpp"
#include "runtime/base/values/warn.hpp"
#include "runtime/read/examples/example_store.hpp"

namespace hotpack::runtime {

class ImpliedExamples {
 public:
  explicit ImpliedExamples(wam::Database& database) : database_(database) {}

  // They are not opened until their examples are needed.
  void add_files(std::span<const ExampleFile> files);
  // `place` is that of the positive ones.
  void add_of_boostsrl(std::span<const Example> examples, const wam::Place& place);
  bool is_empty() const { return unread_.empty() && read_.empty() && of_boostsrl_.empty(); }

  // Throws SourceError.
  std::vector<Example> choose(std::span<const SourceTerm> settings, const Warn& warn);
  // Leaves those of the predicate that was last chosen, if one was.
  void keep_target(std::vector<Example>& examples) const;

 private:
  void choose_target(std::span<const SourceTerm> settings, const Warn& warn);

  wam::Database& database_;
  std::vector<ExampleFile> unread_;
  std::vector<Example> read_;
  std::vector<Example> of_boostsrl_;
  wam::Place place_;
  // Its functor.
  Cell target_;
};

}  // namespace hotpack::runtime
