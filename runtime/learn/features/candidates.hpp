// The tests that a search for features has evaluated, and its choice among them.
#pragma once

#include "runtime/learn/ensembles/binned_pool.hpp"
#include "runtime/learn/ensembles/test_search.hpp"
#include "runtime/learn/features/feature.hpp"
#include "runtime/learn/refine/lattice.hpp"

namespace hotpack::learn {

struct RatedTest : BinnedTest {
  // It is a feature, or else a row of the lattice.
  std::optional<Feature> feature = {};
  Lattice::RowId row = 0;
  // If not, it is one of very many, and must do better than chance.
  bool is_plain = true;
  // As in significances(): against the labels, against the rough model's errors, and the best of either so
  // far.
  double alone = 0;
  double news = 0;
  double best = 0;
  // In the last rough model.
  double gain = 0;
};

class Candidates {
 public:
  // Their columns are coarse, and their thresholds come from so many examples.
  static constexpr std::size_t kBins = 31;
  static constexpr std::size_t kSampleForBins = 1000;

  // Their columns are on the examples of `sample`.
  Candidates(const SearchTask& task, const Dataset& sample, std::size_t most_chosen)
      : task_(task), sample_(sample), most_chosen_(most_chosen) {}

  const std::deque<RatedTest>& all() const { return all_; }
  // From the one that the last rough model gained most from.
  const std::vector<std::size_t>& chosen() const { return chosen_; }
  // Among so many, one is about this significant by chance.
  double beyond_chance() const;
  std::unique_ptr<BinnedPool> pool_of(std::span<const std::size_t> places, Method method) const;

  // Unless it tells no examples apart, or the same as an earlier one.
  void add(RatedTest candidate);
  // The chosen ones and the best of the others compete in a rough model.
  void choose();

 private:
  void rate(std::span<const Derivatives> derivatives, std::span<const std::size_t> places,
            double RatedTest::* rating);
  std::size_t simplified(std::size_t at) const;
  void add_chosen(std::size_t at);
  std::vector<Derivatives> fit_rough(std::vector<std::size_t> places, std::size_t trees);

  const SearchTask& task_;
  const Dataset& sample_;
  std::size_t most_chosen_;
  std::vector<std::uint32_t> twin_sample_ = sample_.first_places(kSampleForBins);
  std::deque<RatedTest> all_;
  std::map<Feature, std::size_t> places_;
  HashSet<std::string_view> seen_columns_;
  // How many have been rated, and how many rough models there have been.
  std::size_t rated_ = 0;
  std::size_t choices_ = 0;
  std::vector<std::size_t> chosen_;
  // Of the loss of a model without tests, and of the last rough one.
  std::vector<Derivatives> of_labels_;
  std::vector<Derivatives> of_errors_;
};

}  // namespace hotpack::learn
