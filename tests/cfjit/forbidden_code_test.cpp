// Where the system forbids executable memory, all runs as bytecode.
#include <gmock/gmock.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/syscall.h>

#include <thread>

#include "tests/support/engines.hpp"

namespace hotpack::tests {
namespace {

// The filter holds for one thread, and for those that it starts. Returns false if the system has no filters.
bool without_executable_memory(const std::function<void()>& work) {
  std::array<sock_filter, 6> steps{{BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(seccomp_data, nr)),
                                    BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_mprotect, 0, 3),
                                    BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(seccomp_data, args[2])),
                                    BPF_JUMP(BPF_JMP | BPF_JSET | BPF_K, PROT_EXEC, 0, 1),
                                    BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | EPERM),
                                    BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW)}};
  const sock_fprog filter{steps.size(), steps.data()};
  bool is_filtered = false;
  std::thread([&] {
    is_filtered = prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0 &&
                  prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &filter) == 0;
    if (is_filtered) work();
  }).join();
  return is_filtered;
}

constexpr const char* kCountdown = "down(0) :- !. down(N) :- M is N - 1, down(M).";
constexpr const char* kLongCountdown = "e(N) :- down(100000), N > 1.";

TEST(ForbiddenCode, RunsAsBytecodeAndIsSaidOnce) {
  for (const bool is_goal : {false, true}) {
    Lines warnings;
    const bool has_run = without_executable_memory([&] {
      Engine engine = make_engine({}, kCountdown, numbered_examples(2));
      engine.on_warning([&](const std::string& message) { warnings.push_back(message); });
      for (int round = 0; round < 2; ++round) {
        EXPECT_TRUE(is_goal ? engine.prove("down(100000)").result == Proof::Result::Succeeded
                            : answers(engine, kLongCountdown) == Lines{"2"});
      }
      EXPECT_EQ(engine.statistics().native.shapes + engine.statistics().inferences.native, 0U);
    });
    if (!has_run) GTEST_SKIP() << "this system has no seccomp filters";
    EXPECT_THAT(warnings, testing::ElementsAre(testing::HasSubstr("runs as bytecode")));
  }
}

TEST(ForbiddenCode, IsWhatNativeModeSaysIsMissingEvenWithCodeInTheCache) {
  const auto cover = [] {
    Engine engine = make_engine({.mode = Mode::Native}, kCountdown, numbered_examples(2));
    answers(engine, kLongCountdown);
  };
  cover();
  const bool has_run = without_executable_memory([&] {
    EXPECT_THAT(cover, testing::ThrowsMessage<Error>(testing::HasSubstr("needs executable memory")));
  });
  if (!has_run) GTEST_SKIP() << "this system has no seccomp filters";
}

}  // namespace
}  // namespace hotpack::tests
