// `hotpack compare`: the modes side by side.
#include "runtime/cli/compare.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <variant>

#include "runtime/cli/agreement.hpp"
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

using BatchAnswers = std::variant<Coverage, Values>;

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
    std::vector<BatchAnswers> answers = evaluate(mode);
    Row row{mode, engine_.statistics(), {}};
    const auto count_undecided = [&](const auto& of_batch) {
      for (std::size_t query = 0; query < of_batch.query_count(); ++query)
        row.undecided += of_batch.undecided(query).size();
    };
    for (const BatchAnswers& of_batch : answers) std::visit(count_undecided, of_batch);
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
    for (const Batch& batch : batches_) count += batch.size() * batch.examples().size();
    return count;
  }

 private:
  Agreement agreement_with(std::size_t earlier, std::span<const BatchAnswers> answers) const {
    Agreement agreement;
    std::size_t number = 1;
    for (std::size_t batch = 0; batch < answers.size(); number += batches_[batch++].size()) {
      const auto add = [&]<typename Kind>(const Kind& later) {
        agreement.add(std::get<Kind>(answers_[earlier][batch]), rows_[earlier].mode == Mode::Meta, later,
                      number);
      };
      std::visit(add, answers[batch]);
    }
    return agreement;
  }

  std::vector<BatchAnswers> evaluate(Mode mode) {
    options_.mode = mode;
    engine_.set_options(options_);
    std::vector<BatchAnswers> answers;
    answers.reserve(batches_.size());
    for (const Batch& batch : batches_)
      answers.push_back(batch.asks_for_values() ? BatchAnswers(engine_.values(batch)) : engine_.cover(batch));
    return answers;
  }

  Engine& engine_;
  Options options_;
  std::vector<Batch> batches_;
  std::vector<Row> rows_;
  std::vector<std::vector<BatchAnswers>> answers_;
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

nlohmann::ordered_json report_of(const Comparison& comparison, bool agree) {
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
  return {
      {"agree", agree}, {"queries", comparison.queries()}, {"pairs", comparison.pairs()}, {"modes", modes}};
}

}  // namespace

nlohmann::ordered_json compare_modes(Engine& engine, QueryReader queries, const CompareRequest& request) {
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
  if (for_people) print_verdict(comparison, agree);
  return report_of(comparison, agree);
}

int finish_comparison(const nlohmann::ordered_json& report, const CompareRequest& request) {
  if (request.format != Format::Text) print(report.dump(2) + '\n');
  return report["agree"] ? kDone : kFailed;
}

int compare(Engine& engine, QueryReader queries, const CompareRequest& request) {
  return finish_comparison(compare_modes(engine, std::move(queries), request), request);
}

}  // namespace hotpack::cli
