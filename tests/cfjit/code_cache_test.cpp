// The cache of machine code on disk. Whatever is wrong with it, the answer is right and nothing is said.
#include <fmt/core.h>
#include <gmock/gmock.h>
#include <sys/stat.h>
#include <unistd.h>

#include <fstream>
#include <nlohmann/json.hpp>

#include "cfjit/cache/code_file.hpp"
#include "cfjit/cache/disk_cache.hpp"
#include "hotpack/hotpack.hpp"
#include "tests/support/environment.hpp"
#include "tests/support/files.hpp"

namespace hotpack::tests {
namespace {

namespace fs = std::filesystem;

constexpr const char* kCover =
    "hotpack cover data.pl --examples examples.pl --queries queries.pl --format digest --mode native";
constexpr const char* kAnswers = "1\t0\t2\n2\t0\t3\n";

class CodeCache : public testing::Test {
 protected:
  struct Run {
    int compiled;
    int hits;
    double llvm;
  };

  CodeCache() {
    folder.write(
        "data.pl",
        "size(1, 3). size(2, 40). size(2, 4). down(0, []) :- !. down(N, [N|T]) :- M is N - 1, down(M, T).");
    folder.write("examples.pl", "e(1). e(2).");
    folder.write("queries.pl",
                 "e(E) :- size(E, N), down(N, [_, 39|_]). e(E) :- size(E, N), down(N, L), memberchk(3, L).");
  }

  // `before` is shell text.
  Run cover(const std::string& before = "", const std::string& options = "") const {
    const CommandResult result =
        folder.run(fmt::format("{} {} --stats /dev/stderr {}", before, kCover, options));
    EXPECT_EQ(result.status, 0);
    EXPECT_EQ(result.output, kAnswers);
    const auto figures = nlohmann::json::parse(result.errors);
    EXPECT_GT(figures["native"]["rules"], 0);
    return {figures["native"]["shapes"], figures["native"]["cache_hits"], figures["seconds"]["llvm"]};
  }

  std::vector<fs::path> files() const { return {fs::directory_iterator(cache), {}}; }
  void change_each_file(const std::function<void(std::string&)>& change) const {
    for (const fs::path& file : files()) {
      std::string bytes = read_file(file);
      change(bytes);
      std::ofstream(file, std::ios::binary) << bytes;
    }
  }

