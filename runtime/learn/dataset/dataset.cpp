#include "runtime/learn/dataset/dataset.hpp"

namespace hotpack::learn {
namespace {

[[noreturn]] void refuse_example(const KnowledgeBase& knowledge, ExampleNumber example,
                                 std::string_view fault) {
  throw_error("example {}, {}, {}", example, knowledge.example_text(example), fault);
}

class DatasetMaker {
 public:
  DatasetMaker(Evaluator& engine, const Settings& settings) : engine_(engine), settings_(settings) {}

  Dataset make(const LearnOptions& options) {
    choose_examples(options);
    const bool are_models = engine_.examples_are_models();
    if (!are_models) {
      const Term head = data_.target.head.emplace(head_for(engine_.example(data_.examples.front())));
      require_form(engine_, head, data_.examples);
      if (head.is_callable()) data_.sources.push_back(head);
    }
    const std::vector<Term> labels = options.targets ? *options.targets
                                     : are_models    ? labels_of_models()
                                                     : labels_of_terms();
    if (labels.size() != data_.examples.size())
      throw_error("there are {} examples, but {} targets", data_.examples.size(), labels.size());
    data_.target_of.resize(engine_.example_count() + 1);
    if (!is_regression_) choose_classes(labels);
    for (std::size_t at = 0; const ExampleNumber example : data_.examples) {
      const Term& label = labels[at++];
      data_.target_of[example] = is_regression_ ? value_of(example, label) : place_of(example, label);
    }
    std::ranges::sort(data_.examples);
    if (const auto twice = std::ranges::adjacent_find(data_.examples); twice != data_.examples.end())
      refuse_example(engine_, *twice, "is named twice");
    return std::move(data_);
  }

 private:
  void choose_examples(const LearnOptions& options) {
    data_.examples =
        options.examples ? *options.examples : indices<ExampleNumber>(engine_.example_count(), 1);
    // It throws if a number is out of range.
    for (const ExampleNumber example : data_.examples) engine_.label(example);
    if (!data_.examples.empty()) return;
    if (settings_.predict && !options.examples)
      throw_at(settings_.predict->place,
               "there are no examples to learn from: this predicate has no solutions");
    throw Error(
        "there are no examples to learn from; they come from example files, model blocks, or the setting "
        "predict(p(+key, -class))");
  }

  Term add_key(const Term& type, bool is_constant = false) {
    if (is_constant) data_.constant_keys.push_back(data_.keys.size());
    return data_.keys.emplace_back(TypedVariable{variable_at(data_.keys.size()), type}).variable;
  }

  // The place of the one argument that is marked with a minus.
  static std::size_t class_argument(const SourceTerm& predict) {
    const std::vector<bool> is_output = transformed(
        predict.term[0].arguments(), [](const Term& one) { return one.is("-", 1) || one.is("-", 0); });
    if (std::ranges::count(is_output, true) != 1)
      throw InputError(predict.place, "expected one argument to predict, as in predict(p(+key, -class))");
    return index_of(is_output, true);
  }

  // What its mark names. Where the language is typed and no type has that name, what type/1 says instead.
  Term type_of_key(const Term& target, std::size_t at) const {
    Term marked = target[at].arity() == 1 && !target[at][0].is_variable() ? target[at][0] : Term::variable();
    std::optional<Term> declared;
    for (const auto& [term, place] :
         settings_.typed_language ? settings_.named("type", 1) : std::vector<SourceTerm>()) {
      if (!marked.is_variable() && contains(term[0].arguments(), marked)) return marked;
      if (!declared && term[0].is(target.name(), target.arity()) && term[0][at].is_ground())
        declared = term[0][at];
    }
    return declared.value_or(marked);
  }

