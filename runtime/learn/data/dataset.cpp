#include "runtime/learn/data/dataset.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <unordered_map>
#include <unordered_set>

#include "runtime/learn/data/substitution.hpp"
#include "runtime/learn/models/path.hpp"
#include "runtime/learn/terms/mixing.hpp"

namespace hotpack::learn {
namespace {

// Numbers by value, and then the rest by text.
bool comes_before(const Term& left, const Term& right) {
  const auto key = [](const Term& term) {
    const double value = term.as_double().value_or(INFINITY);
    return std::pair(std::isnan(value) ? INFINITY : value, term.text());
  };
  return key(left) < key(right);
}

// Those that one of the heads marks with #, or spells out.
std::vector<std::size_t> constant_arguments(std::span<const Term> heads, std::size_t arity) {
  std::vector<std::size_t> places;
  for (std::size_t at = 0; at < arity; ++at) {
    const auto is_constant = [&](const Term& head) {
      return head[at].is("#", 1) || (head[at].arity() == 0 && !head[at].is_variable());
    };
    if (std::ranges::any_of(heads, is_constant)) places.push_back(at);
  }
  return places;
}

class DatasetMaker {
 public:
  DatasetMaker(KnowledgeBase& knowledge, const Settings& settings)
      : knowledge_(knowledge), settings_(settings) {}

  Dataset make(const LearnOptions& options) {
    choose_examples(options);
    if (!knowledge_.examples_are_models()) make_head();
    std::vector<Term> answers;
    if (options.targets) {
      answers = *options.targets;
    } else {
      answers = knowledge_.examples_are_models() ? answers_of_models() : answers_of_terms();
    }
    if (answers.size() != data_.examples.size())
      throw Error(
          fmt::format("there are {} examples, but {} targets", data_.examples.size(), answers.size()));
    if (settings_.regression) {
      take_values(answers);
    } else {
      take_classes(answers);
    }
    std::ranges::sort(data_.examples);
    if (const auto twice = std::ranges::adjacent_find(data_.examples); twice != data_.examples.end())
      fail(*twice, "is named twice");
    return std::move(data_);
  }

 private:
  [[noreturn]] void fail(ExampleNumber example, const std::string& fault) const {
    throw Error(fmt::format("example {}, {}, {}", example, knowledge_.example_text(example), fault));
  }

  void choose_examples(const LearnOptions& options) {
    data_.examples = options.examples.value_or(ExampleList(knowledge_.example_count()));
    if (!options.examples) std::iota(data_.examples.begin(), data_.examples.end(), 1);
    for (const ExampleNumber example : data_.examples) knowledge_.label(example);
    if (!data_.examples.empty()) return;
    if (settings_.predict && !options.examples) {
      throw InputError(settings_.predict->place,
                       "there are no examples to learn from: this predicate has no solutions");
    }
    throw Error(
        "there are no examples to learn from; they come from example files, model blocks, or the setting "
        "predict(p(+key, -class))");
  }

  Term add_key(const Term& type, bool is_constant = false) {
    if (is_constant) data_.constant_keys.push_back(data_.keys.size());
    return data_.keys.emplace_back(TypedVariable{tree::variable_at(data_.keys.size()), type}).variable;
  }

  // The place of the one argument that is marked with a minus.
  static std::size_t class_argument(const SourceTerm& predict) {
    const std::span<const Term> arguments = predict.term[0].arguments();
    const auto is_output = [](const Term& argument) { return argument.is("-", 1) || argument.is("-", 0); };
    if (std::ranges::count_if(arguments, is_output) != 1)
      throw InputError(predict.place, "expected one argument to predict, as in predict(p(+key, -class))");
    return static_cast<std::size_t>(std::ranges::find_if(arguments, is_output) - arguments.begin());
  }

  // What its mark names. Where the language is typed and no type has that name, what type/1 says instead.
  Term type_of_key(const Term& target, std::size_t at) const {
    Term marked = target[at].arity() == 1 && !target[at][0].is_variable() ? target[at][0] : Term::variable();
    std::optional<Term> declared;
    for (const auto& [term, place] :
         settings_.typed ? settings_.named("type", 1) : std::vector<SourceTerm>()) {
      if (!marked.is_variable() && std::ranges::count(term[0].arguments(), marked) > 0) return marked;
      if (!declared && term[0].is(target.name(), target.arity()) && term[0][at].is_ground())
        declared = term[0][at];
    }
    return declared.value_or(marked);
  }

