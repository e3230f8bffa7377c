// `hotpack features`.
#include <fmt/core.h>

#include <bit>
#include <filesystem>

#include "runtime/cli/commands.hpp"
#include "runtime/cli/output.hpp"
#include "runtime/cli/terminal.hpp"

namespace hotpack::cli {
namespace {

// Its bits take far less room than the file that is made of them.
Coverage matrix_of(Engine& engine, const Features& features) {
  Batch batch = engine.batch();
  for (const Term& query : features.queries) batch.add(query);
  batch.select(features.examples);
  return engine.cover(batch);
}

// Calls `use(place of the example, places of the queries that cover it)` for each example in turn.
template <typename Use>
void for_each_row(const Coverage& matrix, Use use) {
  constexpr std::size_t kWord = 64;
  for (std::size_t first = 0; first < matrix.examples().size(); first += kWord) {
    std::vector<std::vector<std::uint32_t>> rows(std::min(kWord, matrix.examples().size() - first));
    for (std::uint32_t query = 0; query < matrix.query_count(); ++query) {
      for (std::uint64_t bits = matrix.bits(query)[first / kWord]; bits != 0; bits &= bits - 1)
        rows[static_cast<std::size_t>(std::countr_zero(bits))].push_back(query);
    }
    for (std::size_t at = 0; at < rows.size(); ++at) use(first + at, rows[at]);
  }
}

void write_table(Engine& engine, const Features& features, OutputFile& file, char separator) {
  std::string line = "example";
  for (const Term& query : features.queries)
    line += separator + quoted_field(query.arguments().back().text());
  file.write(line + (features.targets.empty() ? "" : separator + std::string("class")) + '\n');
  std::string zeros;
  while (zeros.size() < 2 * features.queries.size()) zeros += {separator, '0'};
  for_each_row(matrix_of(engine, features), [&](std::size_t place, std::span<const std::uint32_t> covering) {
    line = zeros;
    for (const std::size_t query : covering) line[(2 * query) + 1] = '1';
    if (!features.targets.empty()) line += separator + quoted_field(features.targets[place].text());
    file.write(quoted_field(engine.example_text(features.examples[place])) + line + '\n');
  });
}

void write_matrix_market(Engine& engine, const Features& features, OutputFile& file) {
  const Coverage matrix = matrix_of(engine, features);
  std::size_t entries = 0;
  for (std::size_t query = 0; query < matrix.query_count(); ++query) entries += matrix.covered_count(query);
  file.write(fmt::format("%%MatrixMarket matrix coordinate pattern general\n{} {} {}\n",
                         features.examples.size(), features.queries.size(), entries));
  for_each_row(matrix, [&](std::size_t place, std::span<const std::uint32_t> covering) {
    std::string lines;
    for (const std::size_t query : covering)
      fmt::format_to(std::back_inserter(lines), "{} {}\n", place + 1, query + 1);
    file.write(lines);
  });
}

}  // namespace

int features(Engine& engine, const Inputs& inputs, const FeaturesRequest& request) {
  inputs.check_outputs({request.matrix_file, request.stats_file});
  inputs.load_into(engine);
  ProgressBar bar("Searching");
  FeatureOptions options = request.options;
  options.on_progress = [&](double done) { bar.show(done); };
  const Features found = engine.features(options);
  ProgressBar::erase();
  fmt::print(stderr, "{}", found.derived_language);
  if (found.queries.empty()) report_warning("warning: no query is frequent; ask for less support");

  // The matrix is written first, since a reader of the output may leave early.
  if (!request.matrix_file.empty()) {
    const std::filesystem::path extension = std::filesystem::path(request.matrix_file).extension();
    OutputFile file(request.matrix_file);
    extension == ".mtx" ? write_matrix_market(engine, found, file)
                        : write_table(engine, found, file, extension == ".tsv" ? '\t' : ',');
    file.commit();
  }
  if (!request.stats_file.empty()) OutputFile(request.stats_file).commit(engine.statistics().json());
  print(encoding_declaration(engine.options()) + found.text());
  return kDone;
}

}  // namespace hotpack::cli
