// The files that a command reads, and keeping its outputs off them.
#include <algorithm>
#include <filesystem>

#include "hotpack/output_file.hpp"
#include "runtime/cli/commands.hpp"
#include "runtime/cli/terminal.hpp"

namespace hotpack::cli {
namespace {

namespace fs = std::filesystem;

bool ends_in_any(const fs::path& file, std::initializer_list<const char*> endings) {
  const std::string name = file.extension() == ".gz" ? file.stem() : file.filename();
  return std::ranges::any_of(endings, [&](const char* ending) { return name.ends_with(ending); });
}

// In another learner's layout, so that tables beside its files are not read.
bool holds_task(const fs::path& folder) {
  std::error_code ignored;
  return std::ranges::any_of(fs::directory_iterator(folder, ignored), [](const fs::directory_entry& entry) {
    return ends_in_any(entry.path(), {"exs.pl", ".kb", ".b", "pos.txt"});
  });
}

// Whether an input stands for the file too, to judge by its name and its folder.
bool is_read_from(const fs::path& input, const fs::path& file) {
  std::error_code ignored;
  const fs::path home = fs::canonical(file, ignored).parent_path();
  const auto is_same = [&](const fs::path& one, const fs::path& other) {
    return fs::equivalent(one, other, ignored);
  };
  if (ends_in_any(input, {".b"}) && !fs::is_directory(input, ignored))
    return ends_in_any(file, {".f", ".n"}) && is_same(fs::absolute(input, ignored).parent_path(), home);
  if (ends_in_any(file, {"bk.txt", "background.txt"}) &&
      (is_same(input / "..", home) || is_same(input / "../..", home)))
    return true;
  const bool is_in_part = home.filename().string().starts_with("train") && is_same(input, home.parent_path());
  return (is_same(input, home) || is_in_part) &&
         (file.filename() == "bk.pl" || file.filename() == "exs.pl" || file.filename() == "bias.pl" ||
          ends_in_any(file, {".kb", ".bg", ".s", ".b", ".f", ".n", "pos.txt", "neg.txt", "facts.txt",
                             "bk.txt", "background.txt", "schema.toml"}) ||
          (is_same(input, home) &&
           ends_in_any(file, {".csv", ".tsv", ".parquet", ".db", ".sqlite", ".sqlite3"}) &&
           !holds_task(home)));
}

void check_output(const Inputs& inputs, const std::string& path) {
  std::error_code ignored;
  for (const std::vector<std::string>& names :
       {inputs.files, inputs.triple_files, inputs.example_files, {inputs.queries, inputs.schema}}) {
    for (const std::string& input : names) {
      if (fs::is_regular_file(path, ignored) &&
          (fs::equivalent(input, path, ignored) || is_read_from(input, path)))
        throw InputError({path}, "this file is an input, and will not be overwritten");
    }
  }
  if (fs::is_directory(path, ignored)) throw InputError({path}, "cannot write this file: it is a folder");
  // Opening a pipe would wait for its reader, and closing it would send that away.
  if (!fs::is_fifo(path, ignored)) const OutputFile trial(path);
}

// A terminal or a pipe can take several outputs.
bool would_clash(const fs::path& one, const fs::path& other) {
  std::error_code ignored;
  if (fs::exists(one, ignored))
    return fs::is_regular_file(one, ignored) && fs::equivalent(one, other, ignored);
  const auto resolved = [&](const fs::path& path) {
    return fs::weakly_canonical(fs::absolute(path, ignored), ignored);
  };
  return resolved(one) == resolved(other);
}

}  // namespace

void Inputs::load_into(Engine& engine) const {
  // These come first, so that the directives of the other files see them.
  for (const std::string& file : triple_files) engine.load_triples(file);
  for (const std::string& file : files) engine.load(file);
  for (const std::string& file : example_files) engine.load_examples(file);
  for (const std::string& setting : settings)
    engine.load_text(setting + (setting.ends_with('.') ? "" : " ."), "--set.s");
}

void warn_if_without_examples(const Engine& engine) {
  if (engine.example_count() == 0)
    report_warning("warning: there are no examples; give --examples, or files with model blocks");
}

void Inputs::check_outputs(std::vector<std::string> paths) const {
  std::erase(paths, "");
  for (auto path = paths.begin(); path != paths.end(); ++path) {
    check_output(*this, *path);
    if (std::any_of(paths.begin(), path, [&](const std::string& other) { return would_clash(*path, other); }))
      throw InputError({*path}, "this file is named for two outputs");
  }
}

}  // namespace hotpack::cli
