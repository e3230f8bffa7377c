// How an engine loads files and evaluates queries. No mode or optimisation changes a decided answer.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "hotpack/dialect.hpp"
#include "hotpack/export.h"

namespace hotpack {

enum class Mode : std::uint8_t {
  // Meta-call; nothing is compiled, and there are no packs.
  Meta,
  // Classical compile and run.
  Wam,
  // Control-flow compilation, all of it up front.
  ControlFlow,
  // Lazy control-flow compilation; bytecode only.
  Lazy,
  // Every branch and rule that is reached runs as native code, waiting for LLVM if need be.
  Native,
  // Lazy, with native code where it pays.
  Auto,
};

// How much one stub compiles. Packs always compile a disjunction at a time.
enum class Granularity : std::uint8_t { Goal, Conjunction, Disjunction };

// What control-flow code does with comparisons, unification and type tests: call them, load registers
// for their WAM instructions, or use instructions that take heap terms.
enum class Inlining : std::uint8_t { None, Builtins, Special };

// What hotpack does beyond the paper.
struct Optimizations {
  bool table_instructions = true;
  bool sibling_fusion = true;
  bool single_tries = true;
  // Of small rules: a disjunction of facts, or a guarded comparison.
  bool unfolding = true;
  // Splits queries into independent parts, and remembers each part's answers for later batches. Also
  // remembers the solutions of rules, and what joins have found.
  bool answer_reuse = true;
  // Answers a query on tables for all examples at once, where that should beat a pack.
  bool joins = true;

  static constexpr Optimizations none() { return {false, false, false, false, false, false}; }
};

// For a query that is a join. Auto chooses between a pack and Elimination, by the statistics of the tables.
// Elimination searches by lanes only what it cannot eliminate; Lanes searches the whole query.
enum class Plan : std::uint8_t { Auto, Elimination, Lanes };

// What one query may spend on one example.
struct Budget {
  // An inference is a call or a further solution of one.
  std::uint64_t inferences = 10'000'000;
  // 0 is no limit.
  double seconds = 0;
  std::size_t memory_bytes = std::size_t{512} << 20;
};

// Whether the first row of a CSV or TSV file names its columns.
enum class CsvHeader : std::uint8_t { Detect, Present, Absent };

// As the command line and set_option() spell the values, in their order.
inline constexpr std::array kModeNames{"meta", "wam", "cf", "lazy", "native", "auto"};
inline constexpr std::array kGranularityNames{"goal", "conjunction", "disjunction"};
inline constexpr std::array kInliningNames{"none", "builtins", "special"};
inline constexpr std::array kPlanNames{"auto", "elimination", "lanes"};
inline constexpr std::array kCsvHeaderNames{"auto", "yes", "no"};

struct Options {
  Mode mode = Mode::Auto;
  bool packs = true;
  Granularity granularity = Granularity::Disjunction;
  Inlining inlining = Inlining::Special;
  // Whether a pack's goals are copied together on the heap.
  bool copy_goals = true;
  Optimizations optimizations = {};
  Budget budget = {};
  // 0 is one for each core available.
  unsigned threads = 0;
  // Collects at every Nth point where it may, and moves all that is live. 0 is off.
  std::uint64_t gc_stress = 0;

  CsvHeader csv_header = CsvHeader::Detect;
  // Whether Prolog code may open files for writing.
  bool allow_writes = false;
  // Whether directives and Engine::prove have standard input and output, and may halt. Queries never do:
  // their input is empty, and their output goes to standard error.
  bool console = false;
  // Between the fields of a CSV file. With 0 it is found from the file.
  char csv_separator = 0;

  Plan plan = Plan::Auto;
  // For all that is read from now on. A program may still set the flag double_quotes.
  Dialect dialect = Dialect::Iso;
  // Of the text files that are read from now on, by iconv's name for it. Empty is UTF-8.
  std::string encoding = {};

  // The file of the tables' schema. What it leaves out is derived.
  std::string schema = {};
  // The column of the examples that holds their labels. They are then named after it.
  std::string target = {};
  // The column that holds their moment, or "none".
  std::string moment = {};
};

// By name: mode, threads, max_inferences, timeout, max_memory (in bytes), csv_header, csv_separator,
// granularity, inlining, plan, dialect, gc_stress, encoding, schema, target and moment take the values of the
// command line; allow_writes, packs, optimize, joins, reuse and copy_goals take true or false. Throws Error.
HOTPACK_API void set_option(Options& options, std::string_view name, std::string_view value);

// Is told the share of the work that is done, from 0 to 1, now and then and on the caller's thread.
// It may cancel the engine, or throw.
using ProgressHandler = std::function<void(double done)>;

struct CoverOptions {
  // A query stops at the example, in ascending order, with which it has covered this many. 0 is never.
  std::size_t stop_after = 0;
  ProgressHandler on_progress = {};
  // Lowers the budget of inferences for this call. 0 leaves it.
  std::uint64_t max_inferences = 0;
};

struct ShardOptions {
  std::size_t count = 2;
  // The tables to split by the examples' keys: "atom/4", or "bond/4:2" if the key is the second argument.
  // Unless they are named, they are found from the data.
  std::optional<std::vector<std::string>> keyed = {};
};

}  // namespace hotpack
