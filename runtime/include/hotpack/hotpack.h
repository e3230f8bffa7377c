/* hotpack for C, and for the languages that can call it. <hotpack/hotpack.hpp> says more about each
 * operation.
 *
 * A function that returns a status writes its results only on HOTPACK_OK. Text is UTF-8 and ends in a zero.
 * Queries are counted from 0; examples go by their numbers, from 1. Each handle is destroyed by its own
 * function, in any order, and that takes NULL too. An engine and its batches are for one thread at a time. */
#ifndef HOTPACK_HOTPACK_H
#define HOTPACK_HOTPACK_H

#include <stddef.h>
#include <stdint.h>

#include "hotpack/export.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct hotpack_engine hotpack_engine;
typedef struct hotpack_batch hotpack_batch;
typedef struct hotpack_coverage hotpack_coverage;
typedef struct hotpack_values hotpack_values;
typedef struct hotpack_model hotpack_model;
typedef struct hotpack_link_model hotpack_link_model;
typedef struct hotpack_example_set hotpack_example_set;
typedef struct hotpack_solutions hotpack_solutions;
typedef struct hotpack_clause_pack hotpack_clause_pack;

/* Of Arrow's C stream interface. */
struct ArrowArrayStream;

typedef enum hotpack_status {
  HOTPACK_OK = 0,
  /* A request that cannot be met, or a NULL where there must be none. */
  HOTPACK_ERROR = 1,
  /* A fault in a file or text. The message starts FILE:LINE:COLUMN: */
  HOTPACK_INPUT_ERROR = 2,
  HOTPACK_CANCELLED = 3,
  HOTPACK_OUT_OF_MEMORY = 4
} hotpack_status;

typedef enum hotpack_label {
  HOTPACK_UNLABELLED = 0,
  HOTPACK_POSITIVE = 1,
  HOTPACK_NEGATIVE = 2
} hotpack_label;

typedef enum hotpack_cause {
  HOTPACK_RAISED_ERROR = 0,
  HOTPACK_OUT_OF_INFERENCES = 1,
  HOTPACK_OUT_OF_TIME = 2,
  HOTPACK_OUT_OF_SPACE = 3
} hotpack_cause;

typedef struct hotpack_undecided {
  uint32_t example;
  hotpack_cause cause;
  /* Valid for as long as the coverage, or the values. */
  const char* reason;
} hotpack_undecided;

typedef enum hotpack_kind {
  HOTPACK_VARIABLE = 0,
  HOTPACK_ATOM = 1,
  HOTPACK_INTEGER = 2,
  HOTPACK_FLOAT = 3,
  HOTPACK_COMPOUND = 4,
  HOTPACK_STRING = 5
} hotpack_kind;

/* A compound's token comes before those of its arguments. A list is made of compounds "." and the atom "[]".
 */
typedef struct hotpack_token {
  hotpack_kind kind;
  /* The arity of a compound, or what tells a variable from the others. */
  uint32_t number;
  /* A name, the text of a string, or the digits of an integer that is too large for `whole`. Else NULL. */
  const char* text;
  int64_t whole;
  double real;
} hotpack_token;

/* One term: Prolog text, or if that is NULL, so many tokens. */
typedef struct hotpack_term {
  const char* text;
  const hotpack_token* tokens;
  size_t count;
} hotpack_term;

HOTPACK_API const char* hotpack_version(void);
/* Why this thread's last failed call failed. Valid until its next failure. */
HOTPACK_API const char* hotpack_last_error(void);
/* For the text that a function has given through a char**. */
HOTPACK_API void hotpack_text_destroy(char* text);

/* Engines */

HOTPACK_API hotpack_status hotpack_engine_create(hotpack_engine** engine);
HOTPACK_API void hotpack_engine_destroy(hotpack_engine* engine);
/* As hotpack::set_option: ("mode", "lazy"), ("threads", "4"), ("max_inferences", "1000") and so on. */
HOTPACK_API hotpack_status hotpack_engine_set_option(hotpack_engine* engine, const char* name,
                                                     const char* value);
/* Warnings go to standard error until this is called. A NULL handler drops them. */
HOTPACK_API hotpack_status hotpack_engine_on_warning(hotpack_engine* engine,
                                                     void (*handler)(const char* message, void* context),
                                                     void* context);
/* For covering and learning. `done` is from 0 to 1, and a result other than 0 cancels the call. */
HOTPACK_API hotpack_status hotpack_engine_on_progress(hotpack_engine* engine,
                                                      int (*handler)(double done, void* context),
                                                      void* context);
