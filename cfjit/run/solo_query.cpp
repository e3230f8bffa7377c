#include "cfjit/run/solo_query.hpp"

#include "cfjit/copy/pack_copy.hpp"
#include "cfjit/query/compile_timer.hpp"
#include "wam/code/clause_compiler.hpp"
#include "wam/emulator/emulator.hpp"

namespace hotpack::cfjit {

SoloQuery::SoloQuery(wam::Machine& machine, const Query& query, const CompilerOptions& options,
                     CompileStatistics& statistics)
    : ScopedRootSource(machine.heap),
      machine_(machine),
      compiler_(machine, options, statistics),
      resolve_(machine.database) {
  if (options.scheme == Scheme::Classical) {
    const CompileTimer timer(statistics);
    const std::span<const Cell> head(&query.head, query.head.is_none() ? 0 : 1);
    clause_ = wam::compile_clause(head, query.body, query.variables, std::ref(resolve_));
    statistics.goals += wam::summarise_body(query.body).goals;
    statistics.bytecode_words += clause_->code.size();
    return;
  }
  variables_ = make_variables(machine.heap, query.variables);
  head_ = wam::instantiate(machine.heap, query.head, variables().data());
  body_ = wam::instantiate(machine.heap, query.body, variables().data());
  machine.heap.freeze();
  if (options.scheme == Scheme::Meta) return;
  const CompileTimer timer(statistics);
  code_ = compiler_.compile_query(body_);
}

wam::Outcome SoloQuery::run() {
  if (clause_) {
    machine_.registers[0] = machine_.example;
    return wam::run_clause(machine_, clause_->code.data());
  }
  if (!head_.is_none() && !machine_.match_example(head_)) return wam::Outcome::Failure;
  machine_.lazy_compiler = &compiler_;
  return code_ != nullptr ? wam::run_clause(machine_, code_) : wam::run_body(machine_, body_);
}

std::vector<std::span<const Word>> SoloQuery::code() const {
  return clause_ ? std::vector<std::span<const Word>>{clause_->code} : compiler_.code().blocks();
}

void SoloQuery::add_roots(gc::RootSet& roots) {
  for (Cell* term : {&variables_, &head_, &body_}) roots.add_term(*term);
  roots.add_code(code_);
}

}  // namespace hotpack::cfjit
