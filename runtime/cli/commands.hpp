// The commands, after their arguments are parsed. Each returns the exit status, or throws hotpack::Error.
#pragma once

#include <string>
#include <vector>

#include "hotpack/hotpack.hpp"

namespace hotpack::cli {

inline constexpr int kDone = 0;
inline constexpr int kFailed = 1;
inline constexpr int kBadInput = 2;

enum class Format : std::uint8_t { Text, Digest, Jsonl, Json };

struct Inputs {
  std::vector<std::string> files;
  std::vector<std::string> example_files;
  std::string queries;

  void load_into(Engine& engine) const {
    for (const std::string& file : files) engine.load(file);
    for (const std::string& file : example_files) engine.load_examples(file);
  }
};

struct CoverRequest {
  Format format = Format::Text;
  std::string stats_file;
};
int cover(Engine& engine, const Inputs& inputs, const CoverRequest& request);

struct CompareRequest {
  Format format = Format::Text;
  std::vector<Mode> modes{Mode::Meta, Mode::Wam, Mode::ControlFlow, Mode::Lazy, Mode::Native, Mode::Auto};
};
int compare(Engine& engine, QueryReader queries, const CompareRequest& request);

int explain(Engine& engine, QueryReader queries, const Explanation& what);

int run_goal(Engine& engine, const Inputs& inputs, const std::string& goal);

struct DemoRequest {
  std::size_t molecules = 24'000;
  std::uint32_t seed = 1;
};
int demo(Engine& engine, const DemoRequest& request, const CompareRequest& comparison);

inline constexpr std::pair<const char*, Mode> kModeNames[] = {
    {"meta", Mode::Meta}, {"wam", Mode::Wam},       {"cf", Mode::ControlFlow},
    {"lazy", Mode::Lazy}, {"native", Mode::Native}, {"auto", Mode::Auto}};
inline const char* name_of(Mode mode) { return kModeNames[static_cast<std::size_t>(mode)].first; }

}  // namespace hotpack::cli
