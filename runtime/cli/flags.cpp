#include "runtime/cli/flags.hpp"

namespace hotpack::cli {
namespace {

void add_switches(CLI::App& command, Optimizations& optimizations) {
  static const std::map<std::string, bool Optimizations::*> kSwitches{
      {"tables", &Optimizations::table_instructions}, {"fusion", &Optimizations::sibling_fusion},
      {"single-tries", &Optimizations::single_tries}, {"unfolding", &Optimizations::unfolding},
      {"reuse", &Optimizations::answer_reuse},        {"joins", &Optimizations::joins}};
  const auto disable = [&optimizations](const std::vector<std::string>& names) {
    for (const std::string& name : names) optimizations.*kSwitches.at(name) = false;
  };
  accept_list(*command.add_option_function<std::vector<std::string>>(
                  "--disable", disable, "Optimisations to switch off, with commas between"))
      .type_name("tables|fusion|single-tries|unfolding|reuse|joins")
      ->check(CLI::IsMember(kSwitches).description(""));
}

}  // namespace

CLI::Validator not_negative() {
  return {[](const std::string& given) { return given.starts_with('-') ? "cannot be negative" : ""; }, ""};
}

CLI::Option& accept_list(CLI::Option& option) {
  return *option.delimiter(',')->allow_extra_args(false)->multi_option_policy(
      CLI::MultiOptionPolicy::TakeAll);
}

void add_file_options(CLI::App& command, Options& options) {
  add_choice<CsvHeader>(command, "--csv-header", options.csv_header, in_order<CsvHeader>(kCsvHeaderNames),
                        "Whether CSV and TSV files start with a header (auto)");
  command
      .add_option_function<std::string>(
          "--csv-separator",
          [&options](const std::string& given) { set_option(options, "csv_separator", given); },
          "What separates the fields of CSV files, such as ';' or tab (auto)")
      ->type_name("C");
  command.add_option("--encoding", options.encoding, "Of the text files, as iconv names it (UTF-8)")
      ->type_name("NAME");
  command
      .add_option("--schema", options.schema, "The keys, links and times of the tables, as TOML (derived)")
      ->type_name("FILE");
}

void add_dialect(CLI::App& command, Options& options) {
  add_choice<Dialect>(command, "--dialect", options.dialect, in_order<Dialect>(kDialectNames),
                      "Under swi, \"text\" is a string and not a list of codes (iso)");
}

void add_memory(CLI::App& command, Options& options) {
  command.add_option("--max-memory", options.budget.memory_bytes, "Heap and stacks (512MB)")
      ->type_name("SIZE")
      ->transform(CLI::AsSizeValue(false).description(""));
}

void add_gc_stress(CLI::App& command, Options& options) {
  command
      .add_option("--gc-stress", options.gc_stress, "Collect, and move all that lives, at every Nth chance")
      ->type_name("N")
      ->check(not_negative());
}

void add_stats(CLI::App& command, std::string& file) {
  command.add_option("--stats", file, "Write times and counts as JSON")->type_name("FILE");
}

void add_seed(CLI::App& command, std::uint32_t& seed, const std::string& help) {
  command.add_option("--seed", seed, help)->type_name("N")->check(not_negative());
}

void add_triples(CLI::App& command, Inputs& inputs) {
  command
      .add_option("--triples", inputs.triple_files,
                  "A graph: subject, relation and object between tabs, or .nt or .ttl; may be repeated")
      ->type_name("FILE")
      ->allow_extra_args(false);
}

void add_files(CLI::App& command, Inputs& inputs, Options& options) {
  command
      .add_option("files", inputs.files,
                  "Data and background: Prolog, CSV, TSV, Parquet or SQLite files, or a folder")
      ->type_name("FILE");
  add_triples(command, inputs);
  command.parse_complete_callback([&inputs] {
    if (inputs.files.empty() && inputs.triple_files.empty()) throw CLI::RequiredError("FILE or --triples");
  });
  add_file_options(command, options);
  add_dialect(command, options);
}

void add_threads(CLI::App& command, Options& options) {
  command.add_option("--threads", options.threads, "Workers that evaluate (the cores available)")
      ->type_name("N")
      ->check(CLI::Range(1, 1024).description(""));
}

void add_data(CLI::App& command, Inputs& inputs, Options& options) {
  add_files(command, inputs, options);
  command
      .add_option("--examples", inputs.example_files, "A Prolog file or a table of examples; may be repeated")
      ->type_name("FILE")
      ->allow_extra_args(false);
  command.add_option("--target", options.target, "The examples' column of labels (for learn, the last)")
      ->type_name("NAME");
  command
      .add_option("--moment", options.moment,
                  "The examples' column after whose time no row is seen, or none (their dates)")
      ->type_name("COLUMN");
  command.add_flag("--allow-writes", options.allow_writes, "Let Prolog code open files for writing");
}

void add_engine_options(CLI::App& command, Options& options) {
  command.option_defaults()->group("Engine")->multi_option_policy(CLI::MultiOptionPolicy::TakeLast);
  command.add_flag_callback("--no-packs", [&] { options.packs = false; }, "Run each query alone");
  command.add_flag_callback(
      "--no-optimize", [&] { options.optimizations = Optimizations::none(); },
      "Use the paper's instructions only");
  add_switches(command, options.optimizations);
  add_choice<Plan>(command, "--plan", options.plan, in_order<Plan>(kPlanNames),
                   "How queries on tables are answered (auto)");
  add_choice<Granularity>(command, "--lazy", options.granularity, in_order<Granularity>(kGranularityNames),
                          "How much one stub compiles (disjunction)");
  add_choice<Inlining>(command, "--inline", options.inlining, in_order<Inlining>(kInliningNames),
                       "How built-in tests are compiled (special)");
  command.add_flag_callback(
      "--no-copy", [&] { options.copy_goals = false; }, "Leave goals where they were made");
  add_threads(command, options);
  add_gc_stress(command, options);
  command.option_defaults()->group("Budget of one query on one example");
  command.add_option("--max-inferences", options.budget.inferences, "Calls and further solutions (10000000)")
      ->type_name("N")
      ->check(not_negative());
  command.add_option("--timeout", options.budget.seconds, "Wall time (no limit)")
      ->type_name("SECONDS")
      ->check(not_negative());
  add_memory(command, options);
  command.option_defaults()->group("Options");
}

void add_mode(CLI::App& command, Options& options) {
  add_choice<Mode>(command, "--mode", options.mode, in_order<Mode>(kModeNames),
                   "How queries and rules are compiled (auto)")
      ->group("Engine");
}

}  // namespace hotpack::cli