  Term head_with_keys(const Term& target, const std::function<bool(std::size_t)>& is_key) {
    const auto argument_at = [&](std::size_t at) {
      return is_key(at) ? add_key(type_of_key(target, at), target[at].is("#", 1)) : Term::variable();
    };
    return Term::compound(target.name(), transformed(indices(target.arity()), argument_at));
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
      throw_at(dependent.place, "{} has no argument {}", indicator_of(target), number);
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
    const auto fits = [&](ExampleNumber one) { return Substitution().match(head, engine_.example(one)); };
    return std::ranges::all_of(data_.examples, fits);
  }

  Term head_for(const Term& example) {
    const auto fits = [&](const Term& declared) { return example.is(declared.name(), declared.arity()); };
    if (settings_.predict && fits(settings_.predict->term[0])) return head_of_predict(*settings_.predict);
    std::vector<Term> declared;
    for (const auto& [mode, place] : settings_.named("modeh", 2)) {
      if (fits(mode[1]) || (mode[1].is("+", 1) && example.arity() == 0)) declared.push_back(mode[1]);
    }
    Term plain = Term::compound(example.name(), std::vector(example.arity(), Term::variable()));
    if (settings_.warmode_key && fits(settings_.warmode_key->term[0])) plain = settings_.warmode_key->term[0];
    if (!declared.empty()) plain = declared.front();
    if (settings_.dependent) return head_of_dependent(*settings_.dependent, plain);
    // Each of several may be for only some of the examples, as p(+a, [+b|+c]) and p(+a, []) are.
    for (const Term& literal : declared) {
      if (Term head = head_of_modeh(literal); declared.size() == 1 || fits_all(head)) return head;
    }
    data_.keys.clear();
    if (example.arity() == 0) return add_key(Term::variable());
    Term head = head_with_keys(plain, [](std::size_t /*any*/) { return true; });
    // Those that one of the heads marks with #, or spells out.
    data_.constant_keys = filtered(indices(example.arity()), [&](std::size_t at) {
      return std::ranges::any_of(declared, [&](const Term& one) {
        return one[at].is("#", 1) || (one[at].arity() == 0 && !one[at].is_variable());
      });
    });
    return head;
  }

  std::vector<Term> labels_of_terms() {
    const ExampleNumber first = data_.examples.front();
    if (!class_argument_ && settings_.classes && engine_.label(first) == Label::None &&
        !engine_.label_value(first))
      return holding_classes(declared_classes({}));
    const std::vector<Term> classes = declared_classes({Term::atom("pos")});
    const bool wants_signs =
        !is_regression_ && (contains(classes, Term::atom("pos")) || contains(classes, Term::atom("neg")));
    return transformed(data_.examples, [&](ExampleNumber example) {
      const Label label = engine_.label(example);
      if (std::optional<Term> value =
              label == Label::None || !wants_signs ? engine_.label_value(example) : std::nullopt)
        return *value;
      if (label != Label::None && !ignores_labels_)
        return Term::atom(label == Label::Positive ? "pos" : "neg");
      if (class_argument_) return Term(engine_.example(example)[*class_argument_]);
      refuse_example(
          engine_, example,
          "has no class: it is neither positive nor negative, and no predict/1 setting names its class");
    });
  }

  std::vector<Term> labels_of_models() {
    if (settings_.euclid && is_regression_)
      return solved_in_models(settings_.euclid->term[1], settings_.euclid->term[0]);
    if (!settings_.predict) return holding_classes(declared_classes({Term::atom("pos"), Term::atom("neg")}));
    const Term& target = settings_.predict->term[0];
    const Term label = Term::variable("Class");
    return solved_in_models(
        label, goal_with(target.name(), target.arity(), class_argument(*settings_.predict), label));
  }

  // `lack` says why there is none.
  Term only_class(ExampleNumber example, std::span<const Term> found, const std::string& lack) const {
    if (found.empty()) refuse_example(engine_, example, "has no class: " + lack);
    if (found.size() > 1)
      refuse_example(engine_, example, "has more than one class: " + Term::list(found).text());
    return found.front();
  }

