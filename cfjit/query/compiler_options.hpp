// The choices among compilation schemes.
#pragma once

#include <cstdint>

namespace hotpack::cfjit {

class CallPatterns;
struct FoldTables;

enum class Scheme : std::uint8_t { Meta, Classical, ControlFlow, Lazy, Native, Auto };
// How much one stub compiles.
enum class Granularity : std::uint8_t { Goal, Conjunction, Disjunction };
// The columns of the paper's figure on built-ins.
enum class Inlining : std::uint8_t { None, Builtins, Special };

struct CompilerOptions {
  Scheme scheme = Scheme::Auto;
  Granularity granularity = Granularity::Disjunction;
  Inlining inlining = Inlining::Special;
  // Whether goals are copied together, or left among the rest of the queries they came in.
  bool copy = true;

  // Beyond the paper.
  bool table_instructions = true;
  bool fusion = true;
  bool single_tries = true;
  bool unfolding = true;
  // Null unless the queries are pure, and their calls of rules may be memoised.
  CallPatterns* memoised = nullptr;
  // Null unless the pack is a fold.
  const FoldTables* fold = nullptr;

  // Makes every branch count its starts, at some cost.
  bool count_entries = false;

  bool is_lazy() const { return scheme >= Scheme::Lazy; }
  bool may_be_native() const { return scheme >= Scheme::Native; }
  bool waits_for_llvm() const { return scheme == Scheme::Native; }
};

// What the compilers did on one worker.
struct CompileStatistics {
  std::uint64_t goals = 0;
  std::uint64_t bytecode_words = 0;
  std::uint64_t native_bytes = 0;
  std::uint64_t native_units = 0;
  std::uint64_t native_fallbacks = 0;
  std::int64_t nanoseconds = 0;
};

}  // namespace hotpack::cfjit