  template <typename IsKey>
  Term head_with_keys(const Term& target, IsKey is_key) {
    std::vector<Term> arguments;
    arguments.reserve(target.arity());
    for (std::size_t at = 0; at < target.arity(); ++at)
      arguments.push_back(is_key(at) ? add_key(type_of_key(target, at), target[at].is("#", 1))
                                     : Term::variable());
    return Term::compound(target.name(), arguments);
  }

  Term head_of_predict(const SourceTerm& predict) {
    const Term& target = predict.term[0];
    const auto is_input = [](const Term& argument) { return argument.is("+", 1) || argument.is("+", 0); };
    // The classes may be predicates of the keys instead, as in pos(Key).
    if (!settings_.classes || !std::ranges::all_of(target.arguments(), is_input))
      class_argument_ = class_argument(predict);
    return head_with_keys(target, [&](std::size_t at) { return is_input(target[at]); });
  }

  Term head_of_dependent(const SourceTerm& dependent, const Term& target) {
    const std::size_t number = count_in(dependent.term[0], dependent.place, 1);
    if (number > target.arity())
      throw InputError(dependent.place, fmt::format("{} has no argument {}", indicator_of(target), number));
    class_argument_ = number - 1;
    ignores_labels_ = true;
    return head_with_keys(target, [&](std::size_t at) { return at + 1 != number; });
  }

  Term head_of_modeh(const Term& literal) {
    data_.keys.clear();
    data_.constant_keys.clear();
    return literal.replace([&](const Term& part) {
      const bool is_marked = part.is("+", 1) || part.is("-", 1) || part.is("#", 1);
      return is_marked ? std::optional(add_key(part[0], part.is("#", 1))) : std::nullopt;
    });
  }

  bool fits_all(const Term& head) const {
    return std::ranges::all_of(data_.examples, [&](ExampleNumber example) {
      return Substitution().match(head, knowledge_.example(example));
    });
  }

  Term head_for(const Term& example) {
    const auto fits = [&](const Term& declared) { return example.is(declared.name(), declared.arity()); };
    if (settings_.predict && fits(settings_.predict->term[0])) return head_of_predict(*settings_.predict);
    std::vector<Term> declared;
    for (const auto& [mode, place] : settings_.named("modeh", 2)) {
      if (fits(mode[1]) || (mode[1].is("+", 1) && example.arity() == 0)) declared.push_back(mode[1]);
    }
    Term plain = Term::compound(example.name(), std::vector(example.arity(), Term::variable()));
    if (settings_.key && fits(settings_.key->term[0])) plain = settings_.key->term[0];
    if (!declared.empty()) plain = declared.front();
    if (settings_.dependent) return head_of_dependent(*settings_.dependent, plain);
    // Each of several may be for only some of the examples, as p(+a, [+b|+c]) and p(+a, []) are.
    for (const Term& literal : declared) {
      if (Term head = head_of_modeh(literal); declared.size() == 1 || fits_all(head)) return head;
    }
    data_.keys.clear();
    if (example.arity() == 0) return add_key(Term::variable());
    Term head = head_with_keys(plain, [](std::size_t /*any*/) { return true; });
    data_.constant_keys = constant_arguments(declared, example.arity());
    return head;
  }

  void make_head() {
    const Term head = head_for(knowledge_.example(data_.examples.front()));
    for (const ExampleNumber example : data_.examples) {
      if (!Substitution().match(head, knowledge_.example(example)))
        fail(example, "does not have the form " + head.text());
    }
    data_.target.head = head;
    if (head.is_callable()) data_.sources.push_back(head);
  }

