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

std::string text_header(std::span<const std::string> names, char separator) {
  std::string line = "example";
  for (const std::string& name : names) line += separator + quoted_field(name);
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

// To the file of --matrix, or else to standard output.
class ValueWriter {
 public:
  ValueWriter(const Engine& engine, const std::string& file, std::span<const std::string> names,
              std::size_t rows)
      : engine_(engine),
        extension_(std::filesystem::path(file).extension()),
        file_(file.empty() ? nullptr : std::make_unique<OutputFile>(file)),
        header_(extension_ == ".npy" ? npy_header(rows, names.size()) : text_header(names, separator())) {}

  void add(const Values& block) {
    const Write write = [&](std::string_view bytes) { file_ ? file_->write(bytes) : print(bytes); };
    write(std::exchange(header_, {}));
    extension_ == ".npy" ? write_numbers(block, write) : write_text(engine_, block, separator(), write);
  }
  void commit() {
    if (file_) file_->commit();
  }

 private:
  char separator() const { return extension_ == ".tsv" ? '\t' : ','; }

  const Engine& engine_;
  std::filesystem::path extension_;
  std::unique_ptr<OutputFile> file_;
  std::string header_;
};

void write_values_of_queries(Engine& engine, const Inputs& inputs, const ValuesRequest& request) {
  // A mistake in a name should not wait for the data to load, or for the values.
  QueryReader queries = engine.read_queries(inputs.queries);
  inputs.load_into(engine);
  warn_if_without_examples(engine);
  const Batch batch = queries.rest_for_values();
  std::vector<std::string> names(batch.size());
  for (std::size_t query = 0; query < names.size(); ++query) names[query] = batch.text(query);
  ValueWriter writer(engine, request.matrix_file, names, batch.examples().size());
  UndecidedSummary undecided;
  const auto write_block = [&](const Values& block) {
    writer.add(block);
    undecided.add(block, 1);
  };
  ProgressBar bar("Evaluating");
  engine.values_each(batch, write_block, {.on_progress = [&](double done) { bar.show(done); }});
  writer.commit();
  undecided.report();
}

void write_features_of_model(Engine& engine, const Inputs& inputs, const ValuesRequest& request) {
  const Model model = Model::load(request.model_file);
  std::vector<std::string> names;
  // A name is no term, so a minus sign never begins a number there.
  for (const Model::Feature& feature : model.features())
    names.push_back(feature.name.starts_with('-') ? '(' + feature.name + ')' : feature.name);
  load_for_model(engine, inputs, model);
  const Values all = engine.values(model);
  ValueWriter writer(engine, request.matrix_file, names, all.examples().size());
  writer.add(all);
  writer.commit();
}

}  // namespace

int values(Engine& engine, const Inputs& inputs, const ValuesRequest& request) {
  Inputs with_model = inputs;
  with_model.files.push_back(request.model_file);
  with_model.check_outputs({request.matrix_file, request.stats_file});
  (request.model_file.empty() ? write_values_of_queries : write_features_of_model)(engine, inputs, request);
  if (!request.stats_file.empty()) OutputFile(request.stats_file).commit(engine.statistics().json());
  return kDone;
}

}  // namespace hotpack::cli
