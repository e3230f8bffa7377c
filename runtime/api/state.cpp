#include "runtime/api/state.hpp"

#include <malloc.h>

#include <cstdio>
#include <cstdlib>
#include <mutex>

#include "gc/address_space.hpp"
#include "wam/builtins/library.hpp"

namespace hotpack {
namespace {

// glibc gives each block above a threshold back to the system, so every batch would touch fresh pages.
// Freeing a large block raises that threshold. Unlike mallopt, this leaves alone a host that has chosen its
// own.
void keep_large_blocks() {
#if defined(__GLIBC__) && __GLIBC_MINOR__ >= 33
  constexpr std::size_t kLargestThatCounts = std::size_t{31} << 20;
  if (gc::address_space_left() || mallinfo2().keepcost > kLargestThatCounts) return;
  void* volatile block = std::malloc(kLargestThatCounts);
  std::free(block);
#endif
}

}  // namespace

Engine::Impl::Impl()
    : warning_handler([](const std::string& message) { std::fputs((message + '\n').c_str(), stderr); }) {
  static std::once_flag tuned;
  std::call_once(tuned, keep_large_blocks);
  call(seconds.load, [&] { wam::install_library(database); });
}

void Engine::Impl::prepare() {
  loader.find_implied_examples();
  settle_tables();
  database.prepare();
  if (std::exchange(examples_version, examples.version()) != examples.version()) evaluator->forget_answers();
}

const runtime::QuerySet& Engine::Impl::queries_of(const Batch::Impl& batch) const {
  if (batch.engine.get() != this) throw Error("this batch belongs to another engine");
  return batch.queries;
}

std::unique_ptr<runtime::CompiledBatch> Engine::Impl::take_kept_code(Batch::Impl& batch) const {
  if (!batch.queries.has_open_ends()) return nullptr;
  if (batch.evaluator != evaluator || batch.database_version != database.version()) batch.kept.reset();
  batch.evaluator = evaluator;
  batch.database_version = database.version();
  return batch.kept ? std::move(batch.kept) : evaluator->make_kept_batch();
}

runtime::Selection Engine::Impl::checked(const runtime::Selection& selection) {
  settled_examples();
  if (!selection) return examples.numbers();
  // Even one that was checked before: examples loaded since may have taken the place of more model blocks.
  if (!selection->empty()) {
    example(selection->front());
    example(selection->back());
  }
  return selection;
}

std::span<const runtime::Example> Engine::Impl::settled_examples() {
  if (!loader.examples_are_settled()) call(seconds.load, [&] { loader.settle_examples(); });
  return examples.all();
}

void Engine::Impl::settle_tables() {
  if (loader.tables().is_settled()) return;
  if (!busy) return call(seconds.load, [&] { loader.settle_tables(); });
  // It is loading, whichever call it falls into.
  const auto start = std::chrono::steady_clock::now();
  loader.settle_tables();
  const double taken = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  seconds.load += taken;
  *running_total -= taken;
}

const runtime::Example& Engine::Impl::example(ExampleNumber number) {
  const std::span<const runtime::Example> all = settled_examples();
  if (number == 0 || number > all.size())
    throw Error(runtime::out_of_range_message(std::to_string(number), all.size()));
  return all[number - 1];
}

}  // namespace hotpack
