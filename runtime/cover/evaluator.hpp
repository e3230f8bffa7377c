// Answers batches with one set of options: plans the pack, and shares the work among the workers.
#pragma once

#include "runtime/cover/thread_team.hpp"
#include "runtime/cover/worker.hpp"
#include "runtime/input/loader.hpp"

namespace hotpack::runtime {

class Evaluator {
 public:
  struct NativeSetup {
    cfjit::ShapeCache::BackendFactory backend;
    cfjit::ShapeCache::Thresholds thresholds = {};
  };

  // Throws Error if the options cannot be met.
  Evaluator(const wam::Database& database, const Options& options, Warn warn, NativeSetup native);

  void cover(const Task& task);

  // All but the times of loading, reading and evaluating.
  Statistics statistics() const;

 private:
  void cover_packed(const Task& task);
  void cover_unpacked(const Task& task);
  // Runs a job on as many workers as `pieces` of it can keep busy.
  void share(std::size_t pieces, std::size_t pairs, const std::function<void(Worker&, std::size_t workers)>& job);
  void finish_batch();

  const wam::Database& database_;
  wam::MachineOptions machine_options_;
  cfjit::Settings settings_;
  bool packs_;
  Warn warn_;
  cfjit::ShapeCache shapes_;
  // Each is made when first needed.
  std::vector<std::unique_ptr<Worker>> workers_;
  ThreadTeam team_;
  Statistics::Goals goals_;
  std::set<std::string> reported_undefined_;
};

cfjit::Settings settings_for(const Options& options);

}  // namespace hotpack::runtime
