#include "hotpack/statistics.hpp"

#include <nlohmann/json.hpp>

namespace hotpack {

std::string Statistics::json() const {
  const nlohmann::ordered_json figures{
      {"seconds",
       {{"load", seconds.load},
        {"read", seconds.read},
        {"eval", seconds.eval},
        {"compile", seconds.compile},
        {"llvm", seconds.llvm},
        {"gc", seconds.gc}}},
      {"goals", {{"total", goals.total}, {"compiled", goals.compiled}}},
      {"code", {{"bytecode_bytes", code.bytecode_bytes}, {"native_bytes", code.native_bytes}}},
      {"native",
       {{"shapes", native.shapes},
        {"units", native.units},
        {"entries", native.entries},
        {"fallbacks", native.fallbacks},
        {"rules", native.rules},
        {"cache_hits", native.cache_hits}}},
      {"gc",
       {{"collections", gc.collections},
        {"code_blocks_moved", gc.code_blocks_moved},
        {"code_blocks_freed", gc.code_blocks_freed},
        {"native_pointers_rewritten", gc.native_pointers_rewritten},
        {"native_frames_scanned", gc.native_frames_scanned}}},
      {"inferences", {{"total", inferences.total}, {"native", inferences.native}}},
      {"plans",
       {{"packed", plans.packed},
        {"eliminated", plans.eliminated},
        {"searched", plans.searched},
        {"merged", plans.merged},
        {"gave_way", plans.gave_way},
        {"join_rows", plans.join_rows},
        {"probed", plans.probed}}},
      {"remembered", {{"hits", remembered.hits}, {"misses", remembered.misses}}},
      {"folds", {{"queries", folds.queries}, {"irregular", folds.irregular}, {"walks", folds.walks}}},
      {"refusals", refusals},
  };
  return figures.dump(2, ' ', false, nlohmann::json::error_handler_t::replace) + '\n';
}

}  // namespace hotpack
