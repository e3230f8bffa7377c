// Files and their names. What is built on these is in library/files.pl.
#include <unistd.h>

#include <filesystem>

#include "wam/builtins/registry.hpp"
#include "wam/builtins/text_results.hpp"
#include "wam/local/local_state.hpp"
#include "wam/text/unicode.hpp"

namespace hotpack::wam {
namespace {

namespace fs = std::filesystem;

std::string expect_path(Machine& machine, Cell term) {
  std::string path = expect_atomic_text(machine, term);
  // The system would stop reading there, and so reach another file.
  if (path.find('\0') != std::string::npos) domain_error(machine, "file_name", term);
  return path;
}

template <fs::file_type Type>
bool exists_as(Machine& machine, const Cell* args) {
  std::error_code ignored;
  return fs::status(expect_path(machine, args[0]), ignored).type() == Type;
}

bool absolute_path(Machine& machine, const Cell* args) {
  std::error_code failure;
  const fs::path path = fs::absolute(fs::path(".") / expect_path(machine, args[0]), failure);
  if (failure) existence_error(machine, "directory", atoms::kDot);
  std::string text = replace_bad_bytes(path.lexically_normal().native());
  if (text.size() > 1 && text.back() == '/') text.pop_back();
  return unify_text(machine, args[1], text, TextType::Atom);
}

// The root stays.
std::string_view without_last_slashes(std::string_view path) {
  while (path.size() > 1 && path.back() == '/') path.remove_suffix(1);
  return path;
}

bool base_name(Machine& machine, const Cell* args) {
  const std::string given = expect_atomic_text(machine, args[0]);
  const std::string_view path = without_last_slashes(given);
  return unify_text(machine, args[1], path == "/" ? path : path.substr(path.rfind('/') + 1), TextType::Atom);
}

bool directory_name(Machine& machine, const Cell* args) {
  const std::string given = expect_atomic_text(machine, args[0]);
  const std::string_view path = without_last_slashes(given);
  const std::string_view folder = without_last_slashes(path.substr(0, path.rfind('/') + 1));
  return unify_text(machine, args[1], folder.empty() ? "." : folder, TextType::Atom);
}

// file_name_extension(?Base, ?Extension, ?Name). A given extension may have its dot.
bool name_extension(Machine& machine, const Cell* args) {
  const auto extension = [&] {
    const std::string text = expect_atomic_text(machine, args[1]);
    return text.empty() || text.starts_with('.') ? text : '.' + text;
  };
  if (deref(args[2]).is_ref()) {
    const std::string base = expect_atomic_text(machine, args[0]);
    const std::string ending = extension();
    return unify_text(machine, args[2], base.ends_with(ending) ? base : base + ending, TextType::Atom);
  }
  const std::string name = expect_atomic_text(machine, args[2]);
  const std::size_t mark = name.find_last_of("./");
  const std::size_t dot = mark != std::string::npos && name[mark] == '.' ? mark : name.size();
  const bool has_extension =
      deref(args[1]).is_ref()
          ? unify_text(machine, args[1], name.substr(std::min(dot + 1, name.size())), TextType::Atom)
          : name.substr(dot) == extension();
  return has_extension && unify_text(machine, args[0], name.substr(0, dot), TextType::Atom);
}

}  // namespace

void add_files(Registry& registry) {
  registry.library("exists_file", 1, exists_as<fs::file_type::regular>).has_effects = true;
  registry.library("exists_directory", 1, exists_as<fs::file_type::directory>).has_effects = true;
  registry.library("absolute_file_name", 2, absolute_path).has_effects = true;
  registry.library("file_base_name", 2, base_name);
  registry.library("file_directory_name", 2, directory_name);
  registry.library("file_name_extension", 3, name_extension);
}

}  // namespace hotpack::wam
