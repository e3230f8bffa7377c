// Decides when a predicate is worth native code on one machine, and gives it an instance of its cluster.
#pragma once

#include "cfjit/cache/code_cache.hpp"
#include "cfjit/clusters/cluster_builder.hpp"
#include "gc/code_pages.hpp"
#include "wam/engine/machine.hpp"

namespace hotpack::cfjit {

class RuleTier final : public wam::RuleCompiler {
 public:
  // With `waits`, every predicate is compiled when it is first called.
  RuleTier(wam::Machine& machine, CodeCache& cache, bool waits);
  ~RuleTier() override;
  RuleTier(const RuleTier&) = delete;
  RuleTier& operator=(const RuleTier&) = delete;

  void on_hot(const wam::Predicate& predicate, wam::RuleEntry& entry) override;
  void on_database_change() override;
  void on_program_change() override;

  // Of all the instances that it has made.
  std::uint64_t code_bytes() const { return code_bytes_; }

 private:
  struct Candidate {
    Linkage linkage;
    // Null until the predicate is hot enough to look for its code.
    std::shared_ptr<CodeCache::Request> request;
    std::span<std::uint8_t> instance;
    const Word* entry = nullptr;
    bool is_refused = false;
  };
  using Candidates = HashMap<const wam::Predicate*, Candidate>;

  bool belongs_to_program(const wam::Predicate& predicate) const;
  void request_code(const wam::Predicate& predicate, Candidate& candidate);
  void install(const wam::Predicate& predicate, Candidate& candidate, const CompiledCode& code);
  void refuse(const wam::Predicate& predicate, Candidate& candidate, std::string_view reason);
  bool is_hidden_by_program(const Candidate& candidate) const;
  void release(Candidates& candidates);

  wam::Machine& machine_;
  CodeCache& cache_;
  bool waits_;
  // Made when first needed.
  std::optional<gc::CodePages> pages_;
  Candidates of_database_;
  Candidates of_program_;
  // Those whose code a suspended run may return to.
  std::vector<Candidates> retired_;
  std::uint64_t code_bytes_ = 0;
};

}  // namespace hotpack::cfjit
