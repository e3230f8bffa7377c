// How much each example counts.
#include "runtime/learn/dataset/dataset.hpp"

namespace hotpack::learn {
namespace {

std::vector<double> column_of_weights(const KnowledgeBase& knowledge, const SourceTerm& setting,
                                      const ExampleList& examples, Schema& schema) {
  const std::optional<std::size_t> place =
      schema.examples ? schema.examples->place_of(setting.term[0].name()) : std::nullopt;
  if (!schema.examples || !place)
    throw_at(setting.place, "the examples have no column {} for their weights", setting.term[0].text());
  schema.examples->columns[*place].role = Schema::Role::Ignored;
  return transformed(examples, [&](ExampleNumber example) {
    return knowledge.example(example)[*place].as_double().value_or(NAN);
  });
}

double total_weight(std::span<const WeightedValue> values) {
  double total = 0;
  for (const WeightedValue& one : values) total += one.weight;
  return total;
}

}  // namespace

void weigh_examples(const KnowledgeBase& knowledge, const Settings& settings, const LearnOptions& options,
                    Dataset& data) {
  const ExampleList& examples = options.examples ? *options.examples : data.examples;
  std::optional<std::vector<double>> weights = options.weights;
  if (weights && settings.sample_weight)
    throw Error("the examples have weights twice: given, and by sample_weight");
  if (settings.sample_weight)
    weights = column_of_weights(knowledge, *settings.sample_weight, examples, data.target.schema);
  if (!weights) return;
  if (weights->size() != examples.size())
    throw_error("there are {} examples, but {} weights", examples.size(), weights->size());
  data.weight_of.resize(data.target_of.size());
  for (std::size_t at = 0; const double weight : *weights) {
    const ExampleNumber example = examples[at++];
    if (!std::isfinite(weight) || weight < 0)
      throw_error("example {}, {}, needs a weight that is a number from 0 on", example,
                  knowledge.example_text(example));
    data.weight_of[example] = weight;
  }
  const double heaviest = std::ranges::max(*weights);
  if (heaviest == 0) throw Error("there are no examples to learn from: all have the weight 0");
  std::erase_if(data.examples, [&](ExampleNumber one) { return data.weight_of[one] / heaviest == 0; });
  double mean = 0;
  for (const double weight : *weights) mean += ratio(weight / heaviest, data.examples.size());
  for (double& weight : data.weight_of) weight = weight / heaviest / mean;
  if (std::ranges::all_of(*weights, [&](double one) { return one == 0 || one == heaviest; }))
    data.weight_of.clear();
}

// By quickselect.
double weighted_median(std::span<WeightedValue> values) {
  double wanted = total_weight(values) / 2;
  while (values.size() > 1) {
    const std::size_t half = values.size() / 2;
    std::ranges::nth_element(values, values.begin() + static_cast<std::ptrdiff_t>(half), {},
                             &WeightedValue::value);
    const double below = total_weight(values.first(half));
    if (below == wanted)
      return std::midpoint(std::ranges::max(values.first(half), {}, &WeightedValue::value).value,
                           values[half].value);
    values = below > wanted ? values.first(half) : values.subspan(half);
    wanted -= below > wanted ? 0 : below;
  }
  return values.empty() ? 0 : values.front().value;
}

}  // namespace hotpack::learn
