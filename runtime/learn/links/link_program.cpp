// Saves a model of links as Prolog facts, and opens it.
#include "runtime/base/files/whole_file.hpp"
#include "runtime/base/values/term_stream.hpp"
#include "runtime/learn/links/link_model.hpp"

namespace hotpack {
namespace learn::links {
namespace {

constexpr std::string_view kPreamble =
    R"(% A model of links, learnt by hotpack. `hotpack predict --links` applies it.
% A step is the number of a relation, or minus that from the object to the subject.
%   hotpack_relation(Number, Name)
%   hotpack_inputs(Feature, Weights), hotpack_layer(Biases, Outputs, Direct, Link): the network
%   hotpack_head(Step, Biases, Direct): the step that is asked for. The facts up to the next are its own.
%   hotpack_path(Steps, Hits, Tries, Weight)
%   hotpack_weight(Kind, Step, Weight): of the rules with constants of one kind, whose goal has that step
:- discontiguous(hotpack_head/3).
:- discontiguous(hotpack_path/4).
:- discontiguous(hotpack_weight/3).
)";

std::int64_t step_number(Step step) {
  return (std::int64_t{graphs::relation_of(step)} + 1) * (graphs::is_backwards(step) ? -1 : 1);
}

// The shortest that reads back as the same float. Prolog wants a point before an exponent.
std::string float_text(float value) {
  std::string text = fmt::to_string(value);
  if (const std::size_t exponent = text.find('e');
      exponent != std::string::npos && text.find('.') == std::string::npos)
    text.insert(exponent, ".0");
  return text;
}

std::string floats_text(std::span<const float> values) {
  return fmt::format("[{}]", fmt::join(transformed(values, float_text), ","));
}

std::string head_text(Step step, const HeadModel& head) {
  std::string text = fmt::format("hotpack_head({}, {}, {}).\n", step_number(step),
                                 floats_text(head.layer.biases), floats_text(head.layer.direct));
  for (std::size_t place = 0; place < head.paths.size(); ++place) {
    const PathRule& rule = head.paths[place];
    text +=
        fmt::format("hotpack_path([{}], {}, {}, {}).\n", fmt::join(transformed(rule.steps, step_number), ","),
                    rule.hits, rule.tries, float_text(head.weight_of(rule.key(place))));
  }
  for (const auto& [key, weight] : std::map<RuleKey, float>(head.weights.begin(), head.weights.end())) {
    if (!key.is_of_path())
      text += fmt::format("hotpack_weight({}, {}, {}).\n", kRuleKindNames[std::size_t(key.kind())],
                          step_number(key.number()), float_text(weight));
  }
  return text;
}

class LinkReader {
 public:
  // Without a text, `name` is the path of a file that has it.
  LinkModel read(const std::string& name, std::optional<std::string_view> text) {
    at_ = {name};
    const auto visit = [&](const SourceTerm& clause) {
      at_ = clause.place;
      if (!clause.term.is(":-", 1)) has_format_ ? read_fact(clause.term) : read_format(clause.term);
    };
    text ? runtime::parse_each_term(*text, name, Dialect::Iso, visit) : runtime::read_each_term(name, visit);
    if (!has_format_) read_format({});
    require(has_ended_, "hotpack_end after this");
    return LinkModel(std::make_shared<LinkModel::Impl>(std::move(model_)));
  }

 private:
  void require(bool holds, std::string_view expected) const {
    if (!holds) throw_at(at_, "this is not a whole model of links: expected {}", expected);
  }

  void read_format(const Term& fact) {
    if (!fact.is("hotpack_format", 2) || !fact[0].is("links", 0))
      throw_at(at_, "this is not a model of links, as `hotpack learn --method links` saves one");
    const std::int64_t version = fact[1].as_integer().value_or(0);
    if (version < 1 || version > LinkModel::kFormatVersion)
      throw_at(at_, "this model of links has format {}, and this hotpack reads up to {}", fact[1].text(),
               LinkModel::kFormatVersion);
    has_format_ = true;
  }

  std::uint32_t count(const Term& term) const {
    const std::int64_t value = term.as_integer().value_or(-1);
    require(value >= 0 && value <= UINT32_MAX, "a count");
    return static_cast<std::uint32_t>(value);
  }
  float weight(const Term& term) const {
    constexpr double kLargest = 1e6;
    const double value = term.as_double().value_or(2 * kLargest);
    require(std::abs(value) <= kLargest, "a weight");
    return static_cast<float>(value);
  }
  Step step(const Term& term) const {
    const std::int64_t number = term.as_integer().value_or(0);
    require(number != 0 && number >= -std::ssize(model_.relations) && number <= std::ssize(model_.relations),
            "a step");
    return graphs::step_along(static_cast<std::size_t>(std::abs(number)) - 1) + (number < 0 ? 1 : 0);
  }
  void read_weights(const Term& list, std::span<float> weights) const {
    const std::vector<Term> items = list.as_list().value_or(std::vector<Term>());
    require(items.size() == weights.size(), fmt::format("a list of {} weights", weights.size()));
    std::ranges::transform(items, weights.begin(), [&](const Term& item) { return weight(item); });
  }

