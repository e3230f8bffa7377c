#include "runtime/base/values/schema_toml.hpp"

#include <absl/strings/ascii.h>
#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "runtime/base/collections/ranges.hpp"

namespace hotpack {
namespace runtime {

std::string examples_section(const std::vector<std::string>& tables) {
  std::string name = "examples";
  while (std::ranges::count(tables, name) > 0) name += '_';
  return name;
}

// TOML has JSON's escapes.
std::string toml_string(std::string_view text) { return nlohmann::json(text).dump(); }

std::string toml_key(std::string_view text) {
  const auto is_bare = [](unsigned char letter) { return absl::ascii_isalnum(letter) || letter == '_'; };
  return !text.empty() && std::ranges::all_of(text, is_bare) ? std::string(text) : toml_string(text);
}

}  // namespace runtime

namespace {

using runtime::toml_key;
using runtime::toml_string;

// Names may hold line breaks, which would end it.
std::string toml_comment(std::string text) {
  std::ranges::replace_if(text, absl::ascii_iscntrl, ' ');
  return "# " + text + '\n';
}

class TomlWriter {
 public:
  explicit TomlWriter(const Schema& schema) : schema_(schema) {
    std::vector<std::string> names =
        transformed(schema.tables, [&](const Schema::Table& table) { return table.name; });
    examples_ = runtime::examples_section(names);
  }

  std::string write() const {
    std::vector<std::string> sections;
    if (schema_.examples) sections.push_back(section(examples_, *schema_.examples, true));
    for (const Schema::Table& table : schema_.tables) sections.push_back(section(table.name, table, false));
    return fmt::format("{}", fmt::join(sections, "\n"));
  }

 private:
  // A table's name alone stands for its one key.
  std::string target_text(const Schema::Reference& link) const {
    const Schema::Table* const table = schema_.find(link.table);
    const std::string& name = link.table.empty() ? examples_ : link.table;
    const bool is_only_key =
        table != nullptr && table->place_of(Schema::Role::Key) == table->place_of(link.column) &&
        std::ranges::count(table->columns, Schema::Role::Key, &Schema::Column::role) == 1;
    return toml_string(is_only_key ? name : name + '.' + link.column);
  }

  static std::vector<std::string> names_with(const Schema::Table& table, Schema::Role role) {
    std::vector<std::string> names;
    for (const Schema::Column& column : table.columns) {
      if (column.role == role) names.push_back(toml_string(column.name));
    }
    return names;
  }

  std::string section(const std::string& name, const Schema::Table& table, bool is_examples) const {
    std::string text = fmt::format("[{}]\n", toml_key(name));
    if (!table.remark.empty()) text += toml_comment(table.remark);
    if (is_examples && !schema_.label.empty()) text += toml_comment(schema_.label + ": the labels");
    std::vector<std::string> links;
    for (const Schema::Column& column : table.columns) {
      if (!column.reason.empty()) text += toml_comment(column.name + ": " + column.reason);
      if (column.link) links.push_back(toml_key(column.name) + " = " + target_text(*column.link));
    }
    const auto add = [&](std::string_view start, const std::vector<std::string>& items,
                         std::string_view end) {
      if (!items.empty()) text += fmt::format("{}{}{}\n", start, fmt::join(items, ", "), end);
    };
    const std::vector<std::string> keys = names_with(table, Schema::Role::Key);
    keys.size() == 1 ? add("key = ", keys, "") : add("key = [", keys, "]");
    add("time = ", names_with(table, Schema::Role::Time), "");
    const bool has_dates = std::ranges::any_of(table.columns, [](const Schema::Column& column) {
      return column.type == Schema::Type::Date && column.role == Schema::Role::Quantity;
    });
    if (has_dates && !table.place_of(Schema::Role::Time) && schema_.examples &&
        (is_examples || schema_.examples->place_of(Schema::Role::Time)))
      text += "time = \"none\"\n";
    add("links = { ", links, " }");
    add("categories = [", names_with(table, Schema::Role::Category), "]");
    add("ignore = [", names_with(table, Schema::Role::Ignored), "]");
    return text;
  }

  const Schema& schema_;
  std::string examples_;
};

}  // namespace

std::string Schema::toml() const { return TomlWriter(*this).write(); }

}  // namespace hotpack
