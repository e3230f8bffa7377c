#include "runtime/read/schema/schema_file.hpp"

#include <fmt/core.h>
#include <toml++/toml.h>

#include "runtime/base/files/files.hpp"

namespace hotpack::runtime {
namespace {

class SectionReader {
 public:
  SectionReader(const std::string& file, const toml::key& name)
      : file_(file), declaration_{{std::string(name.str()), place_of(name.source())}} {}

  TableDeclaration read(const toml::node& section) {
    if (!section.is_table()) fail(section, fmt::format("expected a section [{}]", declaration_.table.name));
    for (const auto& [key, value] : *section.as_table()) read_entry(key.str(), value);
    return std::move(declaration_);
  }

 private:
  wam::Place place_of(const toml::source_region& region) const {
    return {file_, {region.begin.line, region.begin.column}};
  }

  [[noreturn]] void fail(const toml::node& at, const std::string& message) const {
    throw wam::SourceError(place_of(at.source()),
                           fmt::format("for table {}, {}", declaration_.table.name, message));
  }

  DeclaredName name_in(const toml::node& value, std::string_view key) const {
    if (!value.is_string()) fail(value, fmt::format("{} must be a name in quotes", key));
    return {value.as_string()->get(), place_of(value.source())};
  }

  void read_entry(std::string_view key, const toml::node& value) {
    using Role = Schema::Role;
    constexpr std::pair<std::string_view, Role> kLists[] = {{"key", Role::Key},
                                                            {"categories", Role::Category},
                                                            {"numbers", Role::Quantity},
                                                            {"ignore", Role::Ignored}};
    const auto* const list = std::ranges::find(kLists, key, [](const auto& entry) { return entry.first; });
    if (list != std::end(kLists) && value.is_array()) {
      for (const toml::node& item : *value.as_array())
        declaration_.roles.emplace_back(name_in(item, fmt::format("each of {}", key)), list->second);
    } else if (list != std::end(kLists)) {
      declaration_.roles.emplace_back(name_in(value, key), list->second);
    } else if (key == "time") {
      declaration_.time = name_in(value, key);
    } else if (key != "links") {
      fail(value, fmt::format("expected key, time, links, categories, numbers or ignore, found {}", key));
    } else if (!value.is_table()) {
      fail(value, "expected links = { column = \"table\" }");
    } else {
      for (const auto& [column, target] : *value.as_table()) {
        const auto [table, place] = name_in(target, fmt::format("the link of column {}", column.str()));
        declaration_.links.push_back({{std::string(column.str()), place}, table});
      }
    }
  }

  const std::string& file_;
  TableDeclaration declaration_;
};

}  // namespace

std::vector<TableDeclaration> read_schema_file(const std::filesystem::path& path) try {
  wam::Source source = open_source(path, {});
  const std::string text = whole_text(source);
  if (const std::size_t bad = text.find(wam::kBadByte); bad != std::string::npos) {
    const auto line = static_cast<std::uint32_t>(std::ranges::count(text.substr(0, bad), '\n')) + 1;
    throw wam::SourceError({path, {line}}, "a schema must be saved as UTF-8, and this line is not");
  }
  std::vector<TableDeclaration> declarations;
  const toml::table sections = toml::parse(text);
  for (const auto& [name, section] : sections)
    declarations.push_back(SectionReader(source.name(), name).read(section));
  return declarations;
} catch (const toml::parse_error& error) {
  throw wam::SourceError({path, {error.source().begin.line, error.source().begin.column}},
                         fmt::format("this is not TOML: {}", error.description()));
}

}  // namespace hotpack::runtime