  TemporaryFolder folder;
  fs::path cache = folder.path() / "new/cache";
  ScopedVariable named{"HOTPACK_CACHE", cache};
};

TEST_F(CodeCache, SparesAWarmRunFromLoadingLlvm) {
  const Run cold = cover("", "--gc-stress 1");
  EXPECT_EQ(cold.hits, 0);
  EXPECT_EQ(files().size(), cold.compiled);
  EXPECT_EQ(fs::status(cache).permissions(), fs::perms::owner_all);
  // The stack maps come from the files too.
  const Run warm = cover("", "--gc-stress 1");
  EXPECT_EQ(warm.hits, cold.compiled);
  EXPECT_EQ(warm.compiled, 0);
  EXPECT_EQ(warm.llvm, 0);
  const auto libraries = [&](const char* before) {
    return folder.run(fmt::format("{} LD_DEBUG=files {}", before, kCover)).errors;
  };
  EXPECT_THAT(libraries(""), testing::Not(testing::HasSubstr("libLLVM")));
  EXPECT_THAT(libraries("HOTPACK_CACHE=off"), testing::HasSubstr("libLLVM"));
}

TEST_F(CodeCache, ServesRulesThatDifferOnlyInNames) {
  const Run cold = cover();
  folder.write(
      "data.pl",
      "other(a). n(1, 3). n(2, 40). n(2, 4). list(0, []) :- !. list(A, [A|B]) :- C is A - 1, list(C, B).");
  folder.write("queries.pl",
               "e(E) :- n(E, N), list(N, [_, 39|_]). e(E) :- n(E, N), list(N, L), memberchk(3, L).");
  EXPECT_EQ(cover().hits, cold.compiled);
}

TEST_F(CodeCache, IsMendedWhenItsFilesAreDamaged) {
  const int entries = cover().compiled;
  const std::string one_file = read_file(files().front());
  const std::vector<std::function<void(std::string&)>> damages{
      [](std::string& bytes) { bytes[bytes.size() * 3 / 4] ^= 1; },
      [](std::string& bytes) { bytes.resize(bytes.size() / 2); }, [](std::string& bytes) { bytes.clear(); },
      [](std::string& bytes) { bytes += '\0'; }};
  for (const auto& damage : damages) {
    change_each_file(damage);
    EXPECT_EQ(cover().hits, 0);
  }
  change_each_file([&](std::string& bytes) { bytes = one_file; });
  EXPECT_EQ(cover().hits, 1);
  EXPECT_EQ(cover().hits, entries);
}

TEST_F(CodeCache, PassesOverWhatIsNoFile) {
  cover();
  const std::vector<fs::path> names = files();
  ASSERT_GE(names.size(), 3U);
  fs::rename(names[0], folder.path() / "moved");
  fs::create_symlink(folder.path() / "moved", names[0]);
  fs::remove(names[1]);
  fs::create_directory(names[1]);
  fs::remove(names[2]);
  ASSERT_EQ(mkfifo(names[2].c_str(), S_IRWXU), 0);
  EXPECT_EQ(cover("timeout 100").compiled, 3);
  EXPECT_EQ(files().size(), names.size());
}

TEST_F(CodeCache, IsNotTrustedIfOthersCanWriteIt) {
  const int entries = cover().compiled;
  fs::permissions(files().front(), fs::perms::group_write, fs::perm_options::add);
  EXPECT_EQ(cover().hits, entries - 1);
  fs::permissions(cache, fs::perms::others_write, fs::perm_options::add);
  EXPECT_EQ(cover().hits, 0);
  fs::permissions(cache, fs::perms::owner_all);
  // Only the superuser can give a folder away.
  if (chown(cache.c_str(), geteuid() + 1, getegid()) == 0) {
    EXPECT_EQ(cover().hits, 0);
  }
}

TEST_F(CodeCache, NeedNotBeWritable) {
  EXPECT_GT(cover("HOTPACK_CACHE=data.pl").compiled, 0);
  EXPECT_GT(cover("HOTPACK_CACHE=/proc/hotpack").compiled, 0);
  // As on a full disk, nothing can be written; a pipe is not held to that.
  EXPECT_EQ(folder.run(fmt::format("(ulimit -f 0; {}) 2>&1 | cat", kCover)).output, kAnswers);
  EXPECT_THAT(files(), testing::IsEmpty());
  const int entries = cover().compiled;
  fs::permissions(cache, fs::perms::owner_read | fs::perms::owner_exec);
  EXPECT_EQ(cover().hits, entries);
  fs::permissions(cache, fs::perms::owner_all);
}

TEST_F(CodeCache, IsSharedByProcessesThatFillItAtOnce) {
  const CommandResult result =
      folder.run(fmt::format("for n in 1 2 3 4; do {} > out$n & done; wait; cat out?", kCover));
  EXPECT_EQ(result.output, fmt::format("{0}{0}{0}{0}", kAnswers));
  EXPECT_EQ(result.errors, "");
  const Run warm = cover();
  EXPECT_EQ(warm.compiled, 0);
  EXPECT_EQ(files().size(), warm.hits);
}

// The tests link the engine themselves, so they are another build than the program.
TEST_F(CodeCache, GivesNothingToAnotherBuild) {
  const auto hits_here = [&] {
    Engine engine({.mode = Mode::Native});
    engine.load(folder.path() / "data.pl");
    EXPECT_EQ(engine.prove("down(3, [3, 2, 1])").result, Proof::Result::Succeeded);
    return engine.statistics().native.cache_hits;
  };
  ASSERT_EQ(folder.run("hotpack run data.pl --mode native -g 'down(3, _)'").status, 0);
  ASSERT_EQ(files().size(), 1U);
  const std::string foreign = read_file(files().front());
  EXPECT_EQ(hits_here(), 0U);
  EXPECT_EQ(hits_here(), 1U);
  change_each_file([&](std::string& bytes) { bytes = foreign; });
  EXPECT_EQ(hits_here(), 0U);
}

TEST_F(CodeCache, IsWhereTheEnvironmentSays) {
  const std::string unnamed = "env -u HOTPACK_CACHE HOME=\"$PWD/home\" ";
  cover(unnamed + "XDG_CACHE_HOME=\"$PWD/xdg\"");
  EXPECT_FALSE(fs::is_empty(folder.path() / "xdg/hotpack"));
  cover("HOME=\"$PWD/home\" XDG_CACHE_HOME= HOTPACK_CACHE=off");
  EXPECT_FALSE(fs::exists(folder.path() / "home") || fs::exists(folder.path() / "off"));
  cover(unnamed + "XDG_CACHE_HOME=relative");
  EXPECT_FALSE(fs::is_empty(folder.path() / "home/.cache/hotpack"));
}

TEST_F(CodeCache, DropsItsOldestFilesAndNoOthers) {
  constexpr std::uint64_t kBytes = 64 << 10;
  cfjit::DiskCache disk(cache, kBytes, 1);
  cfjit::CompiledCode code;
  code.bytes.resize(3000);
  disk.store("first", code);
  fs::last_write_time(files().front(), fs::file_time_type::clock::now() - std::chrono::minutes(1));
  const fs::path other = folder.write("new/cache/notes.code", "mine");
  for (int number = 0; number < 100; ++number) {
    disk.store(std::to_string(number), code);
    EXPECT_LE(files().size() - 1, kBytes / 4096);
  }
  EXPECT_FALSE(disk.load("first"));
  EXPECT_TRUE(disk.load("99"));
  EXPECT_TRUE(fs::exists(other));
}

TEST(CodeFile, IsRefusedAfterAnyChangeOfAByteOrOfItsLength) {
  cfjit::CompiledCode code;
  code.bytes = {1, 2, 3};
  code.patch_sites = {{2, 1}};
  code.safepoints = {{3, {{gc::FrameSlot::Base::FramePointer, -8}}}};
  code.trampoline_offset = 2;
  code.live_slots = {0, 4};
  const std::string file = cfjit::encode_code_file(code, 7, "listing");
  const cfjit::CompiledCode read =
      cfjit::decode_code_file(file, 7, "listing").value_or(cfjit::CompiledCode());
  EXPECT_EQ(cfjit::encode_code_file(read, 7, "listing"), file);
  EXPECT_FALSE(cfjit::decode_code_file(file, 8, "listing"));
  EXPECT_FALSE(cfjit::decode_code_file(file, 7, "another"));
  for (std::size_t at = 0; at < file.size(); ++at) {
    std::string changed = file;
    changed[at] ^= 0x40;
    EXPECT_FALSE(cfjit::decode_code_file(changed, 7, "listing")) << at;
    EXPECT_FALSE(cfjit::decode_code_file(file.substr(0, at), 7, "listing")) << at;
  }
}

}  // namespace
}  // namespace hotpack::tests
