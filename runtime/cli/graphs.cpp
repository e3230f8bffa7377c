// The commands on knowledge graphs: `mine`, `why`, and `learn` and `predict` for links.
#include <absl/strings/ascii.h>
#include <absl/strings/str_split.h>
#include <fmt/format.h>

#include "runtime/cli/commands.hpp"
#include "runtime/cli/interrupts.hpp"
#include "runtime/cli/output.hpp"
#include "runtime/cli/terminal.hpp"

namespace hotpack::cli {
namespace {

std::vector<Triple> triples_in(Engine& engine, const std::vector<std::string>& files) {
  std::vector<Triple> triples;
  for (const std::string& file : files)
    std::ranges::move(engine.read_triples(file), std::back_inserter(triples));
  return triples;
}

// Names are as the graph has them, so 007 is not the number 7, and _hypernym is no variable.
Triple triple_from(const std::string& text) {
  const auto split = [](const std::string& whole, const char* separators) {
    std::vector<std::string> names =
        absl::StrSplit(whole, absl::ByAnyChar(separators), absl::SkipWhitespace());
    for (std::string& name : names) absl::StripAsciiWhitespace(&name);
    return names;
  };
  if (const auto names = split(text, "\t"); names.size() == 3) return {names[0], names[1], names[2]};
  try {
    const Term term = Term::parse(text);
    const auto is_atom = [](const Term& one) { return one.kind() == Term::Kind::Atom; };
    if (term.arity() == 2 && std::ranges::all_of(term.arguments(), is_atom))
      return {term[0].name(), term.name(), term[1].name()};
  } catch (const InputError&) {  // NOLINT(bugprone-empty-catch): there are other ways to write it
  }
  if (const auto names = split(text, "(,)"); names.size() == 3 && text.ends_with(')'))
    return {names[1], names[0], names[2]};
  if (const auto names = split(text, " "); names.size() == 3) return {names[0], names[1], names[2]};
  throw Error("--example: expected relation(subject, object), or the three names between tabs");
}

}  // namespace

int mine(Engine& engine, const Inputs& inputs, MiningOptions options) {
  inputs.load_into(engine);
  ProgressBar bar("Mining");
  options.on_progress = [&](double done) { bar.show(done); };
  const MinedRules mined = engine.mine(options);
  ProgressBar::erase();
  if (mined.rules.empty())
    report_warning(
        "warning: no rule reaches the limits; see --min-head-size, --min-head-coverage and --min-pca");
  print(mined.text());
  return kDone;
}

int learn_links(Engine& engine, const Inputs& inputs, const LearnRequest& request) {
  if (request.folds > 0 || request.noisy || !request.trace_file.empty() || !inputs.example_files.empty())
    throw Error("--method links takes no --examples, --folds, --noisy or --trace");
  if (request.format != Format::Text && request.format != Format::Json)
    throw Error("a model of links has no picture");
  inputs.load_into(engine);
  LinkOptions options{.validation = triples_in(engine, request.validation_files),
                      .test = triples_in(engine, request.test_files),
                      .seed = request.seed,
                      .time_limit = request.time_limit,
                      .keeps_partial = true};
  std::unique_ptr<LearnedLinks> learned;
  const int signal =
      learn_until_interrupted(engine, true, [&](const ProgressHandler& report, ProgressBar& /*bar*/) {
        options.on_progress = report;
        learned = std::make_unique<LearnedLinks>(engine.learn_links(options));
      });
  if (!request.model_file.empty()) {
    const Uninterrupted guard;
    learned->model.save(request.model_file);
  }
  if (!request.stats_file.empty()) OutputFile(request.stats_file).commit(engine.statistics().json());
  print(request.format == Format::Text ? learned->text() : learned->json());
  if (signal != 0) end_by_signal(signal);
  return kDone;
}

int predict_links(Engine& engine, const Inputs& inputs, const PredictRequest& request) {
  const LinkModel model = LinkModel::load(request.model_file);
  inputs.load_into(engine);
  const std::vector<LinkQuestion> questions = engine.read_questions(request.links_file);
  const std::vector<std::vector<LinkAnswer>> answers = engine.predict_links(model, questions, request.top);
  constexpr std::size_t kBytesAtOnce = 1 << 20;
  std::string lines;
  for (std::size_t at = 0; at < questions.size(); ++at) {
    for (const auto& [entity, score] : answers[at])
      fmt::format_to(std::back_inserter(lines), "{}\t{}\t{}\n", questions[at].place.line, entity,
                     static_cast<float>(score));
    if (lines.size() > kBytesAtOnce) print(std::exchange(lines, {}));
  }
  print(lines);
  return kDone;
}

int why(Engine& engine, const Inputs& inputs, const WhyRequest& request) {
  const Triple triple = triple_from(request.example);
  const LinkModel model = LinkModel::load(request.model_file);
  inputs.load_into(engine);
  const std::vector<LinkExplanation> ends = engine.explain_link(model, triple);
  print(ends.front().text() + '\n' + ends.back().text());
  return kDone;
}

}  // namespace hotpack::cli