  std::vector<Term> solved_in_models(const Term& label, const Term& goal) {
    data_.sources = goals_called_by(goal);
    const std::string text = goal.text();
    return transformed(data_.examples, [&](ExampleNumber example) {
      const auto [found, reason] = engine_.find_all(label, query_of(goal), example, SIZE_MAX);
      return reason.empty() ? only_class(example, found, text + " fails there")
                            : only_class(example, {}, text + " stopped: " + reason);
    });
  }

  // A class is a goal: as it stands in a model block, or else with the keys as its arguments.
  std::vector<Term> holding_classes(const std::vector<Term>& classes) {
    const std::vector<Term> keys = transformed(data_.keys, &TypedVariable::variable);
    const std::vector<Term> goals = transformed(
        classes, [&](const Term& name) { return keys.empty() ? name : Term::compound(name.name(), keys); });
    const auto query_for = [&](const Term& goal) {
      return query_of(data_.target.head,
                      std::array{engine_.is_defined(goal.name(), goal.arity()) ? goal : Term::atom("fail")});
    };
    const Coverage coverage = engine_.ask(transformed(goals, query_for), data_.examples);
    append(data_.sources, goals);
    const std::string lack = fmt::format("none of {} holds there", Term::list(goals).text());
    return transformed(data_.examples, [&](ExampleNumber example) {
      const auto holds = [&](const Term& name) {
        return coverage.answer(&name - classes.data(), example) == Answer::Covered;
      };
      return only_class(example, filtered(classes, holds), lack);
    });
  }

  std::vector<Term> declared_classes(std::vector<Term> otherwise) const {
    if (!settings_.classes) return otherwise;
    const Term& list = settings_.classes->term[0];
    std::vector<Term> classes = list.as_list().value_or(std::vector<Term>());
    if (classes.empty() || !list.is_ground() ||
        std::unordered_set(classes.begin(), classes.end()).size() != classes.size())
      throw_at(settings_.classes->place, "expected a list of different classes, found {}", list.text());
    return classes;
  }

  void choose_classes(const std::vector<Term>& labels) {
    // The confusion matrix is square, and so many classes are more likely numbers.
    constexpr std::size_t kMaxClasses = 2000;
    const std::unordered_set<Term> met(labels.begin(), labels.end());
    std::vector<Term>& classes = data_.target.classes = declared_classes({met.begin(), met.end()});
    if (classes.size() > kMaxClasses)
      throw_error("there may be at most {} classes; to predict a number, set tilde_mode(regression)",
                  kMaxClasses);
    // Numbers by value, and then the rest by text.
    const auto order_of = [](const Term& name) {
      const double value = name.as_double().value_or(NAN);
      return std::pair(std::isnan(value) ? kInfinite : value, name.text());
    };
    if (!settings_.classes) std::ranges::sort(classes, {}, order_of);
    for (const Term& name : classes) places_.emplace(name, places_.size());
  }

  double place_of(ExampleNumber example, const Term& label) const {
    if (!label.is_ground())
      refuse_example(engine_, example, "has no class: " + label.text() + " is not ground");
    if (const auto found = places_.find(label); found != places_.end()) return found->second;
    const std::string classes = Term::list(data_.target.classes).text();
    refuse_example(engine_, example, "has no class: " + label.text() + " is not among " + classes);
  }

  double value_of(ExampleNumber example, const Term& label) const {
    // Sums of squares must stay finite.
    constexpr double kLargest = 1e140;
    if (const double value = label.as_double().value_or(NAN); std::abs(value) <= kLargest) return value;
    refuse_example(engine_, example,
                   fmt::format("has {} where regression needs a number within ±{}", label.text(), kLargest));
  }

