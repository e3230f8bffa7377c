// `hotpack values`.
#include <fmt/core.h>

#include <bit>
#include <filesystem>

#include "runtime/cli/commands.hpp"
#include "runtime/cli/output.hpp"
#include "runtime/cli/terminal.hpp"
#include "runtime/cli/undecided.hpp"

namespace hotpack::cli {
namespace {

using Write = std::function<void(std::string_view)>;

constexpr std::size_t kBytesPerWrite = std::size_t{1} << 18;

std::string text_header(const Batch& batch, char separator) {
  std::string line = "example";
  for (std::size_t query = 0; query < batch.size(); ++query)
    line += separator + quoted_field(batch.text(query));
  return line + '\n';
}

std::string field_of(const Values& values, std::size_t row, std::size_t query) {
  if (values.is_undecided(row, query)) return "?";
  std::string text = values.text(row, query);
  // The atom is not an undecided cell.
  if (text == "?") return "(?)";
  const auto is_plain = [](char letter) {
    return std::isalnum(static_cast<unsigned char>(letter)) != 0 || letter == '_' || letter == '.';
  };
  const bool is_negative =
      text.size() > 1 && text[0] == '-' && std::isdigit(static_cast<unsigned char>(text[1])) != 0;
  return std::all_of(text.begin() + (is_negative ? 1 : 0), text.end(), is_plain) ? text : quoted_field(text);
}

void write_text(const Engine& engine, const Values& values, char separator, const Write& write) {
  std::string lines;
  for (std::size_t row = 0; row < values.examples().size(); ++row) {
    lines += quoted_field(engine.example_text(values.examples()[row]));
    for (std::size_t query = 0; query < values.query_count(); ++query)
      (lines += separator) += field_of(values, row, query);
    lines += '\n';
    if (lines.size() >= kBytesPerWrite) write(std::exchange(lines, {}));
  }
  write(lines);
}

// Version 1.0 of NumPy's format. The numbers start at a multiple of 64 bytes.
std::string npy_header(std::size_t rows, std::size_t columns) {
  static_assert(std::endian::native == std::endian::little);
  constexpr char kLength = 118;
  const std::string about =
      fmt::format("{{'descr': '<f8', 'fortran_order': False, 'shape': ({}, {}), }}", rows, columns);
  return std::string{'\x93', 'N', 'U', 'M', 'P', 'Y', 1, 0, kLength, 0} +
         fmt::format("{:{}}\n", about, kLength - 1);
}

void write_numbers(const Values& values, const Write& write) {
  const std::size_t per_write = (kBytesPerWrite / sizeof(double) / (values.query_count() + 1)) + 1;
  std::vector<double> numbers;
  for (std::size_t row = 0; row < values.examples().size(); row += per_write) {
    numbers.resize(std::min(per_write, values.examples().size() - row) * values.query_count());
    values.copy_numbers(numbers, row);
    write({reinterpret_cast<const char*>(numbers.data()), numbers.size() * sizeof(double)});
  }
}

}  // namespace

int values(Engine& engine, const Inputs& inputs, const ValuesRequest& request) {
  // A mistake in a name should not wait for the data to load, or for the values.
  QueryReader queries = engine.read_queries(inputs.queries);
  inputs.check_outputs({request.matrix_file, request.stats_file});
  inputs.load_into(engine);
  warn_if_without_examples(engine);
  const Batch batch = queries.rest_for_values();

  const std::filesystem::path extension = std::filesystem::path(request.matrix_file).extension();
  const char separator = extension == ".tsv" ? '\t' : ',';
  const auto file = request.matrix_file.empty() ? nullptr : std::make_unique<OutputFile>(request.matrix_file);
  const Write write = [&](std::string_view bytes) { file ? file->write(bytes) : print(bytes); };
  std::string header =
      extension == ".npy" ? npy_header(batch.examples().size(), batch.size()) : text_header(batch, separator);
  UndecidedSummary undecided;
  const auto write_block = [&](const Values& block) {
    write(std::exchange(header, {}));
    extension == ".npy" ? write_numbers(block, write) : write_text(engine, block, separator, write);
    undecided.add(block, 1);
  };
  ProgressBar bar("Evaluating");
  engine.values_each(batch, write_block, {.on_progress = [&](double done) { bar.show(done); }});
  if (file) file->commit();
  undecided.report();
  if (!request.stats_file.empty()) OutputFile(request.stats_file).commit(engine.statistics().json());
  return kDone;
}

}  // namespace hotpack::cli
