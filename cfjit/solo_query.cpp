#include "cfjit/solo_query.hpp"

#include "cfjit/compile_timer.hpp"
#include "wam/code/clause_compiler.hpp"

namespace hotpack::cfjit {

Cell make_variables(gc::Heap& heap, std::size_t count) {
  if (count > Cell::kMaxArity) throw std::bad_alloc();
  const Cell block = wam::allocate_compound(heap, Cell::functor(wam::atoms::kVar, count));
  for (Cell& variable : block.arguments()) variable = Cell::ref(&variable);
  return block;
}

SoloQuery::SoloQuery(wam::Machine& machine, const Query& query, const Settings& settings,
                     CompileStatistics& statistics)
    : ScopedRootSource(machine.heap),
      machine_(machine),
      compiler_(machine, settings, statistics),
      resolve_(machine.database) {
  if (settings.scheme == Scheme::Classical) {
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
  if (settings.scheme == Scheme::Meta) return;
  const CompileTimer timer(statistics);
  code_ = compiler_.compile_query(body_);
}

wam::Outcome SoloQuery::run() {
  if (clause_) {
    machine_.registers[0] = machine_.example;
    return machine_.call_code(clause_->code.data());
  }
  if (!head_.is_none() && !machine_.match_example(head_)) return wam::Outcome::Failure;
  machine_.lazy_compiler = &compiler_;
  return code_ != nullptr ? machine_.call_code(code_) : machine_.interpret(body_);
}

std::vector<std::span<const Word>> SoloQuery::code() const {
  return clause_ ? std::vector<std::span<const Word>>{clause_->code} : compiler_.code().blocks();
}

void SoloQuery::add_roots(gc::RootSet& roots) {
  for (Cell* term : {&variables_, &head_, &body_}) roots.add_term(*term);
  roots.add_code(code_);
}

}  // namespace hotpack::cfjit
