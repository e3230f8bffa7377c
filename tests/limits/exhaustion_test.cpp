// Memory or threads run out at each point in turn. A run then gives the right answers or says "out of
// memory", and the next one works.
#include <gmock/gmock.h>
#include <pthread.h>
#include <sys/mman.h>

#include "cfjit/backend/backend_loader.hpp"
#include "tests/support/environment.hpp"
#include "tests/support/inside.hpp"

namespace {

// Which of the engine's requests for pages the system refuses: the Nth, and maybe all after it.
struct Refusals {
  std::atomic<std::int64_t> to_grant = INT64_MAX;
  bool lasting = false;

  bool refuses() {
    const std::int64_t left = to_grant--;
    return left == 0 || (left < 0 && lasting);
  }
} refusals;

}  // namespace

// NOLINTBEGIN(bugprone-reserved-identifier, readability-identifier-naming): the linker's --wrap names them
extern "C" {
decltype(mmap) __real_mmap;
decltype(mprotect) __real_mprotect;

void* __wrap_mmap(void* address, std::size_t bytes, int protection, int flags, int file, off_t offset) {
  return refusals.refuses() ? MAP_FAILED : __real_mmap(address, bytes, protection, flags, file, offset);
}

// Taking write access back joins mappings that have been split, which cannot fail.
int __wrap_mprotect(void* address, std::size_t bytes, int protection) {
  return (protection & PROT_WRITE) != 0 && refusals.refuses() ? -1
                                                              : __real_mprotect(address, bytes, protection);
}
}
// NOLINTEND(bugprone-reserved-identifier, readability-identifier-naming)

namespace hotpack::tests {
namespace {

using testing::ElementsAre;

constexpr const char* kHungryProgram = R"(
  size(1, 3).  size(2, 40).  size(2, 5).  size(3, 9).  big(40).  big(9).
  build(0, []).
  build(N, [f(N, 1.0e300)|T]) :- N > 0, M is N - 1, build(M, T).
  count([], 0).
  count([_|T], N) :- count(T, M), N is M + 1.
  choices(0).
  choices(N) :- N > 0, M is N - 1, (true ; true), choices(M), true.)";

constexpr const char* kHungryQueries = R"(
  e(E) :- size(E, N), build(N, L), count(L, C), big(C).
  e(E) :- size(E, N), build(N, L), ( L = [f(3, _)|_] -> true ; findall(X, member(X, L), [_, _, _, _, _]) ).
  e(E) :- size(E, N), once(choices(N)), \+ big(N), catch((build(N, L), throw(L)), [f(5, _)|_], true), !.
  e(E) :- size(E, N), big(N).
  e(E) :- size(E, N), build(N, L), assertz(kept(L)), kept([f(9, _)|_]).)";

// The third query throws what nothing catches on the first example.
const std::vector<std::vector<Answer>> kHungryAnswers{
    {Answer::NotCovered, Answer::Covered, Answer::Covered},
    {Answer::Covered, Answer::Covered, Answer::NotCovered},
    {Answer::Undecided, Answer::Covered, Answer::NotCovered},
    {Answer::NotCovered, Answer::Covered, Answer::Covered},
    {Answer::NotCovered, Answer::NotCovered, Answer::Covered}};

// Compiles each shape once for a whole sweep.
class RememberingBackend final : public cfjit::NativeBackend {
 public:
  cfjit::CompiledCode compile(const cfjit::NativeSource& source, cfjit::NativeListing* /*listing*/) override {
    static std::map<std::string, cfjit::CompiledCode> compiled;
    const auto [entry, is_new] = compiled.try_emplace(listing_of(source));
    if (is_new) entry->second = cfjit::load_llvm_backend()->compile(source, nullptr);
    return entry->second;
  }
};

class Exhaustion : public testing::TestWithParam<Configuration> {
 protected:
  Exhaustion() { load_data(state, kHungryProgram, 3); }
  ~Exhaustion() override { refusals.to_grant = INT64_MAX; }

  runtime::Evaluator evaluator_with(const std::function<void(wam::MachineOptions&)>& change) {
    wam::MachineOptions machine = runtime::machine_options_for(GetParam().options);
    change(machine);
    return {state.database,
            GetParam().options,
            state.warn,
            state.cancellation,
            {std::make_shared<cfjit::CodeCache>(
                 cfjit::CodeCache::Setup{[] { return std::make_unique<RememberingBackend>(); }}),
             machine}};
  }

  Coverage cover(runtime::Evaluator& evaluator, const char* text) {
    runtime::QuerySet queries(state.database);
    read_queries(state, text, queries);
    return answer_with(state, queries, [&](const runtime::Task& task) { evaluator.cover(task); });
  }