  Evaluator& engine_;
  const Settings& settings_;
  bool is_regression_ = settings_.tilde_mode == TildeMode::Regression;
  Dataset data_;
  // Of the classes.
  std::unordered_map<Term, double> places_;
  std::optional<std::size_t> class_argument_;
  // Aleph lists the examples of a tree as positive, whatever their class.
  bool ignores_labels_ = false;
};

}  // namespace

Dataset make_dataset(Evaluator& engine, const Settings& settings, const LearnOptions& options) {
  return DatasetMaker(engine, settings).make(options);
}

void require_form(const KnowledgeBase& knowledge, const Term& head, const ExampleList& examples) {
  for (const ExampleNumber example : examples) {
    if (!Substitution().match(head, knowledge.example(example)))
      refuse_example(knowledge, example, "does not have the form " + head.text());
  }
}

Term identity_of(const KnowledgeBase& knowledge, const Dataset& data, ExampleNumber example) {
  if (!data.target.head) return Term::integer(std::int64_t{knowledge.block_of(example)});
  Substitution keys;
  keys.match(*data.target.head, knowledge.example(example));
  return keys.apply(*data.target.head);
}

void rank_examples(const KnowledgeBase& knowledge, Dataset& data) {
  // Sources differ in whether they write 1 or 1.0, and true or 1.
  const auto hash_of = [](const Term& value) {
    const bool is_truth = value.is("true", 0) || value.is("false", 0);
    const std::optional<double> number = is_truth ? (value.is("true", 0) ? 1 : 0) : value.as_double();
    return (number ? Term::floating(*number) : value).hash();
  };
  const std::vector<Schema::Column> columns = data.target.schema.examples.value_or(Schema::Table()).columns;
  std::vector<std::tuple<std::uint64_t, double, ExampleNumber>> order;
  for (const ExampleNumber example : data.examples) {
    const Term term = knowledge.example(example);
    // A sum, since the order of the columns must not count either.
    std::uint64_t hash = term.arity() == 0 ? mixed(0, hash_of(term)) : 0;
    for (std::size_t at = 0; at < std::min(term.arity(), columns.size()); ++at) {
      const Schema::Role role = columns[at].role;
      if (role != Schema::Role::Ignored) hash += mixed(role == Schema::Role::Key ? 1 : 0, hash_of(term[at]));
    }
    order.emplace_back(hash, data.target_of[example], example);
  }
  std::ranges::sort(order);
  data.rank_of.resize(knowledge.example_count() + 1);
  for (std::uint32_t rank = 0; rank < order.size(); ++rank)
    data.rank_of[std::get<ExampleNumber>(order[rank])] = rank;
}

Tree::Node Dataset::leaf_for(const ExampleList& some) const {
  Tree::Node leaf{.examples = some.size(), .counts = std::vector<std::size_t>(target.classes.size())};
  double total = 0;
  if (!is_regression()) {
    std::vector<double> weights(leaf.counts.size());
    for (const ExampleNumber example : some) {
      ++leaf.counts[class_of(example)];
      weights[class_of(example)] += weight(example);
      total += weight(example);
    }
    leaf.prediction = target.classes[index_of(weights, std::ranges::max(weights))];
    if (!weight_of.empty() && total > 0)
      leaf.shares = transformed(weights, [&](double part) { return rounded(part / total); });
    return leaf;
  }
  // Welford's method, which gives equal values exactly their mean and no deviation.
  double mean = 0;
  double squares = 0;
  for (const ExampleNumber example : some) {
    const double step = target_of[example] - mean;
    total += weight(example);
    mean += step / (total / weight(example));
    squares += weight(example) * step * (target_of[example] - mean);
  }
  leaf.prediction = Term::floating(mean);
  leaf.deviation = std::sqrt(squares / total);
  return leaf;
}

double Dataset::median() const {
  std::vector<WeightedValue> values =
      transformed(examples, [&](ExampleNumber one) { return WeightedValue{target_of[one], weight(one)}; });
  return weighted_median(values);
}

}  // namespace hotpack::learn
