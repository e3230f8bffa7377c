// The data, its examples, and all that can be asked about them.
// An engine is for one thread at a time, cancel() apart. Engines share nothing with each other.
#pragma once

#include "hotpack/batch.hpp"
#include "hotpack/data.hpp"
#include "hotpack/explanation.hpp"
#include "hotpack/features.hpp"
#include "hotpack/learning.hpp"
#include "hotpack/links.hpp"
#include "hotpack/options.hpp"
#include "hotpack/statistics.hpp"
#include "hotpack/table.hpp"
#include "hotpack/values.hpp"

namespace hotpack {

// Copies are the same engine.
class HOTPACK_API Engine {
 public:
  // It may read examples and labels; what else it asks of the engine may throw Error.
  using WarningHandler = std::function<void(const std::string& message)>;

  explicit Engine(const Options& options = {});

  // Starts afresh with workers, native code and statistics; the data stays.
  void set_options(const Options& options);
  const Options& options() const;
  // Warnings go to standard error until this is called.
  void on_warning(WarningHandler handler);

  // These throw InputError, and what was read before the fault stays. A file may be gzipped, and is loaded
  // once however often it is named. A folder in Popper's, Aleph's, ACE's or BoostSRL's layout stands for its
  // files, examples included, and any other for its tables and schema.toml. A file or text whose name ends in
  // .s holds ACE's settings. Tables become facts when those are first needed, so a call that needs them may
  // throw InputError for their schema.
  void load(const std::string& path);
  void load_text(std::string_view text, const std::string& name = "<text>");
  // As a table from a file. Throws InputError.
  void add_table(const TableData& table);
  // Each relation becomes a table of two columns, of atoms and without repeats. A file has a subject, a
  // relation and an object between tabs, or by its ending is N-Triples (.nt) or Turtle (.ttl). If it has a
  // fault, none of it is loaded. These throw InputError, and Error for a name that is empty or more than a
  // field.
  void load_triples(const std::string& path);
  void add_triples(std::span<const Triple> triples);
  // Such a file's triples, which are not loaded. The first throws if there are none.
  std::vector<Triple> read_triples(const std::string& path);
  std::vector<LinkQuestion> read_questions(const std::string& path);
  // A fact or a rule, after those of its predicate. Throws Error.
  void add_clause(const Term& clause);
  // Removes the first clause that is this one but for the names of its variables, and returns whether there
  // was one. Like the next, it leaves model blocks alone, and throws Error for a built-in predicate.
  bool remove_clause(const Term& clause);
  // Removes each clause that is an instance of the pattern, or whose head is. Returns how many those were.
  std::size_t remove_clauses(const Term& pattern);

  // One ground term each; pos(E) and neg(E) carry a label, as do files named *.f and *.n.
  // Without any of these, the examples are the model blocks, or else what ACE's settings predict.
  void load_examples(const std::string& path);
  void load_example_text(std::string_view text, const std::string& name = "<examples>");
  // Appends examples to those that there are, of whichever kind, and returns their numbers. The path is one
  // for load_examples(), or an ACE .kb file or a folder, whose facts are loaded too. Throws InputError if it
  // has no examples.
  std::vector<ExampleNumber> load_test_examples(const std::string& path);
  // Makes the rows the examples, in place of all that were listed. They hold no labels; `label` is what those
  // are called, if that is known, so that a column of a table that repeats them gives no test.
  void set_examples(const TableData& table, const std::string& label = {});
  // Throws Error unless it is ground.
  ExampleNumber add_example(const Term& example, Label label = Label::None);
  // Adds what `pattern` is in each solution of a goal, and returns how many those were. Throws Stopped, or
  // Error if one is not ground, and then adds none.
  std::size_t add_examples(const Term& pattern, const Term& goal, Label label = Label::None);

  std::size_t example_count() const;
  // Whether each example is a model block, and so model(Name).
  bool examples_are_models() const;
  Term example(ExampleNumber example) const;
  std::string example_text(ExampleNumber example) const;
  Label label(ExampleNumber example) const;
  ExampleSet examples_labelled(Label label) const;

  // In the order they were first mentioned.
  std::vector<PredicateSummary> predicates() const;
  // By the data, or built in.
  bool is_defined(std::string_view name, std::size_t arity) const;
  // All its clauses but the ground facts, each as Head :- Body.
  std::vector<Term> rules(std::string_view name, std::size_t arity) const;
  // For a learner: the clauses of ACE's settings files, Aleph's declarations, and Popper's bias as text.
  std::vector<SourceTerm> settings() const;

  Batch batch();
  // "-" is standard input.
  QueryReader read_queries(const std::string& path);
  QueryReader read_query_text(std::string_view text, const std::string& name = "<queries>");

