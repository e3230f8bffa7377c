#include "runtime/learn/methods/task.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <unordered_set>

#include "runtime/learn/data/substitution.hpp"
#include "runtime/learn/language/derived_language.hpp"

namespace hotpack::learn {
namespace {

// The example without its class, or else its block.
Term identity_of(const KnowledgeBase& knowledge, const Dataset& data, ExampleNumber example) {
  if (!data.target.head) return Term::integer(std::int64_t{knowledge.block_of(example)});
  Substitution keys;
  keys.match(*data.target.head, knowledge.example(example));
  return keys.apply(*data.target.head);
}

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

void read_data(Task& task, KnowledgeBase& knowledge, LearnOptions options, Purpose purpose,
               const Warn& warn) {
  task.settings = read_settings(knowledge, options.settings + '\n' + task.derived_language, purpose, warn);
  task.settings.rules.noisy |= options.noisy;
  if (options.time_limit != 0) task.settings.rules.time_limit = options.time_limit;
  if (!options.test_examples.empty())
    task.test = make_dataset(knowledge, task.settings, {.examples = options.test_examples});
  if (task.test && !options.examples && !options.targets) {
    ExampleList& others = options.examples.emplace();
    for (ExampleNumber example = 1; example <= knowledge.example_count(); ++example) {
      if (!std::ranges::binary_search(task.test->examples, example)) others.push_back(example);
    }
  }
  task.data = dataset_for(knowledge, task.settings, options, purpose);
  if (purpose == Purpose::Rules) require_classes_for_rules(task.data);
  // No threshold gains anything then.
  if (purpose == Purpose::Features && task.data.target.classes.size() == 1)
    task.settings.equal_frequency = true;
  if (const std::size_t taken = task.test ? hold_out(knowledge, task.data, *task.test) : 0; taken > 0)
    warn(fmt::format("warning: {} of the examples {} among the test examples too, and left out of learning",
                     taken, taken == 1 ? "is" : "are"));
}

}  // namespace

Task prepare_task(KnowledgeBase& knowledge, const LearnOptions& options, Purpose purpose, const Warn& warn) {
  if (purpose != Purpose::Rules && (options.noisy || options.time_limit != 0))
    throw Error("only the method rules can be noisy or have a time limit");
  if (!(options.time_limit >= 0)) throw Error("the time limit must be a number of seconds");
  Task task;
  read_data(task, knowledge, options, purpose, warn);
  if (purpose == Purpose::Rules) warn_of_unused(task.settings, warn);
  if (task.settings.rules.bias) {
    task.bias = std::make_unique<Bias>(knowledge, task.settings.rules, task.data, warn);
    return task;
  }
  if (!task.settings.has_modes()) {
    task.derived_language = derive_language(knowledge, task.settings, task.data);
    // It is read as if the user had saved it, so that doing so changes nothing.
    read_data(task, knowledge, options, purpose, [](const std::string& /*said_before*/) {});
  }
  task.language = read_language(knowledge, task.settings, task.data, purpose, warn);
  return task;
}

}  // namespace hotpack::learn
