// The engine as a guest: in a process that forks, ends, or has limits of its own.
#include <fmt/core.h>
#include <gmock/gmock.h>
#include <sys/wait.h>
#include <unistd.h>

#include <thread>

#include "runtime/cover/workers/cores.hpp"
#include "tests/support/engines.hpp"
#include "tests/support/environment.hpp"
#include "tests/support/files.hpp"

namespace hotpack::tests {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

// A sanitizer needs far more address space, and does not follow threads across a fork.
constexpr bool kHasSanitizer = !std::string_view(HOTPACK_SANITIZERS).empty();

// Enough work for several workers and for LLVM, which is still compiling when it is done.
std::string busy_answer(Engine& engine, std::size_t rules) {
  return answers(engine, repeat("e(E) :- count{0}(3000), E = {0}. ", rules)).back();
}

Engine busy_engine() {
  return make_engine({.threads = 2},
                     repeat("count{0}(0) :- !. count{0}(N) :- N mod {1} >= 0, M is N - 1, count{0}(M). ", 40),
                     numbered_examples(130));
}

TEST(HostProcess, MayForkAndUseTheEngineOnBothSides) {
  if (kHasSanitizer) GTEST_SKIP();
  const ScopedVariable cold("HOTPACK_CACHE", "off");
  std::optional engine = busy_engine();
  ASSERT_EQ(busy_answer(*engine, 30), "30");
  for (const bool uses_it : {false, true}) {
    const pid_t child = fork();
    if (child == 0) {
      const bool is_right = !uses_it || busy_answer(*engine, 40) == "40";
      engine.reset();
      _exit(is_right ? 0 : 1);
    }
    int status = -1;
    waitpid(child, &status, 0);
    EXPECT_EQ(status, 0);
  }
  EXPECT_EQ(busy_answer(*engine, 40), "40");
}

TEST(HostProcess, MayEndWhileTheEngineCompiles) {
  if (kHasSanitizer) GTEST_SKIP();
  const ScopedVariable cold("HOTPACK_CACHE", "off");
  for (std::size_t rules = 10; rules <= 40; rules += 3) {
    const auto leave = [&] {
      Engine engine = busy_engine();
      // NOLINTNEXTLINE(concurrency-mt-unsafe): that is what the host does
      std::exit(busy_answer(engine, rules) == std::to_string(rules) ? 0 : 1);
    };
    EXPECT_EXIT(rules % 2 == 0 ? leave() : std::thread(leave).join(), testing::ExitedWithCode(0), "");
  }
}

TEST(HostProcess, MayLimitItsAddressSpace) {
  if (kHasSanitizer) GTEST_SKIP();
  const TemporaryFolder folder;
  folder.write("data.pl", ":- numlist(1, 9, _). p(1). eat(L) :- eat([f(L, L)|L]).");
  folder.write("examples.pl", numbered_examples(200));
  folder.write("queries.pl",
               "e(E) :- p(E). e(2) :- eat([]). e(3) :- findall(x, repeat, _). e(E) :- E > 198.");
  for (const char* limit : {"-v 200000", "-v 1000000", "-v 4000000", "-d 500000"}) {
    const CommandResult result =
        folder.run(fmt::format("ulimit {}; hotpack cover data.pl --examples examples.pl --queries queries.pl "
                               "--format digest --threads 8",
                               limit));
    EXPECT_EQ(result.output, "1\t0\t1\n0\t1\t0\n0\t1\t0\n2\t0\t399\n") << limit << result.errors;
  }
  const CommandResult flooded =
      folder.run("ulimit -v 200000; seq 99999999 | sed 's/.*/p(a&, &)./' | hotpack run /dev/stdin -g true");
  EXPECT_EQ(flooded.status, 2);
  EXPECT_THAT(flooded.errors, HasSubstr("out of memory"));
}

TEST(HostProcess, HasAsManyWorkersAsItsQuotaKeepsBusy) {
  const auto cores_with = [](const std::vector<std::pair<const char*, const char*>>& files) {
    const TemporaryFolder root;
    for (const auto& [name, text] : files) root.write(name, text);
    return runtime::available_cores(root.path());
  };
  const unsigned all = cores_with({});
  EXPECT_EQ(cores_with({{"proc/self/cgroup", "0::/\n"}, {"sys/fs/cgroup/cpu.max", "max 100000\n"}}), all);
  EXPECT_EQ(cores_with({{"proc/self/cgroup", "0::/\n"}, {"sys/fs/cgroup/cpu.max", "150000 100000\n"}}),
            std::min(all, 2U));
  EXPECT_EQ(cores_with({{"proc/self/cgroup", "0::/job/step\n"},
                        {"sys/fs/cgroup/job/cpu.max", "50000 100000\n"},
                        {"sys/fs/cgroup/job/step/cpu.max", "max 100000\n"}}),
            1U);
  EXPECT_EQ(cores_with({{"proc/self/cgroup", "5:cpuset:/\n4:cpu,cpuacct:/unseen\n"},
                        {"sys/fs/cgroup/cpu/cpu.cfs_quota_us", "100000\n"},
                        {"sys/fs/cgroup/cpu/cpu.cfs_period_us", "100000\n"}}),
            1U);
}

TEST(HostProcess, IsPolledOnItsOwnThreadAndMayCancelThere) {
  Engine engine = make_engine({.budget = {.inferences = UINT64_MAX}, .threads = 2}, "loop :- loop.",
                              numbered_examples(500));
  std::vector<std::thread::id> threads;
  engine.on_poll([&] {
    threads.push_back(std::this_thread::get_id());
    if (threads.size() % 2 == 0) engine.cancel();
  });
  EXPECT_THROW(answers(engine, "e(500) :- loop."), Cancelled);
  EXPECT_THROW(engine.prove("loop"), Cancelled);
  EXPECT_THAT(threads, testing::Each(std::this_thread::get_id()));
  engine.on_poll({});
  EXPECT_THAT(answers(engine, "e(7)."), ElementsAre("7"));
}

TEST(Installing, WaitsForThePackageManagersLockButNotForOtherFaults) {
  const TemporaryFolder folder;
  folder.write("bin/dpkg-query", "#!/bin/sh\n");
  folder.write("bin/sudo", "#!/bin/sh\nexec \"$@\"\n");
  folder.write("bin/sleep", "#!/bin/sh\n");
  folder.write("bin/apt-get", R"(#!/bin/sh
    echo "$2" >>calls
    case $(wc -l <calls) in 1|3|4) echo "E: $FAULT" >&2; exit 100; esac)");
  const auto install = [&](const std::string& fault) {
    return folder.run("chmod +x bin/*; rm -f calls; FAULT='" + fault +
                      "' PATH=$PWD/bin:$PATH " HOTPACK_SOURCE_DIR "/.ci/install build && xargs <calls");
  };
  EXPECT_EQ(install("Could not get lock /var/lib/dpkg/lock-frontend").output,
            "update update install install install\n");
  const CommandResult broken = install("No space left");
  EXPECT_NE(broken.status, 0);
  EXPECT_THAT(broken.errors, HasSubstr("No space left"));
}

}  // namespace
}  // namespace hotpack::tests