  Coverage cover(const Batch& batch, const CoverOptions& options = {});
  // Covers the remaining batches of a reader, and gives each to the handler, in order. A regular file is read
  // ahead on another thread meanwhile. So the handler may read examples, labels and the reader's progress,
  // but what else it asks of the engine may throw Error. Its time counts as evaluation.
  using AnswerHandler = std::function<void(const Batch& batch, const Coverage& coverage)>;
  void cover_each(QueryReader& queries, const AnswerHandler& handler, const CoverOptions& options = {});

  // Each query is value(Example, Value) :- Body. Throws Error for any other.
  Values values(const Batch& batch, const ValueOptions& options = {});
  // Likewise, but a block of examples at a time, so that memory stays bounded. The handler is called at least
  // once, and may ask of the engine what that of cover_each may. Its time does not count as evaluation.
  using ValueHandler = std::function<void(const Values& block)>;
  void values_each(const Batch& batch, const ValueHandler& handler, const ValueOptions& options = {});

  // For a learner that has one query at a time: as a batch of that query, but with less to set up.
  Coverage cover_one(const TermSource& query, const std::optional<ExampleSet>& examples = {},
                     const CoverOptions& options = {});
  // Whether it covers at least one. That is often known sooner than which is the first. Throws Stopped if it
  // covers none, and some are undecided.
  bool covers_any(const TermSource& query, const std::optional<ExampleSet>& examples = {},
                  std::uint64_t max_inferences = 0);
  // Whether a goal or a conjunction can be proved, within one budget and with no example. Throws Stopped.
  bool has_solution(const TermSource& body, std::uint64_t max_inferences = 0);

  // A goal's first `limit` solutions, as Prolog finds them, within one budget. Its changes do not last.
  // Throws Stopped.
  std::vector<Solution> solve(const Term& goal, std::size_t limit = SIZE_MAX);
  // The distinct values of `pattern` in the first `limit` solutions of a query, on one example and within its
  // budget. A query `?- Body` needs no example.
  Solutions find_all(const Term& pattern, const Term& query, std::optional<ExampleNumber> example = {},
                     std::size_t limit = SIZE_MAX);
  // Proves a goal once, as an ordinary Prolog does: without a budget, and its changes last.
  Proof prove(std::string_view goal);

  // The one that learn() would derive a language from. It has no tables if the data has none.
  Schema schema();
  // Holds the tables and the examples to a schema, such as Features::schema, and matches their columns by
  // name. learn(), features() and predict() do so too. It lasts until the next of these four calls.
  void use_schema(const Schema& schema);

  // Throws Error if there are no examples, one has no class, or the language gives no test.
  Learned learn(const LearnOptions& options = {});
  // By a Model, or a Tree, an Ensemble or a RuleSet. It is for all the examples if none are named. If the
  // engine has none, the keys in its facts first become its examples.
  Predictions predict(const Model& model, std::optional<std::span<const ExampleNumber>> examples = {});
  // Those of Model::features(), for the examples that predict() would take.
  Values values(const Model& model, std::optional<std::span<const ExampleNumber>> examples = {});
  // Throws Error if there are more queries to test than the setting max_queries allows.
  Features features(const FeatureOptions& options = {});

  // These four are about the engine's graph, and throw Error if it has none.
  MinedRules mine(const MiningOptions& options = {});
  LearnedLinks learn_links(const LinkOptions& options = {});
  // For each question its best answers, but for those that the graph has. One about a relation that the graph
  // or the model lacks has none. Throws InputError if all are such, or one has not exactly one unknown end.
  std::vector<std::vector<LinkAnswer>> predict_links(const LinkModel& model,
                                                     std::span<const LinkQuestion> questions,
                                                     std::size_t top = 10);
  // For its object, and then for its subject.
  std::vector<LinkExplanation> explain_link(const LinkModel& model, const Triple& triple);

  // Splits the examples, with their facts, for several machines. The folder must be new or empty.
  // Returns the predicates that were split, as Name/Arity.
  std::vector<std::string> write_shards(const std::string& folder, const ShardOptions& options);

  // Makes the call under way throw Cancelled soon; the engine stays usable. Between calls it does nothing.
  // Any thread may call it, and so may a signal handler.
  void cancel() noexcept;
  // While a call is under way, its thread runs the handler about ten times a second. That is for a host
  // which can look for signals only there. The handler may cancel; throwing cancels too. Set it between
  // calls.
  void on_poll(std::function<void()> handler);

  // Runs the batch on one worker of its own, and describes its pack and code before and after.
  std::string explain(const Batch& batch, const Explanation& what = {});

  Statistics statistics() const;

  struct Impl;

 private:
  std::shared_ptr<Impl> impl_;
};

}  // namespace hotpack
