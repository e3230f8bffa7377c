#include "runtime/learn/smallest/example_rows.hpp"

#include "runtime/learn/terms/mixing.hpp"

namespace hotpack::learn {

ExampleRows::ExampleRows(const RuleTask& task) : bit_of_(task.knowledge.example_count() + 1) {
  constexpr std::size_t kSample = 1024;
  // The sample is scattered, since an even spread could fall into step with the order of the file.
  const std::size_t one_in =
      task.settings.rules.noisy ? 1 : std::max<std::size_t>(task.negatives.size() / kSample, 1);
  ExampleList sample;
  for (const ExampleNumber example : task.negatives)
    (mixed(example, 0) % one_in == 0 ? sample : others_).push_back(example);
  examples_ = united(task.positives, sample);
  for (std::uint32_t bit = 0; bit < examples_.size(); ++bit) bit_of_[examples_[bit]] = bit;
  is_negative_ = all_ = runtime::first_bits(examples_.size());
  is_positive_.resize(words());
  for (const ExampleNumber example : task.positives) runtime::set_bit(is_positive_, bit_of_[example]);
  runtime::subtract(is_negative_, is_positive_);
}

ExampleList ExampleRows::examples_in(BitRow row) const {
  ExampleList examples;
  runtime::for_each_bit(row, [&](std::size_t bit) { examples.push_back(examples_[bit]); });
  return examples;
}

void ExampleRows::add_covered(const Coverage& coverage, std::size_t query,
                              std::span<std::uint64_t> row) const {
  const std::span<const ExampleNumber> asked = coverage.examples();
  if (asked.size() == examples_.size()) return runtime::unite(row, coverage.bits(query));
  runtime::for_each_bit(coverage.bits(query),
                        [&](std::size_t at) { runtime::set_bit(row, bit_of_[asked[at]]); });
}

}  // namespace hotpack::learn
