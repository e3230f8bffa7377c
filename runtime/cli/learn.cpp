// `hotpack learn`, `hotpack predict`, `hotpack sql`, `hotpack schema` and `hotpack settings`.
#include <fmt/format.h>

#include <algorithm>
#include <utility>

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

// Popper's users know --timeout as the limit of a whole run, and seconds are too long to be meant for one
// query.
double time_limit_of(const LearnRequest& request, const Options& options) {
  const bool is_poppers = request.method == Method::Rules && options.budget.seconds >= 1;
  return request.time_limit == 0 && is_poppers ? options.budget.seconds : request.time_limit;
}

}  // namespace

int learn_until_interrupted(
    Engine& engine, bool keeps_partial,
    const std::function<void(const ProgressHandler& report, ProgressBar& bar)>& work) {
  ProgressBar bar("Learning");
  std::optional<Interruptible> guard;
  if (keeps_partial) guard.emplace(engine);
  bool has_cancelled = false;
  const auto report = [&](double done) {
    bar.show(done);
    // The engine takes no notice of a signal that comes just before the call starts.
    if (guard && Interruptible::signal() != 0 && !std::exchange(has_cancelled, true)) engine.cancel();
  };
  try {
    work(report, bar);
    return Interruptible::signal();
  } catch (const Cancelled&) {
    end_by_signal(Interruptible::signal());
  }
}

void load_for_model(Engine& engine, const Inputs& inputs, const Model& model) {
  // The data's double quotes must mean what they did for the model, whatever the options say.
  const Tree::Target& target = model.target();
  Options options = engine.options();
  const bool matters = target.dialect == Dialect::Swi || !target.quoted_texts.empty();
  if (matters && std::exchange(options.dialect, target.dialect) != target.dialect)
    engine.set_options(options);
  inputs.load_into(engine);
}

int learn(Engine& engine, const Inputs& inputs, const LearnRequest& request) {
  Inputs with_tests = inputs;
  std::ranges::copy(request.test_files, std::back_inserter(with_tests.example_files));
  std::ranges::copy(request.validation_files, std::back_inserter(with_tests.example_files));
  with_tests.check_outputs({request.model_file, request.trace_file, request.stats_file});
  if (request.learns_links) return learn_links(engine, inputs, request);
  if (inputs.files.empty() && inputs.example_files.empty())
    throw Error("give --examples to learn from, or --method links to predict the graph's missing links");
  inputs.load_into(engine);

  LearnOptions options{.folds = request.folds,
                       .seed = request.seed,
                       .method = request.method,
                       .keeps_partial = request.method != Method::Tree,
                       .noisy = request.noisy,
                       .time_limit = time_limit_of(request, engine.options())};
  for (const std::string& file : request.validation_files)
    std::ranges::copy(engine.load_test_examples(file), std::back_inserter(options.validation_examples));
  for (const std::string& file : request.test_files)
    std::ranges::copy(engine.load_test_examples(file), std::back_inserter(options.test_examples));
  std::optional<OutputFile> trace;
  if (!request.trace_file.empty()) {
    trace.emplace(request.trace_file).write(encoding_declaration(engine.options()));
    options.on_batch = [&file = *trace](const Batch& batch) { file.write(as_query_file(batch)); };
  }
  Learned learned;
  const int signal = learn_until_interrupted(
      engine, options.keeps_partial, [&](const ProgressHandler& report, ProgressBar& bar) {
        options.on_progress = report;
        options.on_better_rules = [&](RuleProgress best) {
          bar.set_note(fmt::format("size {}, errors {}", best.size, best.errors));
        };
        learned = engine.learn(options);
      });
  if (!learned.advice.empty()) report_warning("warning: " + learned.advice);

  // The model is saved first, since a reader of the output may leave early.
  const Model model = learned.model();
  if (!request.model_file.empty()) {
    const Uninterrupted guard;
    model.save(request.model_file);
  }
  if (trace) trace->commit();
  if (!request.stats_file.empty()) OutputFile(request.stats_file).commit(engine.statistics().json());
  if (request.format == Format::Text || request.format == Format::Json) {
    const bool has_language = request.format == Format::Text && !learned.derived_language.empty();
    print(has_language ? encoding_declaration(engine.options()) : "");
    print(request.format == Format::Text ? learned.text() : learned.json());
  } else {
    fmt::print(stderr, "{}", learned.derived_language);
    print(request.format == Format::Dot ? model.dot() : model.svg());
  }
  if (signal != 0) end_by_signal(signal);
  return kDone;
}

int sql(const std::string& model_file) {
  print(Model::load(model_file).sql());
  return kDone;
}

int schema(Engine& engine, const Inputs& inputs) {
  inputs.load_into(engine);
  const Schema found = engine.schema();
  if (found.is_empty())
    throw Error("there are no tables: a schema is for CSV, TSV, Parquet and SQLite files");
  print(found.toml());
  return kDone;
}

// As Markdown, since the manual's page is this list.
int settings() {
  std::string text;
  std::vector<std::string_view> methods;
  // The first are those that all methods read.
  const std::vector<SettingInfo> settings = learner_settings();
  for (const SettingInfo& setting : settings) {
    if (std::exchange(methods, setting.methods) != setting.methods)
      text += fmt::format(
          "{}## For {}\n\n", text.empty() ? "" : "\n",
          methods == settings.front().methods ? "all methods" : fmt::to_string(fmt::join(methods, ", ")));
    text += fmt::format("- `{}{}`, {}. {}\n", setting.name,
                        setting.usual.empty() ? "" : fmt::format("({})", setting.usual), setting.values,
                        setting.meaning);
  }
  print(text);
  return kDone;
}

int predict(Engine& engine, const Inputs& inputs, const PredictRequest& request) {
  if (!request.links_file.empty()) return predict_links(engine, inputs, request);
  const Model model = Model::load(request.model_file);
  const std::size_t classes = request.probabilities ? model.target().classes.size() : 0;
  if (request.probabilities && classes == 0)
    throw InputError({request.model_file}, "this model predicts numbers, so it has no probabilities");
  load_for_model(engine, inputs, model);
  const auto [examples, values, probabilities, leaves] = engine.predict(model);
  std::string lines;
  for (std::size_t at = 0; at < examples.size(); ++at) {
    lines += fmt::format("{}\t{}\t{}", examples[at], as_field(engine.example_text(examples[at])),
                         as_field(values[at].text()));
    for (std::size_t place = 0; place < classes; ++place)
      lines += fmt::format("\t{:.9g}", probabilities[(at * classes) + place]);
    lines += '\n';
  }
  print(lines);
  return kDone;
}

}  // namespace hotpack::cli