/* Ends the call under way. Any thread may call it, and so may a signal handler. */
HOTPACK_API void hotpack_engine_cancel(hotpack_engine* engine);

HOTPACK_API hotpack_status hotpack_engine_load(hotpack_engine* engine, const char* path);
HOTPACK_API hotpack_status hotpack_engine_load_text(hotpack_engine* engine, const char* text);
HOTPACK_API hotpack_status hotpack_engine_load_examples(hotpack_engine* engine, const char* path);
HOTPACK_API hotpack_status hotpack_engine_load_example_text(hotpack_engine* engine, const char* text);

/* Reads the stream to its end, and releases it. */
HOTPACK_API hotpack_status hotpack_engine_add_table(hotpack_engine* engine, const char* name,
                                                    struct ArrowArrayStream* stream);
/* As `hotpack schema` prints it. */
HOTPACK_API hotpack_status hotpack_engine_schema(hotpack_engine* engine, char** toml);

HOTPACK_API hotpack_status hotpack_engine_add_clause(hotpack_engine* engine, hotpack_term clause);
/* The first that is this one but for the names of its variables. `count` becomes 1 or 0. */
HOTPACK_API hotpack_status hotpack_engine_remove_clause(hotpack_engine* engine, hotpack_term clause,
                                                        size_t* count);
/* Each that is an instance of the pattern, or whose head is. */
HOTPACK_API hotpack_status hotpack_engine_remove_clauses(hotpack_engine* engine, hotpack_term pattern,
                                                         size_t* count);
/* What the pattern is in each solution of the goal. */
HOTPACK_API hotpack_status hotpack_engine_add_examples(hotpack_engine* engine, hotpack_term pattern,
                                                       hotpack_term goal, hotpack_label label, size_t* count);

HOTPACK_API hotpack_status hotpack_engine_example_count(hotpack_engine* engine, size_t* count);
HOTPACK_API hotpack_status hotpack_engine_example_text(hotpack_engine* engine, uint32_t example, char** text);
HOTPACK_API hotpack_status hotpack_engine_label(hotpack_engine* engine, uint32_t example,
                                                hotpack_label* label);
/* As the JSON of `hotpack cover --stats`. */
HOTPACK_API hotpack_status hotpack_engine_statistics(hotpack_engine* engine, char** json);

/* Sets of examples. Where a function takes one, NULL stands for all. */

HOTPACK_API hotpack_status hotpack_example_set_create(const uint32_t* examples, size_t count,
                                                      hotpack_example_set** set);
HOTPACK_API hotpack_status hotpack_engine_examples_labelled(hotpack_engine* engine, hotpack_label label,
                                                            hotpack_example_set** set);
HOTPACK_API void hotpack_example_set_destroy(hotpack_example_set* set);

/* Batches */

HOTPACK_API hotpack_status hotpack_batch_create(hotpack_engine* engine, hotpack_batch** batch);
HOTPACK_API void hotpack_batch_destroy(hotpack_batch* batch);
/* Adds each query of a Prolog text, or on a fault none. */
HOTPACK_API hotpack_status hotpack_batch_add(hotpack_batch* batch, const char* queries);
HOTPACK_API hotpack_status hotpack_batch_add_term(hotpack_batch* batch, hotpack_term query);
/* Adds one query with an open end, which the next two take. */
HOTPACK_API hotpack_status hotpack_batch_add_open(hotpack_batch* batch, const char* text, size_t* query);
HOTPACK_API hotpack_status hotpack_batch_extend(hotpack_batch* batch, size_t query, const char* goals);
HOTPACK_API hotpack_status hotpack_batch_refine(hotpack_batch* batch, size_t query, const char* goals,
                                                size_t* refinement);
/* All examples are meant until this is called. */
HOTPACK_API hotpack_status hotpack_batch_select(hotpack_batch* batch, const uint32_t* examples, size_t count);
HOTPACK_API hotpack_status hotpack_batch_select_set(hotpack_batch* batch, const hotpack_example_set* set);
HOTPACK_API hotpack_status hotpack_batch_size(const hotpack_batch* batch, size_t* size);

/* Answers. What they point to is valid for as long as the coverage. */

/* A query stops once it has covered `stop_after` examples. 0 is never. */
HOTPACK_API hotpack_status hotpack_engine_cover(hotpack_engine* engine, const hotpack_batch* batch,
                                                size_t stop_after, hotpack_coverage** coverage);
HOTPACK_API void hotpack_coverage_destroy(hotpack_coverage* coverage);
/* The batch's examples, ascending. */
HOTPACK_API hotpack_status hotpack_coverage_examples(const hotpack_coverage* coverage,
                                                     const uint32_t** examples, size_t* count);