  void read_fact(const Term& fact) {
    require(!has_ended_, "nothing after hotpack_end");
    if (!model_.heads.empty() && fact.is("hotpack_path", 4)) return read_path(fact, model_.heads.back());
    if (!model_.heads.empty() && fact.is("hotpack_weight", 3)) {
      const std::size_t kind = index_of(kRuleKindNames, fact[0].name());
      require(kind > std::size_t(RuleKind::Link) && kind < kRuleKindNames.size(),
              "a kind of rule with constants");
      model_.heads.back().weights[{RuleKind(kind), step(fact[1])}] = weight(fact[2]);
    } else if (has_layer_ && fact.is("hotpack_head", 3)) {
      require(step(fact[0]) == model_.heads.size(), "each head in turn");
      HeadLayer& layer = model_.heads.emplace_back().layer;
      read_weights(fact[1], layer.biases);
      read_weights(fact[2], layer.direct);
    } else if (has_layer_) {
      has_ended_ = fact.is("hotpack_end", 0) && model_.heads.size() == 2 * model_.relations.size();
      require(has_ended_, "the facts of each head, and then hotpack_end");
    } else {
      read_shared(fact);
    }
  }

  void read_shared(const Term& fact) {
    std::vector<std::string>& relations = model_.relations;
    if (fact.is("hotpack_relation", 2)) {
      require(count(fact[0]) == relations.size() + 1 && fact[1].kind() == Term::Kind::Atom &&
                  (relations.empty() || relations.back() < fact[1].name()),
              "the relations in order");
      relations.push_back(fact[1].name());
    } else if (inputs_ < kFeatureCount) {
      require(fact.is("hotpack_inputs", 2) && count(fact[0]) == inputs_ + 1 && !relations.empty(),
              "the relations, and then the inputs in order");
      read_weights(fact[1], model_.layer.inputs[inputs_++]);
    } else {
      require(has_layer_ = fact.is("hotpack_layer", 4), "hotpack_layer/4");
      read_weights(fact[0], model_.layer.biases);
      read_weights(fact[1], model_.layer.outputs);
      read_weights(fact[2], model_.layer.direct);
      read_weights(fact[3], model_.layer.link);
    }
  }

  void read_path(const Term& fact, HeadModel& head) const {
    const std::optional<std::vector<Term>> steps = fact[0].as_list();
    PathRule rule{{}, count(fact[1]), count(fact[2])};
    for (const Term& one : steps.value_or(std::vector<Term>())) rule.steps.push_back(step(one));
    require(steps && rule.steps.size() <= PathRule::kMaxLength && rule.hits > 0 && rule.hits <= rule.tries,
            "a list of steps, and some hits among the tries");
    if (const float value = weight(fact[3]); value != 0) head.weights[rule.key(head.paths.size())] = value;
    head.paths.push_back(std::move(rule));
  }

  LinkModel::Impl model_;
  Place at_;
  bool has_format_ = false;
  std::size_t inputs_ = 0;
  bool has_layer_ = false;
  bool has_ended_ = false;
};

}  // namespace
}  // namespace learn::links

std::string LinkModel::program() const {
  using namespace learn::links;
  std::string text = fmt::format("{}hotpack_format(links, {}).\n", kPreamble, kFormatVersion);
  for (std::size_t place = 0; place < relations().size(); ++place)
    text +=
        fmt::format("hotpack_relation({}, {}).\n", place + 1, Term::atom(relations()[place]).argument_text());
  const Layer& layer = impl_->layer;
  for (std::size_t input = 0; input < kFeatureCount; ++input)
    text += fmt::format("hotpack_inputs({}, {}).\n", input + 1, floats_text(layer.inputs[input]));
  text += fmt::format("hotpack_layer({}, {}, {}, {}).\n", floats_text(layer.biases),
                      floats_text(layer.outputs), floats_text(layer.direct), floats_text(layer.link));
  for (Step step = 0; step < impl_->heads.size(); ++step) text += head_text(step, impl_->heads[step]);
  return text + "hotpack_end.\n";
}

void LinkModel::save(const std::string& path) const { runtime::write_whole_file(path, program()); }

LinkModel LinkModel::parse(std::string_view program, const std::string& name) {
  return learn::links::LinkReader().read(name, program);
}

LinkModel LinkModel::load(const std::string& path) {
  return learn::links::LinkReader().read(path, std::nullopt);
}

}  // namespace hotpack
