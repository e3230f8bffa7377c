// Predicting the missing links of a knowledge graph.
#pragma once

#include "hotpack/graphs.hpp"

namespace hotpack {

// Rules for each relation, and how to weigh them. It belongs to no engine and never changes.
class HOTPACK_API LinkModel {
 public:
  static constexpr int kFormatVersion = 1;

  struct Impl;
  explicit LinkModel(std::shared_ptr<const Impl> impl) : impl_(std::move(impl)) {}

  // From what program() gave. They throw InputError.
  static LinkModel parse(std::string_view program, const std::string& name = "<model>");
  static LinkModel load(const std::string& path);
  // Writes program(). The file is either as it was, or whole. Throws InputError.
  void save(const std::string& path) const;

  const std::vector<std::string>& relations() const;
  // Those along paths. Rules with constants are counted in the graph when a question is asked.
  std::size_t rule_count() const;
  // The best of them for each relation.
  std::string text() const;
  // Prolog facts.
  std::string program() const;

  const Impl& impl() const { return *impl_; }

 private:
  std::shared_ptr<const Impl> impl_;
};

struct LinkOptions {
  // As LearnOptions::settings.
  std::string settings = {};
  // Triples that the graph lacks, from which the weights are learnt. Without any, some of its own are hidden.
  std::vector<Triple> validation = {};
  // To score the model on. They take no part in learning.
  std::vector<Triple> test = {};
  std::uint32_t seed = 1;
  // As the setting time_limit(Seconds). 0 leaves the limit as it is.
  double time_limit = 0;
  // If so, Engine::cancel makes it finish with what it has.
  bool keeps_partial = false;
  ProgressHandler on_progress = {};
};

// Each triple is asked for from both ends. Other true answers do not count against it, and equal scores share
// their ranks.
struct LinkScore {
  std::size_t ranks = 0;
  // The mean reciprocal rank, and the shares of the ranks up to 1, 3 and 10.
  double mrr = 0;
  double hits_at_1 = 0;
  double hits_at_3 = 0;
  double hits_at_10 = 0;
};

struct HOTPACK_API LearnedLinks {
  LinkModel model;
  // Of a part of the validation questions, before the weights had learnt from it.
  std::optional<LinkScore> validation = {};
  std::optional<LinkScore> test = {};
  // Whether it was cancelled, under LinkOptions::keeps_partial.
  bool is_partial = false;

  // The model with its scores.
  std::string text() const;
  std::string json() const;
};

struct LinkAnswer {
  std::string entity;
  // Those of one question add up to about 1.
  double score;
};

// A question, and where it was read.
struct LinkQuestion {
  Triple triple;
  Place place = {"<question>"};
};

// Why one end of a triple is an answer to the question for it.
struct HOTPACK_API LinkExplanation {
  struct Reason {
    // A clause, or a fact with a variable.
    Term rule;
    // How many of its predictions were in the graph, of those that were tried.
    std::size_t hits;
    std::size_t tries;
    // Those that satisfy its body, in order.
    std::vector<Triple> facts;
  };

  Triple question;
  std::string answer;
  // Whether the graph has the triple. It is then ranked as if it were new.
  bool is_known = false;
  // From 1. It is 0 if no rule gives this answer.
  std::size_t rank = 0;
  double score = 0;
  // From the most confident rule.
  std::vector<Reason> reasons = {};

  std::string text() const;
};

}  // namespace hotpack