/* Bit N, counting through the words from the low end, is set if the query covers the Nth of those. */
HOTPACK_API hotpack_status hotpack_coverage_bits(const hotpack_coverage* coverage, size_t query,
                                                 const uint64_t** words);
HOTPACK_API hotpack_status hotpack_coverage_covered_count(const hotpack_coverage* coverage, size_t query,
                                                          size_t* count);
HOTPACK_API hotpack_status hotpack_coverage_undecided_count(const hotpack_coverage* coverage, size_t query,
                                                            size_t* count);
HOTPACK_API hotpack_status hotpack_coverage_undecided(const hotpack_coverage* coverage, size_t query,
                                                      size_t index, hotpack_undecided* undecided);

/* Values, of queries value(Example, Value) :- Body. Rows are counted from 0, and are the batch's examples. */

HOTPACK_API hotpack_status hotpack_engine_values(hotpack_engine* engine, const hotpack_batch* batch,
                                                 hotpack_values** values);
HOTPACK_API void hotpack_values_destroy(hotpack_values* values);
/* Ascending, and valid for as long as the values. */
HOTPACK_API hotpack_status hotpack_values_examples(const hotpack_values* values, const uint32_t** examples,
                                                   size_t* count);
/* Fills `count` doubles with the first rows, one after the other. NaN is no value, or an undecided one. A
 * value that is no number is an error. */
HOTPACK_API hotpack_status hotpack_values_numbers(const hotpack_values* values, double* numbers,
                                                  size_t count);
/* Empty if there is no value, or it is undecided. */
HOTPACK_API hotpack_status hotpack_values_text(const hotpack_values* values, size_t row, size_t query,
                                               char** text);
HOTPACK_API hotpack_status hotpack_values_undecided_count(const hotpack_values* values, size_t query,
                                                          size_t* count);
HOTPACK_API hotpack_status hotpack_values_undecided(const hotpack_values* values, size_t query, size_t index,
                                                    hotpack_undecided* undecided);

/* One query at a time. `max_inferences` lowers the budget for the call, and 0 leaves it. A function that
 * gives only one answer returns HOTPACK_ERROR if an error in the query, or the budget, leaves that open. */

HOTPACK_API hotpack_status hotpack_engine_cover_one(hotpack_engine* engine, hotpack_term query,
                                                    const hotpack_example_set* set, size_t stop_after,
                                                    uint64_t max_inferences, hotpack_coverage** coverage);
HOTPACK_API hotpack_status hotpack_engine_covers_any(hotpack_engine* engine, hotpack_term query,
                                                     const hotpack_example_set* set, uint64_t max_inferences,
                                                     int* answer);
/* For a goal or a conjunction, with no example. */
HOTPACK_API hotpack_status hotpack_engine_has_solution(hotpack_engine* engine, hotpack_term body,
                                                       uint64_t max_inferences, int* answer);
/* The first `limit` solutions; SIZE_MAX is all. */
HOTPACK_API hotpack_status hotpack_engine_solve(hotpack_engine* engine, hotpack_term goal, size_t limit,
                                                hotpack_solutions** solutions);
HOTPACK_API hotpack_status hotpack_solutions_count(const hotpack_solutions* solutions, size_t* count);
/* Of the variable with this name; the token of variable 0 is called V0. The value has both text and tokens,
 * which are valid for as long as the solutions. */
HOTPACK_API hotpack_status hotpack_solutions_value(hotpack_solutions* solutions, size_t solution,
                                                   const char* variable, hotpack_term* value);
HOTPACK_API void hotpack_solutions_destroy(hotpack_solutions* solutions);

/* Subsumption, as in <hotpack/subsumption.hpp>. A function that gives places writes the first `room` of them,
 * and makes `count` the number of all. */

HOTPACK_API hotpack_status hotpack_subsumes(hotpack_term general, hotpack_term specific, int* answer);
HOTPACK_API hotpack_status hotpack_redundant_goals(hotpack_term clause, size_t* places, size_t room,
                                                   size_t* count);
HOTPACK_API hotpack_status hotpack_reduce_clause(hotpack_term clause, char** text);
HOTPACK_API hotpack_status hotpack_clause_pack_create(hotpack_clause_pack** pack);
HOTPACK_API void hotpack_clause_pack_destroy(hotpack_clause_pack* pack);
HOTPACK_API hotpack_status hotpack_clause_pack_add(hotpack_clause_pack* pack, hotpack_term clause);
HOTPACK_API hotpack_status hotpack_clause_pack_subsuming(const hotpack_clause_pack* pack,
                                                         hotpack_term specific, size_t* places, size_t room,
                                                         size_t* count);

