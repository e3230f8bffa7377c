// A model's features as one query. Aggregates over the same join share one pass over it, as they share a
// fold.
#include "runtime/learn/models/model_parts.hpp"
#include "runtime/learn/sql/sql_rows.hpp"

namespace hotpack {
namespace learn {
namespace {

constexpr std::string_view kSqlComment =
    R"(-- The features of a model learned by hotpack, for each row of the table "examples".
-- Dates must have a type of dates or times, and missing numbers must be null.
)";

// One join, grouped by the columns of the examples that it reads.
struct SqlGroup {
  struct Aggregate {
    std::string function;
    std::string of;
    std::vector<std::string> filters;

    bool operator==(const Aggregate&) const = default;
  };

  std::vector<std::string> tables;
  std::vector<std::string> joins;
  // The groups whose results it reads.
  std::set<std::size_t> earlier;
  std::vector<Aggregate> aggregates = {};
};

class QueryWriter {
 public:
  explicit QueryWriter(const Target& target) : target_(target) {}

  std::string query_for(std::span<const Model::Feature> features) {
    const SqlRows start(target_, grouping_);
    std::vector<std::string> columns;
    for (const Schema::Column& column : examples().columns) {
      if (column.is_needed && !contains(features, column.name, &Model::Feature::name))
        columns.push_back("e." + sql_name(column.name));
    }
    for (const Model::Feature& feature : features) {
      try {
        columns.push_back(fmt::format("{} as {}", column_for(feature, start), sql_name(feature.name)));
      } catch (const Error& error) {
        throw_error("{}, in the feature {}", error.what(), feature.name);
      }
    }
    std::string text(kSqlComment);
    if (!groups_.empty())
      text += fmt::format("with hotpack_keys as (select distinct {} from \"examples\" e)", keys_text());
    for (std::size_t group = 0; group < groups_.size(); ++group) text += group_text(group);
    text += fmt::format(
        "{}select\n  {}\nfrom (select *, row_number() over () as hotpack_row from \"examples\") e\n",
        groups_.empty() ? "" : "\n", columns.empty() ? "1" : fmt::to_string(fmt::join(columns, ",\n  ")));
    for (std::size_t group = 0; group < groups_.size(); ++group)
      text += fmt::format("left join hotpack_group{0} g{0} on {1}\n", group + 1, same_keys(group));
    return text + "order by e.hotpack_row;\n";
  }

 private:
  const Schema::Table& examples() const { return *target_.schema.find(""); }

  std::string column_for(const Model::Feature& feature, SqlRows rows) {
    const Term body = Term::conjunction(feature.goals);
    rows.add(body);
    const std::optional<SqlValue> value = feature.value ? rows.value_of(*feature.value) : SqlValue{"1"};
    if (!value) throw Error("it has no value");
    if (!rows.tables.empty()) {
      // They are the example's own, so there is at most one if it is to have a value.
      const std::string result = group_result(rows, "max(", value->text);
      return feature.value ? result : fmt::format("coalesce({}, 0)", result);
    }
    if (feature.value) std::erase(rows.filters, value->is_present());
    if (rows.filters.empty()) return value->text;
    return fmt::format("case when {} then {}{} end", sql_and(rows.filters), value->text,
                       feature.value ? "" : " else 0");
  }

  std::string group_result(const SqlRows& rows, const std::string& function, const std::string& of) {
    SqlGroup wanted{rows.tables, rows.joins, {}};
    for (const std::string& input : rows.inputs) {
      const auto result = groups_of_results_.find(input);
      result != groups_of_results_.end() ? void(wanted.earlier.insert(result->second))
                                         : void(keys_.insert(input));
    }
    const auto parts = [](const SqlGroup& one) { return std::tie(one.tables, one.joins, one.earlier); };
    const std::size_t group = index_of(groups_, parts(wanted), parts);
    if (group == groups_.size()) groups_.push_back(std::move(wanted));
    const std::size_t place =
        index_adding(groups_[group].aggregates, SqlGroup::Aggregate{function, of, rows.filters});
    return groups_of_results_.try_emplace(fmt::format("g{}.hotpack_value{}", group + 1, place + 1), group)
        .first->first;
  }

  // There is at least one.
  std::vector<Schema::Column> keys() const {
    const auto read =
        filtered(examples().columns, [&](const Schema::Column& one) { return keys_.contains(one.name); });
    return read.empty() ? first_of(examples().columns, 1) : read;
  }

  std::string keys_text() const {
    return fmt::to_string(
        fmt::join(transformed(keys(), [](const auto& key) { return "e." + sql_name(key.name); }), ", "));
  }

  std::string same_keys(std::size_t group) const {
    return sql_and(transformed(keys(), [&](const Schema::Column& key) {
      return fmt::format("g{0}.{1} is not distinct from e.{1}", group + 1, sql_name(key.name));
    }));
  }

  // What all its aggregates ask of a row is asked once.
  std::string group_text(std::size_t number) const {
    const SqlGroup& group = groups_[number];
    const std::vector<std::string> common =
        filtered(group.aggregates.front().filters, [&](const std::string& filter) {
          return std::ranges::all_of(group.aggregates,
                                     [&](const auto& one) { return contains(one.filters, filter); });
        });
    std::string text = fmt::format(",\nhotpack_group{} as (\n  select {}", number + 1, keys_text());
    for (std::size_t place = 0; const auto& [function, of, filters] : group.aggregates) {
      const auto own =
          filtered(filters, [&](const std::string& filter) { return !contains(common, filter); });
      text +=
          fmt::format(",\n    {}{}) as hotpack_value{}", function,
                      own.empty() ? of : fmt::format("case when {} then {} end", sql_and(own), of), ++place);
    }
    text += "\n  from hotpack_keys e";
    for (const std::size_t earlier : group.earlier)
      text += fmt::format(" left join hotpack_group{0} g{0} on {1}", earlier + 1, same_keys(earlier));
    for (const std::string& table : group.tables) text += ", " + table;
    std::vector<std::string> conditions = group.joins;
    append(conditions, common);
    return text + fmt::format("\n  where {}\n  group by {})", sql_and(conditions), keys_text());
  }

  const Target& target_;
  SqlRows::Grouping grouping_ = std::bind_front(&QueryWriter::group_result, this);
  std::vector<SqlGroup> groups_;
  std::map<std::string, std::size_t> groups_of_results_;
  // The examples' columns that any group reads.
  std::set<std::string> keys_;
};

}  // namespace
}  // namespace learn

std::string Model::sql() const { return learn::QueryWriter(target()).query_for(features()); }

}  // namespace hotpack