  // Returns whether memory sufficed.
  bool expect_right_or_out_of_memory(runtime::Evaluator& evaluator) try {
    const Coverage coverage = cover(evaluator, kHungryQueries);
    bool sufficed = true;
    for (std::size_t query = 0; query < kHungryAnswers.size(); ++query) {
      std::vector<Answer> expected = kHungryAnswers[query];
      for (const Undecided& undecided : coverage.undecided(query)) {
        if (undecided.cause != Undecided::Cause::Memory) continue;
        expected[undecided.example - 1] = Answer::Undecided;
        sufficed = false;
      }
      EXPECT_THAT(expected, ElementsAre(coverage.answer(query, 1), coverage.answer(query, 2),
                                        coverage.answer(query, 3)))
          << "query " << query;
    }
    return sufficed;
  } catch (const std::bad_alloc&) {
    return false;
  }

  // Gives ever more of something, until there is enough. From `least` on, a small query must work afterwards.
  void sweep(std::size_t least, std::size_t step,
             const std::function<void(wam::MachineOptions&, std::size_t)>& give) {
    std::size_t failures = 0;
    for (std::size_t bytes = 0; !HasFailure(); bytes += step) {
      SCOPED_TRACE(bytes);
      runtime::Evaluator evaluator =
          evaluator_with([&](wam::MachineOptions& options) { give(options, bytes); });
      const bool sufficed = expect_right_or_out_of_memory(evaluator);
      if (bytes >= least) {
        EXPECT_THAT(describe(cover(evaluator, "e(E) :- size(E, 9).")), ElementsAre("3"));
      }
      if (sufficed && evaluator.statistics().refusals.empty()) break;
      failures += bytes >= least ? 1 : 0;
    }
    EXPECT_GT(failures, 5U);
  }

  Engine::Impl state;
};

TEST_P(Exhaustion, OfTheHeap) {
  sweep(1024, sizeof(gc::Cell),
        [](wam::MachineOptions& options, std::size_t bytes) { options.heap_bytes = bytes; });
}

TEST_P(Exhaustion, OfTheStacks) {
  sweep(512, 16,
        [](wam::MachineOptions& options, std::size_t bytes) { options.limits.memory_bytes = bytes; });
}

TEST_P(Exhaustion, OfPagesThatTheSystemGives) {
  for (const bool lasting : {false, true}) {
    std::int64_t granted = 0;
    for (bool refused = true; refused && !HasFailure(); granted += 1 + (granted / 16)) {
      SCOPED_TRACE(granted);
      runtime::Evaluator evaluator =
          evaluator_with([](wam::MachineOptions& options) { options.gc_stress = 7; });
      refusals.lasting = lasting;
      refusals.to_grant = granted;
      expect_right_or_out_of_memory(evaluator);
      refused = refusals.to_grant.exchange(INT64_MAX) < 0;
      EXPECT_TRUE(expect_right_or_out_of_memory(evaluator));
    }
    EXPECT_GT(granted, 5);
  }
}

INSTANTIATE_TEST_SUITE_P(EveryMode, Exhaustion, testing::ValuesIn(every_mode()),
                         testing::PrintToStringParamName());

class NativeExhaustion : public Exhaustion {};

TEST_P(NativeExhaustion, OfCodeMemory) {
  sweep(0, 256, [](wam::MachineOptions& options, std::size_t bytes) { options.native_code_bytes = bytes; });
}

INSTANTIATE_TEST_SUITE_P(Stressed, NativeExhaustion,
                         testing::Values(Configuration{"native",
                                                       {.mode = Mode::Native, .threads = 1, .gc_stress = 9}}),
                         testing::PrintToStringParamName());

// No thread can start while it lives, since none can have so large a stack.
class NoMoreThreads {
 public:
  NoMoreThreads() {
    pthread_getattr_default_np(&usual_);
    pthread_attr_t impossible;
    pthread_attr_init(&impossible);
    pthread_attr_setstacksize(&impossible, std::size_t{1} << 60);
    pthread_setattr_default_np(&impossible);
  }
  ~NoMoreThreads() { pthread_setattr_default_np(&usual_); }

 private:
  pthread_attr_t usual_{};
};

TEST(ExhaustionOfThreads, LeavesTheWorkToTheCallerAsBytecode) {
  const ScopedVariable cold("HOTPACK_CACHE", "off");
  // Enough work to want both workers and LLVM.
  Engine engine = make_engine({.threads = 4}, repeat("p({0}, {1}). ", 10'000), numbered_examples(10'000));
  const std::string queries = repeat("e(E) :- p(E, {1}). ", 100);
  {
    const NoMoreThreads limit;
    EXPECT_EQ(answers(engine, queries).back(), "100");
    engine.set_options({.mode = Mode::Native, .threads = 4});
    EXPECT_THAT([&] { answers(engine, queries); },
                testing::ThrowsMessage<Error>(testing::HasSubstr("thread")));
  }
  EXPECT_EQ(answers(engine, "e(E) :- p(E, 102).").back(), "101");
  EXPECT_GT(engine.statistics().native.entries, 0U);
}

}  // namespace
}  // namespace hotpack::tests
