#include "runtime/cover/workers/answers.hpp"

namespace hotpack {
namespace {

void check_query(const Coverage& coverage, std::size_t query) {
  if (query >= coverage.query_count())
    throw Error("there is no query " + std::to_string(query) + " in this batch");
}

}  // namespace

void Coverage::Impl::copy_rows(const Impl& from, std::size_t row, std::span<const std::size_t> wanted) {
  for (const std::size_t query : wanted) {
    std::copy_n(&from.bits[row * chunks], chunks, &word(query, 0));
    const auto found = from.undecided.find(row++);
    if (found == from.undecided.end()) continue;
    for (const auto& [example, cause, reason] : found->second)
      add_undecided(query, example, cause, std::string(reason));
  }
}

void Coverage::Impl::stop_after(std::size_t query, std::size_t count) {
  for (std::size_t chunk = 0; chunk < chunks; ++chunk) {
    gc::Word rest = word(query, chunk);
    for (; rest != 0 && count > 0; rest &= rest - 1) {
      if (--count == 0)
        stopped_at[query] = examples_of(chunk)[static_cast<std::size_t>(std::countr_zero(rest))];
    }
    word(query, chunk) ^= rest;
  }
}

ExampleSet::ExampleSet(std::span<const ExampleNumber> numbers) {
  auto sorted = std::make_shared<std::vector<ExampleNumber>>(numbers.begin(), numbers.end());
  if (!std::ranges::is_sorted(*sorted)) std::ranges::sort(*sorted);
  sorted->erase(std::ranges::unique(*sorted).begin(), sorted->end());
  numbers_ = std::move(sorted);
}

std::size_t Coverage::query_count() const { return impl_->queries; }

std::span<const ExampleNumber> Coverage::examples() const { return *impl_->examples; }

std::span<const std::uint64_t> Coverage::bits(std::size_t query) const {
  check_query(*this, query);
  return std::span(impl_->bits).subspan(query * impl_->chunks, impl_->chunks);
}

std::span<const std::uint64_t> Coverage::all_bits() const { return impl_->bits; }

std::size_t Coverage::covered_count(std::size_t query) const {
  std::size_t count = 0;
  for (const std::uint64_t word : bits(query)) count += static_cast<std::size_t>(std::popcount(word));
  return count;
}

std::vector<ExampleNumber> Coverage::covered(std::size_t query) const {
  std::vector<ExampleNumber> numbers(covered_count(query));
  auto next = numbers.begin();
  std::size_t first = 0;
  const std::span<const ExampleNumber> all = examples();
  for (std::uint64_t word : bits(query)) {
    for (; word != 0; word &= word - 1)
      *next++ = all[first + static_cast<std::size_t>(std::countr_zero(word))];
    first += Impl::kChunk;
  }
  return numbers;
}

std::span<const Undecided> Coverage::undecided(std::size_t query) const {
  check_query(*this, query);
  const auto found = impl_->undecided.find(query);
  return found != impl_->undecided.end() ? found->second : std::span<const Undecided>();
}

std::optional<ExampleNumber> Coverage::stopped_at(std::size_t query) const {
  check_query(*this, query);
  const auto found = impl_->stopped_at.find(query);
  return found != impl_->stopped_at.end() ? std::optional(found->second) : std::nullopt;
}

Answer Coverage::answer(std::size_t query, ExampleNumber example) const {
  const auto found = std::ranges::lower_bound(examples(), example);
  if (found == examples().end() || *found != example)
    throw Error("example " + std::to_string(example) + " is not in this batch");
  const auto position = static_cast<std::size_t>(found - examples().begin());
  if (((bits(query)[position / Impl::kChunk] >> (position % Impl::kChunk)) & 1) != 0) return Answer::Covered;
  if (example > stopped_at(query).value_or(example)) return Answer::Skipped;
  return std::ranges::binary_search(undecided(query), example, {}, &Undecided::example) ? Answer::Undecided
                                                                                        : Answer::NotCovered;
}

}  // namespace hotpack
