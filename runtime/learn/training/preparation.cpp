#include "runtime/learn/training/preparation.hpp"

#include "runtime/learn/bias/bias.hpp"
#include "runtime/learn/evaluate/call_graph.hpp"
#include "runtime/learn/learners/learner.hpp"
#include "runtime/learn/predict/predict.hpp"

namespace hotpack::learn {
namespace {

const Warn kSaidBefore = [](const std::string& /*message*/) {};

Dataset dataset_for(Evaluator& engine, Settings& settings, LearnOptions options, bool needs_classes) {
  try {
    return make_dataset(engine, settings, options);
  } catch (const Cancelled&) {
    throw;
  } catch (const Error&) {
    if (needs_classes || options.targets) throw;
  }
  settings.tilde_mode = TildeMode::Classify;
  settings.classes.reset();
  options.targets.emplace(options.examples ? options.examples->size() : engine.example_count());
  return make_dataset(engine, settings, options);
}

// They are read with the others, so that both have the same classes.
void add_validation_examples(LearnOptions& options) {
  if (!options.examples) return;
  const ExampleList more =
      without(sorted_distinct(options.validation_examples), sorted_distinct(*options.examples));
  if (!more.empty() && (options.targets || options.weights))
    throw_error("validation example {} must be among the examples, since those have targets or weights",
                more[0]);
  append(*options.examples, more);
}

// Positive examples alone are a task too.
void require_classes_for_rules(Dataset& data) {
  std::vector<Term>& classes = data.target.classes;
  if (data.is_regression()) throw Error("rules predict classes; for a number, choose another method");
  if (classes == std::vector{Term::atom("pos")}) {
    classes.insert(classes.begin(), Term::atom("neg"));
    std::ranges::fill(data.target_of, 1);
  }
  if (classes.size() == 1)
    throw_error("rules need positive examples or two classes, and all are {}", classes[0].text());
}

void warn_of_other_search(const Settings& settings, const Warn& warn) {
  const bool has_bias = settings.has_popper_bias();
  std::vector<std::string> unused;
  for (const Setting& setting : all_settings()) {
    if ((setting.groups & kForRules) == (has_bias ? kForCovering : kForOptimal))
      unused.emplace_back(setting.name);
  }
  if (has_bias) unused.emplace_back("rmode");
  std::erase_if(unused, [&](const std::string& name) { return !settings.predicates.contains(name + "/1"); });
  if (!unused.empty())
    warn(fmt::format("warning: not used for rules {} Popper's bias: {}", has_bias ? "with" : "without",
                     fmt::join(unused, ", ")));
}

void read_tables(Evaluator& engine, Settings& settings, const LearnOptions& options, bool needs_classes,
                 std::optional<Schema> fixed = {}) {
  const std::vector<SourceTerm> declared = settings.named("hotpack_schema", 1);
  if (!fixed && !declared.empty()) fixed = Schema::from_fact(declared.back());
  const bool names_class = options.targets || settings.predict || settings.dependent || settings.warmode_key;
  const bool is_learning = needs_classes && !names_class;
  fixed ? engine.fix_schema(fixed->with_all_needed(), is_learning) : engine.derive_schema(is_learning);
  if (names_class || settings.classes || settings.tilde_mode || engine.example_count() == 0) return;
  // Numbers other than 0 and 1 in a column of labels are to be predicted as numbers.
  const ExampleNumber first = options.examples && !options.examples->empty() ? options.examples->front() : 1;
  if (engine.label(first) == Label::None && engine.label_value(first).value_or(Term()).is_number())
    settings.tilde_mode = TildeMode::Regression;
}

// The modes that follow a schema need a type of its own for each key, unless the user's modes give it one.
void type_keys_apart(const Settings& settings, Dataset& data) {
  const bool has_other_modes = !settings.named("rmode", 1).empty() || !settings.named("modeb", 2).empty();
  for (TypedVariable& key : data.keys) {
    if (!has_other_modes || !key.type.is_ground()) key.type = Term::atom("key" + key.variable.name());
  }
}

}  // namespace

Preparation::Preparation(Evaluator& engine, const LearnOptions& options, Purpose purpose, const Warn& warn)
    : engine_(engine), purpose_(purpose) {
  if (!purpose.reads(kForRules) && options.noisy) throw Error("only the method rules can be noisy");
  if (purpose.reads(kForRules) && options.weights) throw Error("the method rules takes no weights");
  if (!(options.time_limit >= 0)) throw Error("the time limit must be a number of seconds");
  read_data(options, warn);
  if (purpose.reads(kForRules)) warn_of_other_search(settings, warn);
  if (settings.has_popper_bias()) {
    read_popper_bias(problem(warn), bias);
    return;
  }
  if (!settings.has_modes() || (settings.table_tests && settings.named("hotpack_schema", 1).empty())) {
    if (const Schema schema = schema_for_language(problem(warn)); !schema.is_empty())
      read_data(options, kSaidBefore, schema);
  }
  if (!settings.has_modes() || settings.lacks_joins()) {
    derived_language = derive_language(problem(warn));
    // It is read as if the user had saved it, so that doing so changes nothing.
    read_data(options, kSaidBefore);
  }
  check_examples(engine, data.target.schema,
                 united(united(data.examples, validation), test ? test->examples : ExampleList()), warn);
  read_modes(problem(warn), purpose, bias);
  prove_as_aleph_does();
}

// `derived` is the schema of a derived language, once that is known.
void Preparation::read_data(LearnOptions options, const Warn& warn, const std::optional<Schema>& derived) {
  constexpr double kSecondsForRules = 600;
  const bool needs_classes = !purpose_.reads(kForFrequent);
  settings = read_settings(engine_, options.settings + '\n' + derived_language, purpose_, warn);
  read_tables(engine_, settings, options, needs_classes, derived);
  settings.noisy |= options.noisy;
  if (options.time_limit != 0) settings.time_limit = options.time_limit;
  if (!settings.time_limit && purpose_.reads(kForRules)) settings.time_limit = kSecondsForRules;
  if (!options.test_examples.empty()) {
    // Their classes may be facts.
    engine_.show_test_facts(true);
    const Dataset& held = test.emplace(make_dataset(engine_, settings, {.examples = options.test_examples}));
    engine_.show_test_facts(false);
    if (!options.examples && !options.targets)
      options.examples = without(indices<ExampleNumber>(engine_.example_count(), 1), held.examples);
  }
  add_validation_examples(options);
  data = dataset_for(engine_, settings, options, needs_classes);
  data.target.schema = derived ? *derived : engine_.schema();
  weigh_examples(engine_, settings, options, data);
  if (purpose_.reads(kForRules)) require_classes_for_rules(data);
  // No threshold gains anything then.
  if (!needs_classes && data.target.classes.size() == 1)
    settings.discretization = Discretization::EqualFrequency;
  if (test) hold_out(*test, "test", warn);
  if (derived || settings.table_tests) rank_examples(engine_, data);
  set_validation_apart(options.validation_examples, warn);
  if (settings.loss == Loss::Absolute && !data.is_regression())
    throw Error("loss(absolute) is for predicting numbers, and these labels are classes");
  if (settings.table_tests) type_keys_apart(settings, data);
}

void Preparation::set_validation_apart(const std::vector<ExampleNumber>& named, const Warn& warn) {
  const ExampleList rest = without(data.examples, sorted_distinct(named));
  validation = without(data.examples, rest);
  data.examples = rest;
  if (!named.empty()) hold_out(data.on(validation), "validation", warn);
}

void Preparation::hold_out(const Dataset& held, std::string_view kind, const Warn& warn) {
  std::unordered_set<Term> identities;
  for (const ExampleNumber example : held.examples) identities.insert(identity_of(engine_, held, example));
  const std::size_t taken = std::erase_if(
      data.examples, [&](ExampleNumber one) { return identities.contains(identity_of(engine_, data, one)); });
  if (data.examples.empty()) throw_error("there are no examples to learn from: all are {} examples", kind);
  if (taken > 0)
    warn(fmt::format("warning: {} of the examples {} among the {} examples too, and left out of learning",
                     taken, taken == 1 ? "is" : "are", kind));
}

// Proofs have a bound on their depth, and recursive rules may end in the background's clauses of the target.
void Preparation::prove_as_aleph_does() {
  Target& target = data.target;
  if (settings.aleph_depth != SIZE_MAX) {
    CallGraph graph(engine_);
    target.depth_limit.depth = settings.aleph_depth;
    for (const Mode& mode : bias.modes) {
      for (const Term& goal : transformed(mode.literals, positive_goal)) {
        if (graph.goes_deeper(goal, settings.aleph_depth))
          target.depth_limit.predicates.emplace(goal.name(), goal.arity());
      }
    }
  }
  engine_.depth_limit = target.depth_limit;
  if (!target.head || !bias.has_recursion()) return;
  Tree::Definition base = engine_.definition({target.head->name(), target.head->arity()});
  if (!base.clauses.empty()) target.background.push_back(std::move(base));
}

Schema schema_to_learn_from(Evaluator& engine) {
  Settings settings = read_settings(engine, "", kLearners.front(), kSaidBefore);
  read_tables(engine, settings, {}, true);
  const Dataset data = engine.example_count() == 0 ? Dataset() : dataset_for(engine, settings, {}, false);
  return schema_for_language({engine, settings, data, kSaidBefore});
}

}  // namespace hotpack::learn
