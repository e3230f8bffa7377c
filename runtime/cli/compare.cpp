// `hotpack compare`: the modes side by side.
#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <set>

#include "runtime/cli/agreement.hpp"
#include "runtime/cli/commands.hpp"
#include "runtime/cli/output.hpp"

namespace hotpack::cli {
namespace {

const char* name_of(Mode mode) { return kModeNames[static_cast<std::size_t>(mode)]; }

struct Row {
  Mode mode;
  Statistics statistics;
  Agreement agreement;
  std::size_t undecided = 0;

  double total() const { return statistics.seconds.eval; }
  // In auto, LLVM works beside the evaluation and nothing waits for it.
  double compile() const {
    return statistics.seconds.compile + (mode == Mode::Native ? statistics.seconds.llvm : 0);
  }
  double run() const { return std::max(total() - compile(), 0.0); }
  bool is_lazy() const { return mode >= Mode::Lazy; }
  double unreached() const {
    const auto [total, compiled] = statistics.goals;
    return total == 0 ? 0 : 1 - (static_cast<double>(compiled) / static_cast<double>(total));
  }
  double native_share() const {
    const auto [total, native] = statistics.inferences;
    return total == 0 ? 0 : static_cast<double>(native) / static_cast<double>(total);
  }
  std::uint64_t code_bytes() const { return statistics.code.bytecode_bytes + statistics.code.native_bytes; }
};

class Comparison {
 public:
  Comparison(Engine& engine, QueryReader& queries) : engine_(engine), options_(engine.options()) {
    while (std::optional<Batch> batch = queries.next()) batches_.push_back(std::move(*batch));
    // Every mode would give the same warnings again.
    engine.on_warning([seen = std::set<std::string>()](const std::string& message) mutable {
      if (seen.insert(message).second) fmt::print(stderr, "{}\n", message);
    });
    // The modes share the database, so the indexes are built before any of them is timed.
    evaluate(Mode::Lazy);
  }

  const Row& add(Mode mode) {
    std::vector<Coverage> answers = evaluate(mode);
    Row row{mode, engine_.statistics(), {}};
    for (const Coverage& coverage : answers) {
      for (std::size_t query = 0; query < coverage.query_count(); ++query)
        row.undecided += coverage.undecided(query).size();
    }
    if (!rows_.empty()) row.agreement = agreement_with(0, answers);
    // Where the first mode left an answer undecided, two later ones may still disagree.
    for (std::size_t earlier = 1; earlier < rows_.size() && row.agreement.disagreements == 0; ++earlier) {
      const Agreement other = agreement_with(earlier, answers);
      row.agreement = {other.disagreements, row.agreement.differences, other.first_disagreement};
    }
    answers_.push_back(std::move(answers));
    return rows_.emplace_back(std::move(row));
  }

  const std::vector<Row>& rows() const { return rows_; }
  double speed_up(const Row& row) const { return rows_.front().total() / std::max(row.total(), 1e-9); }

  std::size_t queries() const {
    std::size_t count = 0;
    for (const Batch& batch : batches_) count += batch.size();
    return count;
  }
  std::size_t pairs() const {
    std::size_t count = 0;
    for (const Coverage& coverage : answers_.front())
      count += coverage.query_count() * coverage.examples().size();
    return count;
  }

 private:
  Agreement agreement_with(std::size_t earlier, std::span<const Coverage> answers) const {
    Agreement agreement;
    std::size_t number = 1;
    for (std::size_t batch = 0; batch < answers.size(); number += batches_[batch++].size())
      agreement.add(answers_[earlier][batch], rows_[earlier].mode == Mode::Meta, answers[batch], number);
    return agreement;
  }

  std::vector<Coverage> evaluate(Mode mode) {
    options_.mode = mode;
    engine_.set_options(options_);
    std::vector<Coverage> answers;
    answers.reserve(batches_.size());
    for (const Batch& batch : batches_) answers.push_back(engine_.cover(batch));
    return answers;
  }