  std::vector<Term> answers_of_terms() {
    const ExampleNumber first = data_.examples.front();
    if (!class_argument_ && settings_.classes && knowledge_.label(first) == Label::None &&
        !knowledge_.label_value(first))
      return holding_classes(declared_classes().value_or(std::vector<Term>()));
    const std::vector<Term> classes = declared_classes().value_or(std::vector{Term::atom("pos")});
    const bool wants_signs = !settings_.regression && (std::ranges::count(classes, Term::atom("pos")) > 0 ||
                                                       std::ranges::count(classes, Term::atom("neg")) > 0);
    std::vector<Term> answers;
    for (const ExampleNumber example : data_.examples) {
      const Label label = knowledge_.label(example);
      if (const std::optional<Term> value =
              label == Label::None || !wants_signs ? knowledge_.label_value(example) : std::nullopt) {
        answers.push_back(*value);
      } else if (label != Label::None && !ignores_labels_) {
        answers.push_back(Term::atom(label == Label::Positive ? "pos" : "neg"));
      } else if (class_argument_) {
        answers.push_back(knowledge_.example(example)[*class_argument_]);
      } else {
        fail(example,
             "has no class: it is neither positive nor negative, and no predict/1 setting names its class");
      }
    }
    return answers;
  }

  std::vector<Term> answers_of_models() {
    if (settings_.euclid && settings_.regression)
      return solved_in_models(settings_.euclid->term[1], settings_.euclid->term[0]);
    if (!settings_.predict)
      return holding_classes(declared_classes().value_or(std::vector{Term::atom("pos"), Term::atom("neg")}));
    std::vector<Term> arguments(settings_.predict->term[0].arity(), Term::variable());
    const Term answer = arguments[class_argument(*settings_.predict)] = Term::variable("Class");
    return solved_in_models(answer, Term::compound(settings_.predict->term[0].name(), arguments));
  }

  std::vector<Term> solved_in_models(const Term& answer, const Term& goal) {
    data_.sources = goals_called_by(goal);
    std::vector<Term> answers;
    for (const ExampleNumber example : data_.examples) {
      const auto [found, reason] =
          knowledge_.find_all(answer, Term::compound("?-", {goal}), example, SIZE_MAX);
      if (!reason.empty()) fail(example, fmt::format("has no class: {} stopped: {}", goal.text(), reason));
      if (found.empty()) fail(example, fmt::format("has no class: {} fails there", goal.text()));
      if (found.size() > 1) fail(example, "has more than one class: " + Term::list(found).text());
      answers.push_back(found.front());
    }
    return answers;
  }

  // A class is a goal: as it stands in a model block, or else with the keys as its arguments.
  std::vector<Term> holding_classes(const std::vector<Term>& classes) {
    std::vector<Term> keys;
    keys.reserve(data_.keys.size());
    for (const TypedVariable& key : data_.keys) keys.push_back(key.variable);
    std::vector<Term> goals;
    goals.reserve(classes.size());
    for (const Term& name : classes) goals.push_back(keys.empty() ? name : Term::compound(name.name(), keys));
    const auto holds = [&](std::size_t place) {
      const Term& goal = goals[place];
      const Term body = knowledge_.is_defined(goal.name(), goal.arity()) ? goal : Term::atom("fail");
      return data_.target.head ? Term::compound(":-", {*data_.target.head, body})
                               : Term::compound("?-", {body});
    };
    const Coverage coverage = knowledge_.cover({classes.size(), holds}, data_.examples);
    std::ranges::copy(goals, std::back_inserter(data_.sources));
    std::vector<Term> answers;
    for (const ExampleNumber example : data_.examples) {
      std::vector<Term> holding;
      for (std::size_t place = 0; place < classes.size(); ++place) {
        if (coverage.answer(place, example) == Answer::Covered) holding.push_back(classes[place]);
      }
      if (holding.empty())
        fail(example, fmt::format("has no class: none of {} holds there", Term::list(goals).text()));
      if (holding.size() > 1) fail(example, "has more than one class: " + Term::list(holding).text());
      answers.push_back(holding.front());
    }
    return answers;
  }

  std::optional<std::vector<Term>> declared_classes() const {
    if (!settings_.classes) return std::nullopt;
    const Term& list = settings_.classes->term[0];
    std::vector<Term> classes = list.as_list().value_or(std::vector<Term>());
    if (classes.empty() || !list.is_ground() ||
        std::unordered_set(classes.begin(), classes.end()).size() != classes.size())
      throw InputError(settings_.classes->place,
                       "expected a list of different classes, found " + list.text());
    return classes;
  }

