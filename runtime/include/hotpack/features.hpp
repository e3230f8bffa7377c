// What Engine::features takes and gives: the frequent queries of a language, as WARMR finds them.
#pragma once

#include "hotpack/batch.hpp"
#include "hotpack/options.hpp"
#include "hotpack/schema.hpp"

namespace hotpack {

struct FeatureOptions {
  // These three are as in LearnOptions. The classes only guide thresholds, and may be unknown.
  std::string settings = {};
  std::optional<std::vector<ExampleNumber>> examples = {};
  std::optional<std::vector<Term>> targets = {};

  // A query is frequent if it covers this share of the examples, and this many. With neither, the share is
  // the setting minfreq, or else 0.1.
  std::optional<double> min_share = {};
  std::optional<std::size_t> min_count = {};
  // In goals. Without it, the settings max_length and warmr_maxdepth decide, or else it is 3.
  std::optional<std::size_t> max_length = {};

  ProgressHandler on_progress = {};
  // In seconds, as the setting time_limit. A search that takes longer throws Error. 0 leaves the limit as it
  // is.
  double time_limit = 0;
};

struct HOTPACK_API Features {
  // `Head :- Body`, or `?- Body` for model blocks. No two are equivalent, and shorter ones come first.
  std::vector<Term> queries;
  // How many of the examples each covers.
  std::vector<std::size_t> supports;
  // Ascending.
  std::vector<ExampleNumber> examples;
  // The class or number of each of those. Empty unless all are known.
  std::vector<Term> targets = {};
  // As in Learned.
  std::string derived_language = {};
  // The queries are for tables that are held to it: see Engine::use_schema.
  Schema schema = {};

  // As a query file.
  std::string text() const;
};

}  // namespace hotpack
