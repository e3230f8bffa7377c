#include "runtime/cli/grammar.hpp"

#include "runtime/cli/flags.hpp"

namespace hotpack::cli {
namespace {

using Run = std::function<int(Engine&)>;

void add_comparison(CLI::App& command, CompareRequest& request) {
  accept_list(*add_choice<std::vector<Mode>, Mode>(command, "--modes", request.modes,
                                                   in_order<Mode>(kModeNames),
                                                   "The modes to compare, with commas between (all)"));
  add_choice<Format>(command, "--format", request.format, {{"text", Format::Text}, {"json", Format::Json}},
                     "A table, or JSON (text)");
}

void add_explanation(CLI::App& command, Explanation& what) {
  static const std::map<std::string, bool Explanation::*> kSections{
      {"parts", &Explanation::parts},      {"tree", &Explanation::tree},     {"wam", &Explanation::wam},
      {"cf", &Explanation::control_flow},  {"shape", &Explanation::shapes},  {"ir", &Explanation::llvm_ir},
      {"asm", &Explanation::machine_code}, {"gc", &Explanation::collection}, {"plan", &Explanation::plan}};
  what.parts = what.plan = what.shapes = true;
  const auto show = [&what](const std::vector<std::string>& names) {
    for (const auto& [name, section] : kSections)
      what.*section = std::ranges::find(names, name) != names.end();
  };
  accept_list(*command
                   .add_option_function<std::vector<std::string>>(
                       "--show", show, "The sections to show, with commas between (all but gc)")
                   ->type_name("parts|plan|tree|wam|cf|shape|ir|asm|gc")
                   ->check(CLI::IsMember(kSections).description("")));
  command.add_flag("--steps", what.steps, "Also show the code after each lazy compilation");
  add_choice<Explanation::Format>(command, "--format", what.format,
                                  {{"text", Explanation::Format::Text}, {"dot", Explanation::Format::Dot}},
                                  "Listings, or the tree for Graphviz (text)");
}

// Each function declares one command, and returns what carries it out once the arguments are parsed.

CLI::Option& add_queries(CLI::App& command, Inputs& inputs, Options& options) {
  add_data(command, inputs, options);
  CLI::Option* const queries =
      command.add_option("--queries", inputs.queries, "A file of queries, or - for standard input");
  add_engine_options(command, options);
  return *queries->type_name("FILE")->required();
}

CLI::Option* add_model(CLI::App& command, std::string& file,
                       const char* help = "A model that learn has saved") {
  return command.add_option("--model", file, help)->type_name("FILE");
}

// A mistake in the name of the query file should not wait for the data to load.
QueryReader open_and_load(Engine& engine, const Inputs& inputs) {
  QueryReader queries = engine.read_queries(inputs.queries);
  inputs.load_into(engine);
  return queries;
}

Run declare_cover(CLI::App& command, Inputs& inputs, Options& options) {
  const auto request = std::make_shared<CoverRequest>();
  add_queries(command, inputs, options);
  add_mode(command, options);
  add_choice<Format>(command, "--format", request->format,
                     {{"text", Format::Text}, {"digest", Format::Digest}, {"jsonl", Format::Jsonl}},
                     "One line for each query (text)");
  add_stats(command, request->stats_file);
  return [&inputs, request](Engine& engine) { return cover(engine, inputs, *request); };
}

Run declare_values(CLI::App& command, Inputs& inputs, Options& options) {
  const auto request = std::make_shared<ValuesRequest>();
  CLI::Option* const queries = add_queries(command, inputs, options).required(false);
  add_model(command, request->model_file, "Give the features of this saved model instead")->excludes(queries);
  command.callback([&inputs, request] {
    if (inputs.queries.empty() && request->model_file.empty())
      throw CLI::RequiredError("--queries or --model");
  });
  add_mode(command, options);
  command
      .add_option("--matrix", request->matrix_file,
                  "Write to this file instead: CSV, or by the name .tsv or .npy")
      ->type_name("FILE");
  add_stats(command, request->stats_file);
  return [&inputs, request](Engine& engine) { return values(engine, inputs, *request); };
}

void add_settings(CLI::App& command, Inputs& inputs) {
  command
      .add_option("--set", inputs.settings, "One of `hotpack settings`, or a declaration; may be repeated")
      ->type_name("TERM")
      ->allow_extra_args(false);
}

Run declare_learn(CLI::App& command, Inputs& inputs, Options& options) {
  const auto request = std::make_shared<LearnRequest>();
  add_data(command, inputs, options);
  const auto method = std::make_shared<std::size_t>();
  Names<std::size_t> methods = in_order<std::size_t>(kMethodNames);
  methods.emplace_back("links", methods.size());
  add_choice(command, "--method", *method, methods,
             "One tree, a random forest, gradient-boosted trees, rules, or a graph's missing links (tree)");
  command.callback([request, method] {
    request->learns_links = *method == kMethodNames.size();
    if (!request->learns_links) request->method = static_cast<Method>(*method);
  });
  command.add_flag("--noisy", request->noisy, "Rules may make errors, and each costs as much as a literal");
  command
      .add_option("--time-limit", request->time_limit,
                  "The search then gives its best so far (600 for rules, else none)")
      ->type_name("SECONDS")
      ->check(CLI::PositiveNumber.description(""));
  add_settings(command, inputs);
  command.add_option("--output", request->model_file, "Save the model, as a Prolog program")
      ->type_name("FILE");
  command
      .add_option("--validation", request->validation_files,
                  "Examples that tell boosting when to stop, or triples that weigh rules; may be repeated")
      ->type_name("FILE")
      ->allow_extra_args(false);
  command
      .add_option("--test", request->test_files,
                  "Examples or triples to score the model on, and not to learn from; may be repeated")
      ->type_name("FILE")
      ->allow_extra_args(false);
  command
      .add_option("--folds", request->folds,
                  "Cross-validate: forward in time, or keeping each entity in one fold")
      ->type_name("N")
      ->check(CLI::Range(2, INT_MAX).description(""));
  add_seed(command, request->seed, "Decides the folds, and all samples (1)");
  command.add_option("--trace", request->trace_file, "Write the queries that were tried, as a query file")
      ->type_name("FILE");
  add_choice<Format>(
      command, "--format", request->format,
      {{"text", Format::Text}, {"json", Format::Json}, {"dot", Format::Dot}, {"svg", Format::Svg}},
      "The model with its scores, or as a picture (text)");
  add_stats(command, request->stats_file);
  add_engine_options(command, options);
  add_mode(command, options);
  return [&inputs, request](Engine& engine) { return learn(engine, inputs, *request); };
}

Run declare_predict(CLI::App& command, Inputs& inputs, Options& options) {
  const auto request = std::make_shared<PredictRequest>();
  add_data(command, inputs, options);
  add_model(command, request->model_file)->required();
  CLI::Option* const probabilities = command.add_flag("--probabilities", request->probabilities,
                                                      "After the class, give the probability of each class");
  CLI::Option* const links = command
                                 .add_option("--links", request->links_file,
                                             "Questions for a model of links: triples with ? for one end")
                                 ->type_name("FILE")
                                 ->excludes(probabilities);
  command.add_option("--top", request->top, "The most answers to each of those (10)")
      ->type_name("N")
      ->check(CLI::Range(1, INT_MAX).description(""))
      ->needs(links);
  add_engine_options(command, options);
  add_mode(command, options);
  return [&inputs, request](Engine& engine) { return predict(engine, inputs, *request); };
}

Run declare_why(CLI::App& command, Inputs& inputs, Options& options) {
  const auto request = std::make_shared<WhyRequest>();
  add_files(command, inputs, options);
  add_model(command, request->model_file, "A model of links")->required();
  command.add_option("--example", request->example, "A link, as relation(subject, object)")
      ->type_name("TERM")
      ->required();
  return [&inputs, request](Engine& engine) { return why(engine, inputs, *request); };
}

Run declare_mine(CLI::App& command, Inputs& inputs, Options& options) {
  const auto limits = std::make_shared<MiningOptions>();
  add_files(command, inputs, options);
  command.add_option("--max-atoms", limits->max_atoms, "In a rule, with its head: 2 to 4 (3)")
      ->type_name("N")
      ->check(CLI::Range(2, 4).description(""));
  command
      .add_option("--min-head-coverage", limits->min_head_coverage,
                  "The share of the head's facts that a rule must give (0.01)")
      ->type_name("S")
      ->check(CLI::Range(0.0, 1.0).description(""));
  command.add_option("--min-pca", limits->min_pca, "The least PCA confidence (0.1)")
      ->type_name("S")
      ->check(CLI::Range(0.0, 1.0).description(""));
  command
      .add_option("--min-head-size", limits->min_head_size,
                  "The facts that a relation needs to be a head (100)")
      ->type_name("N")
      ->check(not_negative());
  command.add_option("--head", limits->heads, "Mine only this relation's rules; may be repeated")
      ->type_name("RELATION")
      ->allow_extra_args(false);
  add_threads(command, options);
  return [&inputs, limits](Engine& engine) { return mine(engine, inputs, *limits); };
}

Run declare_sql(CLI::App& command, Inputs& /*inputs*/, Options& /*options*/) {
  const auto file = std::make_shared<std::string>();
  add_model(command, *file)->required();
  return [file](Engine& /*engine*/) { return sql(*file); };
}

Run declare_generate(CLI::App& command, Inputs& /*inputs*/, Options& /*options*/) {
  const auto request = std::make_shared<GenerateRequest>();
  command.add_option("folder", request->folder, "A new or empty folder")->type_name("FOLDER")->required();
  command.add_option("--customers", request->customers, "How many to make up (1000)")
      ->type_name("N")
      ->check(CLI::Range(1, 1'000'000).description(""));
  add_seed(command, request->seed, "Of the generator (1)");
  return [request](Engine& /*engine*/) { return generate(*request); };
}

Run declare_schema(CLI::App& command, Inputs& inputs, Options& options) {
  add_data(command, inputs, options);
  add_settings(command, inputs);
  return [&inputs](Engine& engine) { return schema(engine, inputs); };
}

Run declare_settings(CLI::App& /*command*/, Inputs& /*inputs*/, Options& /*options*/) {
  return [](Engine& /*engine*/) { return settings(); };
}

void set_min_support(FeatureOptions& options, std::string given) {
  const bool is_percent = given.ends_with('%');
  if (is_percent) given.pop_back();
  std::size_t count = 0;
  double share = 0;
  if (!is_percent && given.find_first_not_of("0123456789") == std::string::npos &&
      CLI::detail::lexical_cast(given, count)) {
    options.min_count = count;
  } else if (CLI::detail::lexical_cast(given, share) && share >= 0 && share <= (is_percent ? 100 : 1)) {
    options.min_share = is_percent ? share / 100 : share;
  } else {
    throw CLI::ValidationError("--min-support",
                               "expected a share such as 0.05 or 5%, or a number of examples");
  }
}

Run declare_features(CLI::App& command, Inputs& inputs, Options& options) {
  const auto request = std::make_shared<FeaturesRequest>();
  add_data(command, inputs, options);
  add_settings(command, inputs);
  command
      .add_option_function<std::string>(
          "--min-support", [request](const std::string& given) { set_min_support(request->options, given); },
          "What a query must cover: a share such as 0.05, or a number of examples (0.1)")
      ->type_name("S");
  command.add_option("--max-length", request->options.max_length, "The most goals that a query may have (3)")
      ->type_name("N")
      ->check(CLI::Range(1, 1000).description(""));
  command.add_option("--time-limit", request->options.time_limit, "The search is refused if it takes longer")
      ->type_name("SECONDS")
      ->check(CLI::PositiveNumber.description(""));
  command
      .add_option("--matrix", request->matrix_file,
                  "Write which examples each covers: as CSV, or by the name .tsv or .mtx")
      ->type_name("FILE");
  add_stats(command, request->stats_file);
  add_engine_options(command, options);
  add_mode(command, options);
  return [&inputs, request](Engine& engine) { return features(engine, inputs, *request); };
}

Run declare_shard(CLI::App& command, Inputs& inputs, Options& options) {
  const auto request = std::make_shared<ShardRequest>();
  add_data(command, inputs, options);
  command.add_option("--shards", request->options.count, "How many to make")
      ->type_name("N")
      ->check(not_negative())
      ->required();
  command.add_option("--output", request->folder, "A new or empty folder")->type_name("FOLDER")->required();
  const auto name_tables = [request](std::vector<std::string> names) {
    std::erase(names, "none");
    request->options.keyed = names;
  };
  accept_list(
      *command.add_option_function<std::vector<std::string>>(
          "--keyed", name_tables, "The tables to split, with commas between, or none (found from the data)"))
      .type_name("NAME/ARITY[:ARGUMENT]");
  return [&inputs, request](Engine& engine) { return shard(engine, inputs, *request); };
}

Run declare_compare(CLI::App& command, Inputs& inputs, Options& options) {
  const auto request = std::make_shared<CompareRequest>();
  add_queries(command, inputs, options);
  add_comparison(command, *request);
  return
      [&inputs, request](Engine& engine) { return compare(engine, open_and_load(engine, inputs), *request); };
}

Run declare_explain(CLI::App& command, Inputs& inputs, Options& options) {
  const auto what = std::make_shared<Explanation>();
  add_queries(command, inputs, options);
  add_mode(command, options);
  add_explanation(command, *what);
  return [&inputs, what](Engine& engine) { return explain(engine, open_and_load(engine, inputs), *what); };
}

Run declare_run(CLI::App& command, Inputs& inputs, Options& options) {
  const auto request = std::make_shared<RunRequest>();
  command.add_option("files", inputs.files, "Prolog, CSV, TSV, Parquet or SQLite files, or a folder")
      ->type_name("FILE");
  add_triples(command, inputs);
  command.add_option("-g,--goal", request->goal, "The goal")->type_name("GOAL")->required();
  add_file_options(command, options);
  add_dialect(command, options);
  add_memory(command, options);
  add_gc_stress(command, options);
  add_stats(command, request->stats_file);
  add_mode(command, options);
  command.callback([&options] { options.console = options.allow_writes = true; });
  return [&inputs, request](Engine& engine) { return run_goal(engine, inputs, *request); };
}

Run declare_demo(CLI::App& command, Inputs& /*inputs*/, Options& options) {
  const auto request = std::make_shared<DemoRequest>();
  const auto comparison = std::make_shared<CompareRequest>();
  command.add_option("--molecules", request->molecules, "How many to generate")
      ->type_name("N")
      ->check(CLI::Range(1, 10'000'000).description(""));
  add_seed(command, request->seed, "Of the generator (1)");
  add_engine_options(command, options);
  add_comparison(command, *comparison);
  return [request, comparison](Engine& engine) { return demo(engine, *request, *comparison); };
}

struct Command {
  const char* name;
  const char* job;
  Run (*declare)(CLI::App&, Inputs&, Options&);
  const char* example;
};

constexpr Command kCommands[] = {
    {"cover", "Say which examples each query covers", declare_cover,
     "molecules.pl --examples examples.pl --queries queries.pl"},
    {"values", "Give each query's value on each example, such as a count or a sum", declare_values,
     "tables/ --examples train.csv --queries features.pl --matrix features.npy"},
    {"learn", "Learn a decision tree as TILDE does, a forest, boosted trees, rules or links", declare_learn,
     "tables/ --examples train.csv --target returns --method boost --output model.pl"},
    {"predict", "Apply a saved model to examples, or to questions about links", declare_predict,
     "tables/ --examples new.csv --model model.pl"},
    {"mine", "Find the rules that hold in a knowledge graph, as AMIE does", declare_mine,
     "--triples graph.tsv --min-pca 0.5"},
    {"why", "Give the rules and paths behind a predicted link", declare_why,
     "--triples graph.tsv --model links.pl --example 'speaks(ann, french)'"},
    {"sql", "Print a saved model's features as one query in SQL", declare_sql, "--model model.pl"},
    {"schema", "Print the keys, links and times that learn would use, with the reasons", declare_schema,
     "tables/ --examples train.csv"},
    {"settings", "List the settings of the learners, with their defaults", declare_settings, "| grep max_"},
    {"features", "Find the frequent queries, as WARMR does", declare_features,
     "muta.kb muta.bg muta.s --min-support 0.1 --max-length 3 --matrix features.csv"},
    {"shard", "Split data into shards, for a cluster", declare_shard,
     "molecules.pl --examples examples.pl --shards 8 --output shards/"},
    {"compare", "Run the modes side by side, and check that they agree", declare_compare,
     "trains/ --queries queries.pl --modes wam,lazy,auto"},
    {"explain", "Show each pack and its code, before and after it runs", declare_explain,
     "trains/ --queries queries.pl --show tree,cf"},
    {"run", "Prove a goal once, as an ordinary Prolog does", declare_run,
     "family.pl -g 'ancestor(X, ann), print(X), nl'"},
    {"generate", "Make up the tables and examples of a shop, to try learn on", declare_generate, "shop"},
    {"demo", "Compare the modes on generated molecules and queries", declare_demo, "--molecules 3000"},
};

}  // namespace

std::optional<Invocation> parse_command_line(int count, char** words) {
  CLI::App app("hotpack: which examples does each query cover?", "hotpack");
  app.set_version_flag("--version", std::string("hotpack ") + version());
  app.require_subcommand(1);
  Options options;
  const auto inputs = std::make_shared<Inputs>();
  std::map<std::string, Run> runs;
  std::string examples = "Examples:";
  for (const auto& [name, job, declare, example] : kCommands) {
    const std::string line = fmt::format("\n  hotpack {} {}", name, example);
    runs[name] = declare(*app.add_subcommand(name, job)->footer("Example:" + line), *inputs, options);
    examples += line;
  }
  app.footer(examples);
  try {
    app.parse(count, words);
  } catch (const CLI::Success& request) {
    app.exit(request);
    return std::nullopt;
  } catch (const CLI::ParseError& error) {
    throw Error(fmt::format("{} (see --help)", error.what()));
  }
  inputs->schema = options.schema;
  // The run refers to the inputs, so it keeps them.
  return Invocation{options, [inputs, run = runs.at(app.get_subcommands().front()->get_name())](
                                 Engine& engine) { return run(engine); }};
}

}  // namespace hotpack::cli