/* Models, and frequent queries */

enum { HOTPACK_TREE = 0, HOTPACK_FOREST = 1, HOTPACK_BOOST = 2, HOTPACK_RULES = 3 };

/* As hotpack::LearnOptions. `settings` are as in an ACE .s file, and may be NULL. All zeros is a tree from
 * the data's own settings. */
typedef struct hotpack_learn_options {
  int method;
  const char* settings;
  size_t folds;
  uint32_t seed;
  const uint32_t* test_examples;
  size_t test_count;
  int keeps_partial;
  int noisy;
  double time_limit;
  const uint32_t* validation_examples;
  size_t validation_count;
  /* One for each example that is no test example, or none. */
  const double* weights;
  size_t weight_count;
} hotpack_learn_options;

/* The examples that it adds are numbered on from `first`. */
HOTPACK_API hotpack_status hotpack_engine_load_test_examples(hotpack_engine* engine, const char* path,
                                                             uint32_t* first, size_t* count);
/* Unless `report` is NULL it becomes the JSON of `hotpack learn`. */
HOTPACK_API hotpack_status hotpack_engine_learn_model(hotpack_engine* engine,
                                                      const hotpack_learn_options* options,
                                                      hotpack_model** model, char** report);
/* One line for each of the engine's examples: its class or value, as Prolog text. The probabilities follow
 * the class, with tabs between. */
HOTPACK_API hotpack_status hotpack_engine_predict_model(hotpack_engine* engine, const hotpack_model* model,
                                                        int with_probabilities, char** lines);
/* A column for each of the model's features, as its SQL has them. */
HOTPACK_API hotpack_status hotpack_engine_model_values(hotpack_engine* engine, const hotpack_model* model,
                                                       hotpack_values** values);
HOTPACK_API hotpack_status hotpack_model_load(const char* path, hotpack_model** model);
HOTPACK_API hotpack_status hotpack_model_save(const hotpack_model* model, const char* path);
/* `format` is text, json, dot, svg, program or sql; or features, for a line with the name of each. */
HOTPACK_API hotpack_status hotpack_model_write(const hotpack_model* model, const char* format, char** text);
HOTPACK_API void hotpack_model_destroy(hotpack_model* model);

/* As hotpack::FeatureOptions, with 0 for what is not given. `queries` becomes a query file. */
HOTPACK_API hotpack_status hotpack_engine_features(hotpack_engine* engine, const char* settings,
                                                   double min_share, size_t min_count, size_t max_length,
                                                   char** queries);

/* Knowledge graphs, as in hotpack/graphs.hpp and hotpack/links.hpp. */
HOTPACK_API hotpack_status hotpack_engine_load_triples(hotpack_engine* engine, const char* path);

typedef struct hotpack_mining_options {
  size_t max_atoms;
  double min_head_coverage;
  double min_pca;
  size_t min_head_size;
  /* NULL, or names that end with NULL. */
  const char* const* heads;
} hotpack_mining_options;
/* NULL stands for the usual options. `table` becomes what `hotpack mine` prints. */
HOTPACK_API hotpack_status hotpack_engine_mine(hotpack_engine* engine, const hotpack_mining_options* options,
                                               char** table);

typedef struct hotpack_link_options {
  /* Each of these three may be NULL. */
  const char* settings;
  const char* validation_path;
  const char* test_path;
  uint32_t seed;
  int keeps_partial;
} hotpack_link_options;
/* Unless `report` is NULL it becomes the JSON of `hotpack learn`. */
HOTPACK_API hotpack_status hotpack_engine_learn_links(hotpack_engine* engine,
                                                      const hotpack_link_options* options,
                                                      hotpack_link_model** model, char** report);
/* The subject or the object is "?". Each line has an entity, a tab and its score. */
HOTPACK_API hotpack_status hotpack_engine_predict_links(hotpack_engine* engine,
                                                        const hotpack_link_model* model, const char* subject,
                                                        const char* relation, const char* object, size_t top,
                                                        char** lines);
/* `text` becomes what `hotpack why` prints. */
HOTPACK_API hotpack_status hotpack_engine_explain_link(hotpack_engine* engine,
                                                       const hotpack_link_model* model, const char* subject,
                                                       const char* relation, const char* object, char** text);
HOTPACK_API hotpack_status hotpack_link_model_load(const char* path, hotpack_link_model** model);
HOTPACK_API hotpack_status hotpack_link_model_save(const hotpack_link_model* model, const char* path);
HOTPACK_API void hotpack_link_model_destroy(hotpack_link_model* model);

#ifdef __cplusplus
}
#endif

#endif
