#include "runtime/learn/methods/task.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <unordered_set>

#include "runtime/learn/apply/fitting_data.hpp"
#include "runtime/learn/apply/folds.hpp"
#include "runtime/learn/language/call_graph.hpp"
#include "runtime/learn/language/derived_language.hpp"
#include "runtime/learn/language/table_modes.hpp"

namespace hotpack::learn {
namespace {

void say_nothing(const std::string& /*said_before*/) {}

// Returns how many it took out.
std::size_t hold_out(const KnowledgeBase& knowledge, Dataset& data, const Dataset& test) {
  std::unordered_set<Term> held;
  for (const ExampleNumber example : test.examples) held.insert(identity_of(knowledge, test, example));
  const std::size_t taken = std::erase_if(data.examples, [&](ExampleNumber example) {
    return held.contains(identity_of(knowledge, data, example));
  });
  if (data.examples.empty()) throw Error("there are no examples to learn from: all are test examples");
  return taken;
}

Dataset dataset_for(KnowledgeBase& knowledge, Settings& settings, LearnOptions options, Purpose purpose) {
  try {
    return make_dataset(knowledge, settings, options);
  } catch (const Cancelled&) {
    throw;
  } catch (const Error&) {
    if (purpose != Purpose::Features || options.targets) throw;
  }
  settings.regression = false;
  settings.classes.reset();
  options.targets.emplace(options.examples ? options.examples->size() : knowledge.example_count());
  return make_dataset(knowledge, settings, options);
}

// Positive examples alone are a task too.
void require_classes_for_rules(Dataset& data) {
  std::vector<Term>& classes = data.target.classes;
  if (data.is_regression()) throw Error("rules predict classes; for a number, choose another method");
  if (classes == std::vector{Term::atom("pos")}) {
    classes.insert(classes.begin(), Term::atom("neg"));
    std::ranges::fill(data.class_of, 1);
  }
  if (classes.size() == 1)
    throw Error(
        fmt::format("rules need positive examples or two classes, and all are {}", classes[0].text()));
}

void warn_of_unused(const Settings& settings, const Warn& warn) {
  const bool has_bias = settings.rules.bias.has_value();
  const std::vector<std::string> unused = unused_rule_settings(settings.predicates, has_bias);
  if (!unused.empty())
    warn(fmt::format("warning: not used for rules {} Popper's bias: {}", has_bias ? "with" : "without",
                     fmt::join(unused, ", ")));
}

// Numbers other than 0 and 1 in a column of labels are to be predicted as numbers.
bool has_numbers_as_labels(const KnowledgeBase& knowledge, const LearnOptions& options) {
  const ExampleNumber first = options.examples && !options.examples->empty() ? options.examples->front() : 1;
  return knowledge.example_count() > 0 && knowledge.label(first) == Label::None &&
         knowledge.label_value(first).value_or(Term()).is_number();
}

// `derived` is the schema of a derived language, once that is known.
void read_tables(Settings& settings, KnowledgeBase& knowledge, const LearnOptions& options, Purpose purpose,
                 const Schema* derived) {
  const bool names_class = options.targets || settings.predict || settings.dependent || settings.key;
  const bool is_learning = purpose != Purpose::Features && !names_class;
  const Schema* const fixed = derived != nullptr ? derived : settings.schema ? &*settings.schema : nullptr;
  fixed != nullptr ? knowledge.fix_schema(fixed->with_all_needed(), is_learning)
                   : knowledge.derive_schema(is_learning);
  if (!names_class && !settings.classes && !settings.has("tilde_mode/1"))
    settings.regression = has_numbers_as_labels(knowledge, options);
}

void read_data(Task& task, KnowledgeBase& knowledge, LearnOptions options, Purpose purpose, const Warn& warn,
               const Schema* derived = nullptr) {
  task.settings = read_settings(knowledge, options.settings + '\n' + task.derived_language, purpose, warn);
  read_tables(task.settings, knowledge, options, purpose, derived);
  task.settings.rules.noisy |= options.noisy;
  if (options.time_limit != 0) task.settings.rules.time_limit = options.time_limit;
  if (!options.test_examples.empty()) {
    // Their classes may be facts.
    knowledge.show_test_facts(true);
    task.test = make_dataset(knowledge, task.settings, {.examples = options.test_examples});
    knowledge.show_test_facts(false);
  }
  if (task.test && !options.examples && !options.targets) {
    ExampleList& others = options.examples.emplace();
    for (ExampleNumber example = 1; example <= knowledge.example_count(); ++example) {
      if (!std::ranges::binary_search(task.test->examples, example)) others.push_back(example);
    }
  }
  task.data = dataset_for(knowledge, task.settings, options, purpose);
  task.data.target.schema = derived != nullptr ? *derived : knowledge.schema();
  if (purpose == Purpose::Rules) require_classes_for_rules(task.data);
  // No threshold gains anything then.
  if (purpose == Purpose::Features && task.data.target.classes.size() == 1)
    task.settings.equal_frequency = true;
  if (const std::size_t taken = task.test ? hold_out(knowledge, task.data, *task.test) : 0; taken > 0)
    warn(fmt::format("warning: {} of the examples {} among the test examples too, and left out of learning",
                     taken, taken == 1 ? "is" : "are"));
  if (derived != nullptr || task.settings.table_tests) rank_examples(knowledge, task.data);
  if (task.settings.table_tests) type_keys_apart(task.settings, task.data);
}

// Proofs have a bound on their depth, and recursive rules may end in the background's clauses of the target.
void prove_as_aleph_does(Task& task, KnowledgeBase& knowledge) {
  Tree::Target& target = task.data.target;
  target.depth_limit = depth_limit_for(knowledge, task.language, task.settings.proof_depth);
  knowledge.limit_depth(target.depth_limit);
  if (!target.head || task.language.recursive_modes.empty()) return;
  Tree::Definition base = knowledge.definition({target.head->name(), target.head->arity()});
  if (!base.clauses.empty()) target.background.push_back(std::move(base));
}

}  // namespace

Task prepare_task(KnowledgeBase& knowledge, const LearnOptions& options, Purpose purpose, const Warn& warn) {
  if (purpose != Purpose::Rules && options.noisy) throw Error("only the method rules can be noisy");
  if (!(options.time_limit >= 0)) throw Error("the time limit must be a number of seconds");
  Task task;
  read_data(task, knowledge, options, purpose, warn);
  if (purpose == Purpose::Rules) warn_of_unused(task.settings, warn);
  if (task.settings.rules.bias) {
    task.bias = std::make_unique<Bias>(knowledge, task.settings.rules, task.data, warn);
    return task;
  }
  if (!task.settings.has_modes() || (task.settings.table_tests && !task.settings.schema)) {
    const Schema schema = schema_for_language(knowledge, task.settings, &task.data);
    if (!schema.is_empty()) read_data(task, knowledge, options, purpose, say_nothing, &schema);
  }
  if (!task.settings.has_modes()) {
    task.derived_language = derive_language(knowledge, task.settings, task.data, warn);
    // It is read as if the user had saved it, so that doing so changes nothing.
    read_data(task, knowledge, options, purpose, say_nothing);
  }
  check_examples(knowledge, task.data.target.schema,
                 task.test ? united(task.data.examples, task.test->examples) : task.data.examples, warn);
  task.language = read_language(knowledge, task.settings, task.data, purpose, warn);
  prove_as_aleph_does(task, knowledge);
  return task;
}

Schema schema_to_learn_from(KnowledgeBase& knowledge) {
  Settings settings = read_settings(knowledge, "", Purpose::Tree, say_nothing);
  read_tables(settings, knowledge, {}, Purpose::Tree, nullptr);
  if (knowledge.example_count() == 0) return schema_for_language(knowledge, settings, nullptr);
  const Dataset data = dataset_for(knowledge, settings, {}, Purpose::Features);
  return schema_for_language(knowledge, settings, &data);
}

}  // namespace hotpack::learn