  Engine& engine_;
  Options options_;
  std::vector<Batch> batches_;
  std::vector<Row> rows_;
  std::vector<std::vector<Coverage>> answers_;
};

constexpr const char* kTableRow = "{:<7} {:>9} {:>9} {:>9} {:>10} {:>9} {:>9} {:>7}\n";

void print_row(const Row& row, double speed_up) {
  const auto seconds = [](double value) { return fmt::format("{:.3f} s", value); };
  const bool compiles = row.mode != Mode::Meta;
  print(fmt::format(kTableRow, name_of(row.mode), compiles ? seconds(row.compile()) : "-", seconds(row.run()),
                    seconds(row.total()), row.is_lazy() ? fmt::format("{:.0f}%", 100 * row.unreached()) : "-",
                    compiles ? fmt::format("{} KB", (row.code_bytes() + 1023) / 1024) : "-",
                    fmt::format("{:.1f}x", speed_up),
                    row.mode >= Mode::Native ? fmt::format("{:.0f}%", 100 * row.native_share()) : "-"));
}

void print_verdict(const Comparison& comparison, bool agree) {
  print(fmt::format("\n{} queries, {} query-example pairs: {}.\n", comparison.queries(), comparison.pairs(),
                    agree ? "all modes agree" : "THE MODES DISAGREE"));
  for (const Row& row : comparison.rows()) {
    const Agreement& agreement = row.agreement;
    if (agreement.disagreements > 0) {
      print(fmt::format("{} disagrees on {} answers; first, {}.\n", name_of(row.mode),
                        agreement.disagreements, agreement.first_disagreement));
    }
    if (row.undecided > 0 || agreement.differences > 0) {
      print(fmt::format("{} leaves {} answers undecided; {} are decided by only one of it and {}.\n",
                        name_of(row.mode), row.undecided, agreement.differences,
                        name_of(comparison.rows().front().mode)));
    }
  }
}

void print_json(const Comparison& comparison, bool agree) {
  nlohmann::ordered_json modes;
  for (const Row& row : comparison.rows()) {
    modes.push_back({{"mode", name_of(row.mode)},
                     {"compile", row.compile()},
                     {"run", row.run()},
                     {"total", row.total()},
                     {"unreached", row.is_lazy() ? nlohmann::ordered_json(row.unreached()) : nullptr},
                     {"code_bytes", row.code_bytes()},
                     {"speed_up", comparison.speed_up(row)},
                     {"native_share", row.native_share()},
                     {"undecided", row.undecided},
                     {"disagreements", row.agreement.disagreements},
                     {"differences", row.agreement.differences},
                     {"stats", nlohmann::ordered_json::parse(row.statistics.json())}});
  }
  const nlohmann::ordered_json report{
      {"agree", agree}, {"queries", comparison.queries()}, {"pairs", comparison.pairs()}, {"modes", modes}};
  print(report.dump(2) + '\n');
}

}  // namespace

int compare(Engine& engine, QueryReader queries, const CompareRequest& request) {
  Comparison comparison(engine, queries);
  const bool for_people = request.format == Format::Text;
  if (for_people)
    print(
        fmt::format(kTableRow, "mode", "compile", "run", "total", "unreached", "code", "speed-up", "native"));
  // In the order of the enumeration, so that meta-call is the reference whenever it takes part.
  for (const Mode mode : std::set(request.modes.begin(), request.modes.end())) {
    const Row& row = comparison.add(mode);
    if (for_people) print_row(row, comparison.speed_up(row));
  }
  const bool agree =
      std::ranges::all_of(comparison.rows(), [](const Row& row) { return row.agreement.disagreements == 0; });
  (for_people ? print_verdict : print_json)(comparison, agree);
  return agree ? kDone : kFailed;
}

}  // namespace hotpack::cli