  void take_classes(const std::vector<Term>& answers) {
    // The confusion matrix is square, and so many classes are more likely numbers.
    constexpr std::size_t kMaxClasses = 2000;
    std::vector<Term>& classes = data_.target.classes;
    const std::unordered_set<Term> met(answers.begin(), answers.end());
    classes = declared_classes().value_or(std::vector<Term>(met.begin(), met.end()));
    if (classes.size() > kMaxClasses)
      throw Error(fmt::format(
          "there may be at most {} classes; to predict a number, set tilde_mode(regression)", kMaxClasses));
    if (!settings_.classes) std::ranges::sort(classes, comes_before);
    std::unordered_map<Term, std::uint32_t> places;
    for (const Term& name : classes) places.emplace(name, places.size());
    data_.class_of.resize(knowledge_.example_count() + 1);
    for (std::size_t at = 0; at < answers.size(); ++at) {
      const auto place = places.find(answers[at]);
      if (!answers[at].is_ground())
        fail(data_.examples[at], "has no class: " + answers[at].text() + " is not ground");
      if (place == places.end())
        fail(data_.examples[at],
             fmt::format("has no class: {} is not among {}", answers[at].text(), Term::list(classes).text()));
      data_.class_of[data_.examples[at]] = place->second;
    }
  }

  void take_values(const std::vector<Term>& answers) {
    // Sums of squares must stay finite.
    constexpr double kLargest = 1e140;
    data_.value_of.resize(knowledge_.example_count() + 1);
    for (std::size_t at = 0; at < answers.size(); ++at) {
      const double value = answers[at].as_double().value_or(NAN);
      if (std::isnan(value) || std::abs(value) > kLargest)
        fail(data_.examples[at],
             fmt::format("has {} where regression needs a number within ±{}", answers[at].text(), kLargest));
      data_.value_of[data_.examples[at]] = value;
    }
  }

  KnowledgeBase& knowledge_;
  const Settings& settings_;
  Dataset data_;
  std::optional<std::size_t> class_argument_;
  // Aleph lists the examples of a tree as positive, whatever their class.
  bool ignores_labels_ = false;
};

}  // namespace

Dataset make_dataset(KnowledgeBase& knowledge, const Settings& settings, const LearnOptions& options) {
  return DatasetMaker(knowledge, settings).make(options);
}

void rank_examples(const KnowledgeBase& knowledge, Dataset& data) {
  // Sources differ in whether they write 1 or 1.0, and true or 1.
  const auto hash_of = [](const Term& value) {
    const std::optional<double> number = value.is("true", 0)    ? 1
                                         : value.is("false", 0) ? 0
                                                                : value.as_double();
    return (number ? Term::floating(*number) : value).hash();
  };
  const std::vector<Schema::Column> columns = data.target.schema.examples.value_or(Schema::Table()).columns;
  std::vector<std::tuple<std::uint64_t, double, ExampleNumber>> order;
  for (const ExampleNumber example : data.examples) {
    const Term term = knowledge.example(example);
    // A sum, since the order of the columns must not count either.
    std::uint64_t hash = term.arity() == 0 ? mixed(0, hash_of(term)) : 0;
    for (std::size_t at = 0; at < std::min(term.arity(), columns.size()); ++at)
      hash += columns[at].role != Schema::Role::Ignored
                  ? mixed(std::size_t(columns[at].role == Schema::Role::Key), hash_of(term[at]))
                  : 0;
    order.emplace_back(hash, data.is_regression() ? data.value_of[example] : data.class_of[example], example);
  }
  std::ranges::sort(order);
  data.rank_of.resize(knowledge.example_count() + 1);
  for (std::uint32_t rank = 0; rank < order.size(); ++rank)
    data.rank_of[std::get<ExampleNumber>(order[rank])] = rank;
}

std::vector<ExampleNumber> ranked(const Dataset& data, ExampleList examples) {
  if (!data.rank_of.empty())
    std::ranges::sort(examples, {}, [&](ExampleNumber example) { return data.rank_of[example]; });
  return examples;
}

ExampleList united(const ExampleList& some, const ExampleList& others) {
  ExampleList all;
  std::ranges::set_union(some, others, std::back_inserter(all));
  return all;
}

ExampleList without(const ExampleList& some, const ExampleList& others) {
  ExampleList rest;
  std::ranges::set_difference(some, others, std::back_inserter(rest));
  return rest;
}

ExampleList sample_of(const ExampleList& examples, std::size_t count) {
  if (examples.size() <= count) return examples;
  ExampleList sample;
  for (std::size_t taken = 0; taken < count; ++taken)
    sample.push_back(examples[taken * examples.size() / count]);
  return sample;
}

}  // namespace hotpack::learn
