// Engines on small programs, their answers as text, and the ways of configuring them.
#pragma once

#include <ostream>
#include <string>
#include <vector>

#include "hotpack/hotpack.hpp"

namespace hotpack::tests {

using Lines = std::vector<std::string>;

// With no examples given, those are the model blocks. Warnings are dropped.
Engine make_engine(const Options& options, std::string_view program, std::string_view examples = "");

// "e(1). e(2). ..."
std::string numbered_examples(std::size_t count);

// For each query the examples it covers, then those undecided, as "1 3 ?4".
Lines describe(const Coverage& coverage);
Lines answers(Engine& engine, std::string_view query_file);

// `pattern` repeated for 1 to `count`, with {0} for the number and {1} for the next.
std::string repeat(std::string_view pattern, std::size_t count);

struct Configuration {
  std::string name;
  Options options;

  friend std::ostream& operator<<(std::ostream& out, const Configuration& self) { return out << self.name; }
};

// The six modes, on one thread.
std::vector<Configuration> every_mode();
// Those, and each other option in the modes where it changes the code.
std::vector<Configuration> every_configuration();

inline Tree tree_of(const Learned& learned) {
  if (!learned.tree) throw Error("this is not one tree");
  return *learned.tree;
}

}  // namespace hotpack::tests
