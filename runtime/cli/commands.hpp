// The commands, after their arguments are parsed. Each returns the exit status, or throws hotpack::Error.
#pragma once

#include <string>
#include <vector>

#include "hotpack/hotpack.hpp"

namespace hotpack::cli {

inline constexpr int kDone = 0;
inline constexpr int kFailed = 1;
inline constexpr int kBadInput = 2;

enum class Format : std::uint8_t { Text, Digest, Jsonl, Json, Dot, Svg };

struct Inputs {
  std::vector<std::string> files;
  std::vector<std::string> triple_files;
  std::vector<std::string> example_files;
  std::string queries;
  std::vector<std::string> settings;
  // The engine reads it, as one of its options.
  std::string schema;

  void load_into(Engine& engine) const;
  // Throws InputError if writing a file would fail, or destroy an input or another. An empty name is no file.
  void check_outputs(std::vector<std::string> paths) const;
};

// For the start of a file of queries or settings, so that it is read as UTF-8 beside files in another
// encoding.
inline std::string encoding_declaration(const Options& options) {
  return options.encoding.empty() ? "" : ":- encoding(utf8).\n";
}

void warn_if_without_examples(const Engine& engine);

struct CoverRequest {
  Format format = Format::Text;
  std::string stats_file;
};
int cover(Engine& engine, const Inputs& inputs, const CoverRequest& request);

struct ValuesRequest {
  // In place of the queries.
  std::string model_file;
  std::string matrix_file;
  std::string stats_file;
};
int values(Engine& engine, const Inputs& inputs, const ValuesRequest& request);

struct LearnRequest {
  Format format = Format::Text;
  std::size_t folds = 0;
  std::uint32_t seed = 1;
  Method method = Method::Tree;
  // In place of the method.
  bool learns_links = false;
  bool noisy = false;
  double time_limit = 0;
  std::vector<std::string> validation_files;
  std::vector<std::string> test_files;
  std::string model_file;
  std::string trace_file;
  std::string stats_file;
};
int learn(Engine& engine, const Inputs& inputs, const LearnRequest& request);
// Runs a learner under a progress bar. With `keeps_partial`, Ctrl-C only cancels it. Returns that signal, or
// 0.
class ProgressBar;
int learn_until_interrupted(Engine& engine, bool keeps_partial,
                            const std::function<void(const ProgressHandler& report, ProgressBar& bar)>& work);

struct PredictRequest {
  std::string model_file;
  bool probabilities = false;
  std::string links_file;
  std::size_t top = 10;
};
int predict(Engine& engine, const Inputs& inputs, const PredictRequest& request);

int mine(Engine& engine, const Inputs& inputs, MiningOptions options);
int learn_links(Engine& engine, const Inputs& inputs, const LearnRequest& request);
int predict_links(Engine& engine, const Inputs& inputs, const PredictRequest& request);

struct WhyRequest {
  std::string model_file;
  std::string example;
};
int why(Engine& engine, const Inputs& inputs, const WhyRequest& request);

// Loads the inputs as the model's own data was read.
void load_for_model(Engine& engine, const Inputs& inputs, const Model& model);
int sql(const std::string& model_file);

int schema(Engine& engine, const Inputs& inputs);
int settings();

struct FeaturesRequest {
  FeatureOptions options;
  std::string matrix_file;
  std::string stats_file;
};
int features(Engine& engine, const Inputs& inputs, const FeaturesRequest& request);

struct ShardRequest {
  std::string folder;
  ShardOptions options;
};
int shard(Engine& engine, const Inputs& inputs, const ShardRequest& request);

struct CompareRequest {
  Format format = Format::Text;
  std::vector<Mode> modes{Mode::Meta, Mode::Wam, Mode::ControlFlow, Mode::Lazy, Mode::Native, Mode::Auto};
};
int compare(Engine& engine, QueryReader queries, const CompareRequest& request);

int explain(Engine& engine, QueryReader queries, const Explanation& what);

struct RunRequest {
  std::string goal;
  std::string stats_file;
};
int run_goal(Engine& engine, const Inputs& inputs, const RunRequest& request);

struct GenerateRequest {
  std::string folder;
  std::size_t customers = 1'000;
  std::uint32_t seed = 1;
};
int generate(const GenerateRequest& request);

struct DemoRequest {
  std::size_t molecules = 1'000;
  std::uint32_t seed = 1;
};
int demo(Engine& engine, const DemoRequest& request, const CompareRequest& comparison);

}  // namespace hotpack::cli
