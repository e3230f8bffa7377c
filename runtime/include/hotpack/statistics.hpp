// What an engine has done since its options were last set. Work on several threads is summed.
#pragma once

#include <cstdint>
#include <map>
#include <string>

#include "hotpack/export.h"

namespace hotpack {

struct HOTPACK_API Statistics {
  struct Seconds {
    // Wall time to load data, which new options do not reset; to parse queries; to evaluate them.
    double load = 0;
    double read = 0;
    double eval = 0;
    // In the bytecode compilers, in LLVM, in the collector.
    double compile = 0;
    double llvm = 0;
    double gc = 0;
  } seconds;

  struct Goals {
    // Goals in the packs, and those of them compiled by the worker that compiled most.
    std::uint64_t total = 0;
    std::uint64_t compiled = 0;
  } goals;

  struct Code {
    std::uint64_t bytecode_bytes = 0;
    std::uint64_t native_bytes = 0;
  } code;

  struct Native {
    // LLVM compilations; their instances; the times those were entered.
    std::uint64_t shapes = 0;
    std::uint64_t units = 0;
    std::uint64_t entries = 0;
    // Branches that Mode::Native had to run as bytecode.
    std::uint64_t fallbacks = 0;
    // Predicates that ran as native code; shapes and clusters whose code came from the cache on disk.
    std::uint64_t rules = 0;
    std::uint64_t cache_hits = 0;
  } native;

  struct Gc {
    std::uint64_t collections = 0;
    std::uint64_t code_blocks_moved = 0;
    std::uint64_t code_blocks_freed = 0;
    std::uint64_t native_pointers_rewritten = 0;
    std::uint64_t native_frames_scanned = 0;
  } gc;

  struct Inferences {
    // All that were made, and those of them made by native code.
    std::uint64_t total = 0;
    std::uint64_t native = 0;
  } inferences = {};

  // What was meant to be native and stayed bytecode, as "name: reason", and how often. At most a hundred.
  std::map<std::string, std::uint64_t> refusals = {};

  struct Plans {
    // Queries, or parts of them, that ran in packs; that elimination alone answered; that lanes searched.
    std::uint64_t packed = 0;
    std::uint64_t eliminated = 0;
    std::uint64_t searched = 0;
    // Joins in which goals were merged; joins that gave way to a pack for lack of budget.
    std::uint64_t merged = 0;
    std::uint64_t gave_way = 0;
    // The rows that joins looked at. They are not counted as inferences.
    std::uint64_t join_rows = 0;
    // Single queries that a probe answered.
    std::uint64_t probed = 0;
  } plans = {};

  struct Remembered {
    // Calls of rules that were answered from memory, and those that were proved to be kept there.
    std::uint64_t hits = 0;
    std::uint64_t misses = 0;
  } remembered = {};

  struct Folds {
    // Queries whose aggregates were folded, and the answers of those that Prolog had to give after all.
    std::uint64_t queries = 0;
    std::uint64_t irregular = 0;
    // Other queries, whose counts were taken on a graph.
    std::uint64_t walks = 0;
  } folds = {};

  // An object for each of the groups above.
  std::string json() const;
};

}  // namespace hotpack
