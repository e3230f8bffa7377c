// A file is written whole or not at all, and no output is lost in silence.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include "hotpack/output_file.hpp"
#include "tests/support/engines.hpp"
#include "tests/support/files.hpp"

namespace hotpack::tests {
namespace {

using testing::HasSubstr;

class OutputFiles : public testing::Test {
 protected:
  OutputFiles() {
    folder.write("data.pl", repeat("tag(k{0}, t{0}). tag(k{0}, all). ", 2000));
    folder.write("examples.pl", repeat("pos(e(k{0})). neg(e(n{0})). ", 2000));
    folder.write("queries.pl", "e(K) :- tag(K, all).");
  }

  static std::string command(const std::string& name, const std::string& more) {
    return fmt::format("hotpack {} data.pl --examples examples.pl {}", name, more);
  }
  std::string listing() const { return folder.run("find . | sort").output; }

  TemporaryFolder folder;
};

TEST_F(OutputFiles, StayAsTheyWereUntilTheyAreCommitted) {
  const std::string path = folder.write("out", "old");
  std::filesystem::permissions(path, std::filesystem::perms::owner_all);
  const std::string before = listing();
  OutputFile(path).write(std::string(1 << 20, 'x'));
  EXPECT_EQ(read_file(path), "old");
  OutputFile file(path);
  file.write("new ");
  file.commit("text");
  EXPECT_EQ(read_file(path), "new text");
  EXPECT_EQ(std::filesystem::status(path).permissions(), std::filesystem::perms::owner_all);
  EXPECT_EQ(listing(), before);
}

TEST_F(OutputFiles, StayAsTheyWereIfTheyCannotBeWritten) {
  folder.write("out", "old");
  const std::string before = listing();
  for (const std::string& writer :
       {command("features", "--matrix out"), command("learn", "--output out"),
        command("learn", "--trace out"), command("cover", "--queries queries.pl --stats out"),
        std::string("hotpack run -g true --stats out")}) {
    // The limit holds for files, and not for the pipe.
    EXPECT_THAT(
        folder.run(fmt::format("(ulimit -f 0; {} > /dev/null; echo status $?) 2>&1 | cat", writer)).output,
        HasSubstr("out:1:1: cannot write this file: File too large\nstatus 2"))
        << writer;
    EXPECT_EQ(read_file(folder.path() / "out"), "old");
    EXPECT_EQ(listing(), before);
  }
}

TEST_F(OutputFiles, OfShardsAreAllThereOrNone) {
  folder.run("mkdir empty; ln -s elsewhere link");
  for (const std::string name : {"new", "empty", "link", "deep/"}) {
    const std::string before = listing();
    const std::string shard = command("shard", "--shards 2 --output " + name);
    EXPECT_THAT(folder.run("ulimit -f 4; " + shard).errors,
                HasSubstr("/shard-1-examples.pl:1:1: cannot write this file"));
    EXPECT_EQ(listing(), before);
    EXPECT_EQ(folder.run(shard).status, 0);
    EXPECT_TRUE(std::filesystem::exists(folder.path() / name / "shards.json")) << name;
  }
  EXPECT_TRUE(std::filesystem::is_symlink(folder.path() / "link"));
}

TEST_F(OutputFiles, MayBeLinksPipesAndDevices) {
  const std::string run = "hotpack run -g 'print(first), nl' --stats ";
  EXPECT_THAT(
      folder.run("ln -s later link; " + run + "link && " + run + "link && test -L link && cat later").output,
      HasSubstr("seconds"));
  EXPECT_THAT(folder.run("mkfifo pipe; " + run + "pipe & cat pipe; wait").output, HasSubstr("seconds"));
  EXPECT_THAT(folder.run("echo before > log; " + run + "/dev/stdout >> log; cat log").output,
              testing::StartsWith("before\nfirst\n{"));
  EXPECT_EQ(folder.run(run + "/dev/null").status, 0);
  EXPECT_THAT(folder.run(run + "/dev/full").errors, HasSubstr("No space left"));
}

TEST_F(OutputFiles, IncludeStandardOutputUnderEveryCommand) {
  for (const std::string& printer :
       {command("cover", "--queries queries.pl"), command("explain", "--queries queries.pl --show tree"),
        command("learn", "--format svg"), command("features", ""),
        command("shard", "--shards 2 --output shards"), std::string("hotpack --help"),
        std::string("hotpack --version"), std::string("hotpack run -g 'print(a)'"),
        std::string("hotpack run -g 'print(a), halt'"), std::string("hotpack run -g 'print(a), fail'")}) {
    const CommandResult result = folder.run(printer + " > /dev/full");
    EXPECT_EQ(result.status, 2) << printer;
    EXPECT_THAT(result.errors, HasSubstr("cannot write the output")) << printer;
  }
}

}  // namespace
}  // namespace hotpack::tests
