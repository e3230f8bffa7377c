// The answers of a batch while they are being found, and behind Coverage afterwards.
// Workers may fill different words at once.
#pragma once

#include <map>
#include <mutex>
#include <set>

#include "runtime/read/queries/query_set.hpp"
#include "wam/engine/machine.hpp"

namespace hotpack {

struct Coverage::Impl {
  // A chunk of this many examples has one word in each query's row.
  static constexpr std::size_t kChunk = 64;

  Impl(std::size_t query_count, runtime::Selection selection)
      : queries(query_count),
        examples(std::move(selection)),
        chunks((examples->size() + kChunk - 1) / kChunk),
        bits(queries * chunks) {}

  std::span<const ExampleNumber> examples_of(std::size_t chunk) const {
    return std::span(*examples).subspan(chunk * kChunk,
                                        std::min(kChunk, examples->size() - (chunk * kChunk)));
  }
  gc::Word& word(std::size_t query, std::size_t chunk) { return bits[(query * chunks) + chunk]; }

  void add_undecided(std::size_t query, ExampleNumber example, Undecided::Cause cause, std::string reason) {
    const std::scoped_lock lock(mutex);
    undecided[query].push_back({example, cause, *reasons.insert(std::move(reason)).first});
  }
  // The rows of these queries are those of `from`, which has the same examples, from `row` on.
  [[gnu::visibility("hidden")]] void copy_rows(const Impl& from, std::size_t row,
                                               std::span<const std::size_t> wanted);
  // Clears a query's bits after the first `count`, and notes that it stopped there if it has so many.
  [[gnu::visibility("hidden")]] void stop_after(std::size_t query, std::size_t count);
  void sort_undecided() {
    for (auto& [query, list] : undecided) std::ranges::sort(list, {}, &Undecided::example);
  }

  std::size_t queries;
  runtime::Selection examples;
  std::size_t chunks;
  std::vector<gc::Word> bits;
  std::mutex mutex;
  std::map<std::size_t, std::vector<Undecided>> undecided;
  std::set<std::string> reasons;
  // The last example of each query that stopped early.
  std::map<std::size_t, ExampleNumber> stopped_at;
};

namespace runtime {

using Answers = Coverage::Impl;

// As wam::ValueHost, for all the workers at once. A place is that of an example among those of the answers.
class ValueSink {
 public:
  virtual ~ValueSink() = default;

  virtual void keep(wam::Machine& machine, std::size_t place, std::size_t query, Cell value) = 0;
  // The inputs end with the number of the model block.
  virtual const Cell* recall(std::size_t worker, std::size_t place, std::size_t call,
                             std::span<const Cell> inputs, std::size_t outputs) = 0;
};

// Queries to be answered. `examples` are all of them; `answers` says which are meant.
struct Task {
  std::span<const cfjit::Query> queries;
  const ExampleStore& examples;
  Answers& answers;
  // So many of the first queries are only parts. One that is undecided costs no answer, so they get a trial
  // budget.
  std::size_t parts = 0;
  // Once a query has covered this many, its answers on later examples are not needed. 0 is never.
  std::size_t enough = 0;
  // If so, `enough` is 1, and the example need not be the first that is covered.
  bool takes_any = false;
  // If so, `answers` has one place, which stands for no example at all.
  bool is_without_examples = false;
  // Null unless the queries give values. Each then ends in '$value'/2, or is a program for value/2.
  ValueSink* values = nullptr;

  const Example& example(ExampleNumber number) const {
    return is_without_examples ? kNoExample : examples.all()[number - 1];
  }
};

}  // namespace runtime

}  // namespace hotpack
