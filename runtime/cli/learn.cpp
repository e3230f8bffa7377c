// `hotpack learn` and `hotpack predict`.
#include <fmt/core.h>

#include "runtime/cli/commands.hpp"
#include "runtime/cli/interrupts.hpp"
#include "runtime/cli/output.hpp"
#include "runtime/cli/terminal.hpp"

namespace hotpack::cli {
namespace {

// As in "1-40, 52".
std::string ranges_text(std::span<const ExampleNumber> examples) {
  std::string text;
  for (std::size_t first = 0, last = 0; first < examples.size(); first = ++last) {
    while (last + 1 < examples.size() && examples[last + 1] == examples[last] + 1) ++last;
    text += fmt::format("{}{}", first == 0 ? "" : ", ", examples[first]);
    if (last > first) text += fmt::format("-{}", examples[last]);
  }
  return text;
}

std::string as_query_file(const Batch& batch) {
  std::string text = fmt::format(":- batch([{}]).\n", ranges_text(batch.examples()));
  for (std::size_t query = 0; query < batch.size(); ++query) text += batch.text(query) + '\n';
  return text;
}

// A spreadsheet takes -sum(a1:a9) for a formula. In brackets it is text there, and the same term here.
std::string as_field(const std::string& term) {
  const bool is_number = term.starts_with('-') && term.size() > 1 && term[1] >= '0' && term[1] <= '9' &&
                         Term::parse(term).is_number();
  return term.size() > 1 && term.find_first_of("=+-@") == 0 && !is_number ? '(' + term + ')' : term;
}

}  // namespace

int learn(Engine& engine, const Inputs& inputs, const LearnRequest& request) {
  inputs.check_outputs({request.tree_file, request.trace_file, request.stats_file});
  inputs.load_into(engine);

  ProgressBar bar("Learning");
  LearnOptions options{
      .folds = request.folds, .seed = request.seed, .on_progress = [&](double done) { bar.show(done); }};
  std::optional<OutputFile> trace;
  if (!request.trace_file.empty())
    options.on_batch = [&file = trace.emplace(request.trace_file)](const Batch& batch) {
      file.print(as_query_file(batch));
    };
  const Learned learned = engine.learn(options);
  ProgressBar::erase();

  // The tree is saved first, since a reader of the output may leave early.
  if (!request.tree_file.empty()) {
    const Uninterrupted guard;
    learned.tree.save(request.tree_file);
  }
  if (!request.stats_file.empty()) OutputFile(request.stats_file).print(engine.statistics().json());
  if (request.format == Format::Text || request.format == Format::Json) {
    print(request.format == Format::Text ? learned.text() : learned.json());
  } else {
    fmt::print(stderr, "{}", learned.derived_language);
    print(request.format == Format::Dot ? learned.tree.dot() : learned.tree.svg());
  }
  return kDone;
}

int predict(Engine& engine, const Inputs& inputs, const std::string& tree_file) {
  const Tree tree = Tree::load(tree_file);
  inputs.load_into(engine);
  std::string lines;
  for (const Prediction& prediction : engine.predict(tree))
    lines +=
        fmt::format("{}\t{}\t{}\n", prediction.example, as_field(engine.example_text(prediction.example)),
                    as_field(prediction.value.text()));
  print(lines);
  return kDone;
}

}  // namespace hotpack::cli
