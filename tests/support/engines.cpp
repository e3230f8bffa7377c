#include "tests/support/engines.hpp"

#include <fmt/format.h>

namespace hotpack::tests {

Engine make_engine(const Options& options, std::string_view program, std::string_view examples) {
  Engine engine(options);
  engine.on_warning([](const std::string& /*message*/) {});
  engine.load_text(program);
  if (!examples.empty()) engine.load_example_text(examples);
  return engine;
}

std::string numbered_examples(std::size_t count) { return repeat("e({0}). ", count); }

Lines describe(const Coverage& coverage) {
  Lines lines;
  for (std::size_t query = 0; query < coverage.query_count(); ++query) {
    std::string line = fmt::format("{}", fmt::join(coverage.covered(query), " "));
    for (const Undecided& undecided : coverage.undecided(query))
      line += fmt::format("{}?{}", line.empty() ? "" : " ", undecided.example);
    lines.push_back(line);
  }
  return lines;
}

Lines answers(Engine& engine, std::string_view query_file) {
  Lines lines;
  for (QueryReader reader = engine.read_query_text(query_file);
       const std::optional<Batch> batch = reader.next();) {
    for (std::string& line : describe(engine.cover(*batch))) lines.push_back(std::move(line));
  }
  return lines;
}

std::string repeat(std::string_view pattern, std::size_t count) {
  std::string text;
  for (std::size_t number = 1; number <= count; ++number)
    text += fmt::format(fmt::runtime(pattern), number, number + 1);
  return text;
}

std::vector<Configuration> every_mode() {
  std::vector<Configuration> modes;
  for (const char* name : kModeNames)
    set_option(modes.emplace_back(name, Options{.threads = 1}).options, "mode", name);
  return modes;
}

std::vector<Configuration> every_configuration() {
  std::vector<Configuration> all = every_mode();
  // Adds a variant of each configuration so far that `applies` to.
  const auto vary = [&](const char* suffix, auto applies, auto change) {
    for (Configuration variant : std::vector(all)) {
      if (!applies(variant.options)) continue;
      variant.name += suffix;
      change(variant.options);
      all.push_back(variant);
    }
  };
  const auto compiles = [](const Options& options) {
    return options.mode != Mode::Meta && options.mode != Mode::Auto;
  };
  const auto plain_lazy = [](const Options& options) {
    return options.mode == Mode::Lazy && options.granularity == Granularity::Disjunction &&
           options.inlining == Inlining::Special && options.copy_goals;
  };
  vary("_unpacked", compiles, [](Options& options) { options.packs = false; });
  vary("_unoptimized", compiles, [](Options& options) { options.optimizations = Optimizations::none(); });
  vary(
      "_whole",
      [&](const Options& options) {
        return compiles(options) && options.packs && options.optimizations.answer_reuse;
      },
      [](Options& options) { options.optimizations.answer_reuse = false; });
  vary("_per_goal", plain_lazy, [](Options& options) { options.granularity = Granularity::Goal; });
  vary("_per_conjunction", plain_lazy,
       [](Options& options) { options.granularity = Granularity::Conjunction; });
  vary("_not_inlined", plain_lazy, [](Options& options) { options.inlining = Inlining::None; });
  vary("_builtins", plain_lazy, [](Options& options) { options.inlining = Inlining::Builtins; });
  const auto joins = [&](const Options& options) {
    return plain_lazy(options) && options.packs && options.optimizations.joins;
  };
  vary("_uncopied", plain_lazy, [](Options& options) { options.copy_goals = false; });
  vary("_eliminated", joins, [](Options& options) { options.plan = Plan::Elimination; });
  return all;
}

}  // namespace hotpack::tests
