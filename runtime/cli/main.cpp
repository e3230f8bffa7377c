// The command line's grammar. It uses the library through its public header only.
#include <fmt/core.h>

#include <CLI/CLI.hpp>
#include <cstdlib>

#include "runtime/cli/commands.hpp"
#include "runtime/cli/memory.hpp"

namespace hotpack::cli {
namespace {

template <typename Value>
using Names = std::vector<std::pair<std::string, Value>>;

// Accepts one of the names, and nothing else.
template <typename Value>
CLI::Validator one_of(const Names<Value>& names) {
  std::string choices;
  for (const auto& [name, value] : names) choices += (choices.empty() ? "" : "|") + name;
  return {[=](std::string& given) -> std::string {
            const auto found = std::ranges::find(names, given, &Names<Value>::value_type::first);
            if (found == names.end()) return fmt::format("expected {}, found '{}'", choices, given);
            given = std::to_string(static_cast<int>(found->second));
            return {};
          },
          ""};
}

template <typename Target, typename Value = Target>
CLI::Option* add_choice(CLI::App& command, const std::string& flag, Target& target, const Names<Value>& names,
                        const std::string& help) {
  std::string choices;
  for (const auto& [name, value] : names) choices += (choices.empty() ? "" : "|") + name;
  return command.add_option(flag, target, help)->transform(one_of(names))->type_name(choices);
}

// CLI11 would let -1 wrap around.
const CLI::Validator kNotNegative(
    [](const std::string& given) { return given.starts_with('-') ? "cannot be negative" : ""; }, "");

// One word with commas, so that the files after it are not taken too.
CLI::Option& accept_list(CLI::Option& option) {
  return *option.delimiter(',')->allow_extra_args(false)->multi_option_policy(
      CLI::MultiOptionPolicy::TakeAll);
}

struct Arguments {
  Options options;
  Inputs inputs;
  CoverRequest cover;
  CompareRequest compare;
  Explanation explanation;
  std::string goal;
  DemoRequest demo;
};

Names<Mode> mode_names() { return {std::begin(kModeNames), std::end(kModeNames)}; }

void add_csv_header(CLI::App& command, Options& options) {
  add_choice<CsvHeader>(command, "--csv-header", options.csv_header,
                        {{"auto", CsvHeader::Detect}, {"yes", CsvHeader::Present}, {"no", CsvHeader::Absent}},
                        "Whether CSV and TSV files start with a header (auto)");
}

void add_memory(CLI::App& command, Options& options) {
  command.add_option("--max-memory", options.budget.memory_bytes, "Heap and stacks (512MB)")
      ->type_name("SIZE")
      ->transform(CLI::AsSizeValue(false).description(""));
}

void add_inputs(CLI::App& command, Arguments& arguments) {
  Inputs& inputs = arguments.inputs;
  add_csv_header(command, arguments.options);
  command.add_flag("--allow-writes", arguments.options.write_files, "Let Prolog code open files for writing");
  command
      .add_option("files", inputs.files,
                  "Data and background: Prolog, CSV or TSV files, or a learner's folder")
      ->type_name("FILE")
      ->required();
  command.add_option("--examples", inputs.example_files, "A file of examples; may be repeated")
      ->type_name("FILE")
      ->allow_extra_args(false);
  command.add_option("--queries", inputs.queries, "A file of queries, or - for standard input")
      ->type_name("FILE")
      ->required();
}

void add_switches(CLI::App& command, Optimizations& optimizations) {
  static const std::map<std::string, bool Optimizations::*> kSwitches{
      {"tables", &Optimizations::table_instructions},
      {"fusion", &Optimizations::sibling_fusion},
      {"single-tries", &Optimizations::single_tries},
      {"unfolding", &Optimizations::unfolding},
      {"reuse", &Optimizations::answer_reuse}};
  const auto disable = [&optimizations](const std::vector<std::string>& names) {
    for (const std::string& name : names) optimizations.*kSwitches.at(name) = false;
  };
  accept_list(*command.add_option_function<std::vector<std::string>>(
                  "--disable", disable, "Optimisations to switch off, with commas between"))
      .type_name("tables|fusion|single-tries|unfolding|reuse")
      ->check(CLI::IsMember(kSwitches).description(""));
}

void add_engine_options(CLI::App& command, Options& options) {
  command.option_defaults()->group("Engine")->multi_option_policy(CLI::MultiOptionPolicy::TakeLast);
  command.add_flag_callback("--no-packs", [&] { options.packs = false; }, "Run each query alone");
  command.add_flag_callback(
      "--no-optimize", [&] { options.optimizations = Optimizations::none(); },
      "Use the paper's instructions only");
  add_switches(command, options.optimizations);
  add_choice<Granularity>(command, "--lazy", options.granularity,
                          {{"goal", Granularity::Goal},
                           {"conjunction", Granularity::Conjunction},
                           {"disjunction", Granularity::Disjunction}},
                          "How much one stub compiles (disjunction)");
  add_choice<Inlining>(
      command, "--inline", options.inlining,
      {{"none", Inlining::None}, {"builtins", Inlining::Builtins}, {"special", Inlining::Special}},
      "How built-in tests are compiled (special)");
  command.add_flag_callback(
      "--no-copy", [&] { options.copy_goals = false; }, "Leave goals where they were made");
  command.add_option("--threads", options.threads, "Workers that evaluate (the cores available)")
      ->type_name("N")
      ->check(CLI::Range(1, 1024).description(""));
  command
      .add_option("--gc-stress", options.gc_stress, "Collect, and move all that lives, at every Nth chance")
      ->type_name("N")
      ->check(kNotNegative);
  command.option_defaults()->group("Budget of one query on one example");
  command.add_option("--max-inferences", options.budget.inferences, "Calls and further solutions (10000000)")
      ->type_name("N")
      ->check(kNotNegative);
  command.add_option("--timeout", options.budget.seconds, "Wall time (no limit)")
      ->type_name("SECONDS")
      ->check(kNotNegative);
  add_memory(command, options);
  command.option_defaults()->group("Options");
}

void add_mode(CLI::App& command, Options& options) {
  add_choice<Mode>(command, "--mode", options.mode, mode_names(), "How queries are compiled (auto)")
      ->group("Engine");
}

void add_comparison(CLI::App& command, CompareRequest& request) {
  accept_list(*add_choice<std::vector<Mode>, Mode>(command, "--modes", request.modes, mode_names(),
                                                   "The modes to compare, with commas between (all)"));
  add_choice<Format>(command, "--format", request.format, {{"text", Format::Text}, {"json", Format::Json}},
                     "A table, or JSON (text)");
}

void add_explanation(CLI::App& command, Explanation& what) {
  static const std::map<std::string, bool Explanation::*> kParts{{"tree", &Explanation::tree},
                                                                 {"wam", &Explanation::wam},
                                                                 {"cf", &Explanation::control_flow},
                                                                 {"ir", &Explanation::llvm_ir},
                                                                 {"asm", &Explanation::machine_code}};
  const auto show = [&what](const std::vector<std::string>& names) {
    for (const auto& [name, part] : kParts) what.*part = std::ranges::find(names, name) != names.end();
  };
  accept_list(*command
                   .add_option_function<std::vector<std::string>>(
                       "--show", show, "The parts to show, with commas between (all)")
                   ->type_name("tree|wam|cf|ir|asm")
                   ->check(CLI::IsMember(kParts).description("")));
  command.add_flag("--steps", what.steps, "Also show the code after each lazy compilation");
  add_choice<Explanation::Format>(command, "--format", what.format,
                                  {{"text", Explanation::Format::Text}, {"dot", Explanation::Format::Dot}},
                                  "Listings, or the tree for Graphviz (text)");
}

void add_commands(CLI::App& app, Arguments& arguments) {
  CLI::App& cover = *app.add_subcommand("cover", "Say which examples each query covers");
  add_inputs(cover, arguments);
  add_engine_options(cover, arguments.options);
  add_mode(cover, arguments.options);
  add_choice<Format>(cover, "--format", arguments.cover.format,
                     {{"text", Format::Text}, {"digest", Format::Digest}, {"jsonl", Format::Jsonl}},
                     "One line for each query (text)");
  cover.add_option("--stats", arguments.cover.stats_file, "Write times and counts as JSON")
      ->type_name("FILE");
  cover.footer("Example:\n  hotpack cover molecules.pl --examples examples.pl --queries queries.pl");

  CLI::App& compare = *app.add_subcommand("compare", "Run the modes side by side, and check that they agree");
  add_inputs(compare, arguments);
  add_engine_options(compare, arguments.options);
  add_comparison(compare, arguments.compare);

  CLI::App& explain = *app.add_subcommand("explain", "Show each pack and its code, before and after it runs");
  add_inputs(explain, arguments);
  add_engine_options(explain, arguments.options);
  add_mode(explain, arguments.options);
  add_explanation(explain, arguments.explanation);

  CLI::App& run = *app.add_subcommand("run", "Prove a goal once, as an ordinary Prolog does");
  run.add_option("files", arguments.inputs.files, "Prolog, CSV or TSV files, or a learner's folder")
      ->type_name("FILE");
  run.add_option("-g,--goal", arguments.goal, "The goal")->type_name("GOAL")->required();
  add_csv_header(run, arguments.options);
  add_memory(run, arguments.options);
  run.add_option("--gc-stress", arguments.options.gc_stress, "Collect at every Nth chance")
      ->type_name("N")
      ->check(kNotNegative);
  run.callback([&] { arguments.options.console = arguments.options.write_files = true; });

  CLI::App& demo = *app.add_subcommand("demo", "Compare the modes on generated molecules and queries");
  demo.add_option("--molecules", arguments.demo.molecules, "How many to generate")
      ->type_name("N")
      ->check(CLI::Range(1, 10'000'000).description(""));
  demo.add_option("--seed", arguments.demo.seed, "Of the generator")->type_name("N");
  add_engine_options(demo, arguments.options);
  add_comparison(demo, arguments.compare);
}

int dispatch(const std::string& command, const Arguments& arguments, Engine& engine) {
  if (command == "cover") return cover(engine, arguments.inputs, arguments.cover);
  if (command == "run") return run_goal(engine, arguments.inputs, arguments.goal);
  if (command == "demo") return demo(engine, arguments.demo, arguments.compare);
  QueryReader queries = engine.read_queries(arguments.inputs.queries);
  arguments.inputs.load_into(engine);
  if (command == "explain") return explain(engine, std::move(queries), arguments.explanation);
  return compare(engine, std::move(queries), arguments.compare);
}

int run(int count, char** words, std::optional<Engine>& engine) {
  CLI::App app("hotpack: which examples does each query cover?", "hotpack");
  app.set_version_flag("--version", "hotpack " HOTPACK_VERSION);
  app.require_subcommand(1);
  Arguments arguments;
  add_commands(app, arguments);
  try {
    app.parse(count, words);
    return dispatch(app.get_subcommands().front()->get_name(), arguments, engine.emplace(arguments.options));
  } catch (const CLI::Success& request) {
    return app.exit(request);
  } catch (const CLI::ParseError& error) {
    fmt::print(stderr, "hotpack: {} (see --help)\n", error.what());
  } catch (const InputError& error) {
    fmt::print(stderr, "{}\n", error.what());
  } catch (const Error& error) {
    fmt::print(stderr, "hotpack: {}\n", error.what());
  } catch (const std::bad_alloc&) {
    fmt::print(stderr, "hotpack: out of memory\n");
  }
  return kBadInput;
}

}  // namespace
}  // namespace hotpack::cli

int main(int count, char** words) {  // NOLINT(bugprone-exception-escape): anything else is a broken invariant
  hotpack::cli::tune_allocator();
  std::optional<hotpack::Engine> engine;
  const int status = hotpack::cli::run(count, words, engine);
  // Destroying the engine would wait for LLVM, and free memory that the system is about to take back.
  std::fflush(nullptr);
  std::_Exit(status);
}
