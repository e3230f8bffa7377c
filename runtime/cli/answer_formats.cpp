#include "runtime/cli/answer_formats.hpp"

#include <fmt/compile.h>
#include <fmt/format.h>

#include <bit>
#include <nlohmann/json.hpp>

#include "runtime/cli/output.hpp"

namespace hotpack::cli {
namespace {

using Buffer = fmt::memory_buffer;

// For each byte: how many of its bits are set, and above that the sum of their places.
constexpr auto kBitsOfBytes = [] {
  std::array<std::uint32_t, 256> table{};
  for (std::uint32_t byte = 0; byte < table.size(); ++byte) {
    for (std::uint32_t bit = 0; bit < 8; ++bit) table[byte] += ((byte >> bit) & 1) * (1 + (bit << 16));
  }
  return table;
}();

void add_digest(Buffer& lines, const Coverage& coverage, std::size_t query) {
  constexpr std::size_t kChunk = std::numeric_limits<std::uint64_t>::digits;
  std::uint64_t count = 0;
  std::uint64_t sum = 0;
  std::span<const ExampleNumber> numbers = coverage.examples();
  for (std::uint64_t word : coverage.bits(query)) {
    const std::span<const ExampleNumber> chunk = numbers.first(std::min(kChunk, numbers.size()));
    numbers = numbers.subspan(chunk.size());
    // Consecutive examples are added a byte at a time.
    for (std::uint64_t first = chunk.front(); chunk.back() - chunk.front() < chunk.size() && word != 0;
         first += 8, word >>= 8) {
      const std::uint32_t bits = kBitsOfBytes[word & 0xFF];
      count += bits & 0xFFFF;
      sum += (first * (bits & 0xFFFF)) + (bits >> 16);
    }
    for (; word != 0; word &= word - 1, ++count)
      sum += chunk[static_cast<std::size_t>(std::countr_zero(word))];
  }
  fmt::format_to(fmt::appender(lines), FMT_COMPILE("{}\t{}\t{}\n"), count, coverage.undecided(query).size(),
                 sum);
}

void add_json(Buffer& lines, const Coverage& coverage, std::size_t query, std::size_t number) {
  const fmt::appender out(lines);
  fmt::format_to(out, R"({{"query": {}, "covered": [{}], "undecided": [)", number,
                 fmt::join(coverage.covered(query), ", "));
  const char* separator = "";
  for (const Undecided& undecided : coverage.undecided(query)) {
    fmt::format_to(
        out, R"({}{{"example": {}, "reason": {}}})", std::exchange(separator, ", "), undecided.example,
        nlohmann::json(undecided.reason).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace));
  }
  fmt::format_to(out, "]}}\n");
}

// Counts by label, as "3 of 10 positive, 0 of 7 negative".
class LabelCounts {
 public:
  LabelCounts(const Engine& engine, const Coverage& coverage)
      : engine_(engine), totals_(count(coverage.examples())) {}

  std::string describe(std::span<const ExampleNumber> covered) const {
    const Counts counts = count(covered);
    const auto part = [&](Label label, const char* name) {
      return fmt::format("{} of {} {}", counts[std::size_t(label)], totals_[std::size_t(label)], name);
    };
    if (totals_[std::size_t(Label::Positive)] + totals_[std::size_t(Label::Negative)] == 0)
      return part(Label::None, "examples");
    const std::string rest =
        totals_[std::size_t(Label::None)] > 0 ? ", " + part(Label::None, "unlabelled") : "";
    return part(Label::Positive, "positive") + ", " + part(Label::Negative, "negative") + rest;
  }

 private:
  using Counts = std::array<std::size_t, 3>;

  Counts count(std::span<const ExampleNumber> examples) const {
    Counts counts{};
    for (const ExampleNumber example : examples) ++counts[std::size_t(engine_.label(example))];
    return counts;
  }

  const Engine& engine_;
  Counts totals_;
};

}  // namespace

void AnswerPrinter::add(const Batch& batch, const Coverage& coverage, std::size_t first_number) {
  constexpr std::size_t kPairsWorthAThread = 500'000;
  if (printing_.valid()) printing_.get();
  // Text needs the engine, which is for one thread at a time.
  if (prompt_ || format_ == Format::Text ||
      coverage.query_count() * coverage.examples().size() < kPairsWorthAThread)
    return add_lines(batch, coverage, first_number);
  // If the system allows no more threads, it runs when it is waited for.
  printing_ = std::async(std::launch::async | std::launch::deferred,
                         [=, this] { add_lines(batch, coverage, first_number); });
}

void AnswerPrinter::add_lines(const Batch& batch, const Coverage& coverage, std::size_t first_number) {
  constexpr std::size_t kFlushBytes = std::size_t{64} << 10;
  constexpr std::chrono::milliseconds kLongestWait{50};
  std::optional<LabelCounts> labels;
  if (format_ == Format::Text) labels.emplace(engine_, coverage);
  for (std::size_t query = 0; query < coverage.query_count(); ++query) {
    if (format_ == Format::Digest) add_digest(lines_, coverage, query);
    if (format_ == Format::Jsonl) add_json(lines_, coverage, query, first_number + query);
    if (labels) {
      const std::size_t undecided = coverage.undecided(query).size();
      fmt::format_to(fmt::appender(lines_), "{}  % covers {}{}\n", batch.text(query),
                     labels->describe(coverage.covered(query)),
                     undecided > 0 ? fmt::format("; {} undecided", undecided) : "");
    }
    if (lines_.size() >= kFlushBytes) write();
  }
  if (prompt_ || std::chrono::steady_clock::now() - flushed_at_ > kLongestWait) write();
}

void AnswerPrinter::flush() {
  if (printing_.valid()) printing_.get();
  write();
}

void AnswerPrinter::write() {
  print({lines_.data(), lines_.size()});
  lines_.clear();
  flushed_at_ = std::chrono::steady_clock::now();
}

}  // namespace hotpack::cli
