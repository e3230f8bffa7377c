#include "runtime/read/facts/table_examples.hpp"

#include <fmt/core.h>

#include "runtime/base/values/stored_terms.hpp"
#include "runtime/read/facts/label_columns.hpp"
#include "runtime/read/schema/profile.hpp"

namespace hotpack::runtime {
namespace {

std::optional<std::size_t> label_named(const Table& table, const std::string& name) {
  const Column* const column = table.has_names() && !name.empty() ? table.find(name) : nullptr;
  return column != nullptr ? std::optional<std::size_t>(column - table.columns.data()) : std::nullopt;
}

// In new data, which may have no labels.
std::optional<std::size_t> label_beside(const Schema::Table& described, const Table& table,
                                        const std::string& name) {
  if (const std::optional<std::size_t> named = label_named(table, name)) return named;
  if (table.columns.size() != described.columns.size() + 1) return std::nullopt;
  const std::optional<std::size_t> signs = column_of_signs(table, [](const std::string& /*warning*/) {});
  if (signs && table.has_names() && described.place_of(table.columns[*signs].name)) return std::nullopt;
  return signs || (table.has_names() && described.has_names) ? signs : table.columns.size() - 1;
}

// A few words among many numbers are slips, and would otherwise make each number a class.
Schema::Type type_of_labels(const Table& table, const Column& column) {
  constexpr std::size_t kFewClasses = 20;
  const Profile profile(column);
  if (profile.words + profile.digit_words == 0)
    return profile.fractions > 0 ? Schema::Type::Float : Schema::Type::Integer;
  if (profile.numbers() <= 4 * profile.words || (profile.fractions == 0 && profile.distinct() <= kFewClasses))
    return Schema::Type::Atom;
  const auto word = std::ranges::find(column.values, Value::Kind::Text, &Value::kind);
  throw wam::SourceError(
      table.place_of(column, static_cast<std::uint32_t>(word - column.values.begin())),
      fmt::format("the labels in column {} are numbers, and '{}' is none", column.name, word->text()));
}

}  // namespace

std::vector<Example> TableExamples::add(Table table, std::filesystem::path identity,
                                        std::optional<std::string> outside_label) {
  const std::uint32_t first = sources_.empty() ? 1 : sources_.back().end;
  std::vector<Example> examples(table.row_count(), kNoExample);
  for (std::uint32_t row = first; Example & example : examples) example.row = row++;
  sources_.push_back({std::move(table), std::move(identity), std::move(outside_label), first,
                      first + static_cast<std::uint32_t>(examples.size())});
  return examples;
}

std::optional<std::size_t> TableExamples::label_of(const Source& source, const LabelRule& rule,
                                                   const Warn& warn) const {
  const Table& table = source.table;
  if (source.outside_label) return std::nullopt;
  if (rule.fixed != nullptr && rule.fixed->examples)
    return label_beside(*rule.fixed->examples, table, rule.target.empty() ? rule.fixed->label : rule.target);
  if (!rule.target.empty()) {
    const std::optional<std::size_t> named = label_named(table, rule.target);
    if (named || !rule.is_learning) return named;
    throw wam::SourceError(
        {table.file, {}},
        table.has_names()
            ? fmt::format("these examples have no column {}, which --target names; they have {}", rule.target,
                          table.column_names())
            : fmt::format("--target names the column {}, but these examples have no header", rule.target));
  }
  if (!rule.is_learning) return column_of_signs(table, warn);
  const std::optional<std::size_t> as_first =
      &source != &sources_.front() ? label_named(table, label_name()) : std::nullopt;
  if (!as_first && table.has_names() && !label_name().empty() && &source != &sources_.front() &&
      table.columns.size() < sources_.front().table.columns.size())
    throw wam::SourceError({table.file, {}},
                           fmt::format("these examples lack the labels, column {}", label_name()));
  return as_first ? as_first : column_to_learn(table, rule.tables, warn);
}

void TableExamples::choose_labels(const LabelRule& rule, const Warn& warn) {
  std::vector<const Column*> labels;
  label_type_ = Schema::Type::Integer;
  for (Source& source : sources_) {
    source.label = label_of(source, rule, warn);
    if (!source.label) continue;
    labels.push_back(&source.table.columns[*source.label]);
    if (rule.is_learning) label_type_ = std::max(label_type_, type_of_labels(source.table, *labels.back()));
  }
  has_signs_ = holds_signs(labels) || (rule.target.empty() && !rule.is_learning && rule.fixed == nullptr);
  shares_name_ = rule.is_learning || !rule.target.empty();
  name_ = sources_.empty()                                        ? ""
          : rule.target.empty() || sources_.front().outside_label ? sources_.front().table.name
                                                                  : rule.target;
}

std::string TableExamples::label_name() const {
  if (sources_.empty()) return "";
  const Source& first = sources_.front();
  return first.outside_label.value_or(
      first.label && first.table.has_names() ? first.table.columns[*first.label].name : "");
}

std::size_t TableExamples::source_of(const Example& example) const {
  return static_cast<std::size_t>(std::ranges::upper_bound(sources_, example.row, {}, &Source::end) -
                                  sources_.begin());
}

void TableExamples::write(const Schema& schema, bool is_new_data, std::vector<Example>* more) {
  std::vector<RowMaker> makers;
  for (const Source& source : sources_) {
    const Table& table = source.table;
    const bool is_other = is_new_data || (shares_name_ && &source != &sources_.front() && table.has_names());
    Schema::Table described = schema.examples.value_or(Schema::Table());
    // Test examples must have all that the training examples have.
    for (Schema::Column& column : described.columns)
      column.is_needed |= !is_new_data && column.role != Schema::Role::Ignored;
    RowPlan plan = !schema.examples || table.columns.empty()
                       ? plan_as_read(table, source.label, schema.is_applied)
                   : is_other ? plan_by_name(table, source.label, described, schema.is_applied)
                              : plan_by_own_schema(table, source.label, described, schema.is_applied);
    if (shares_name_ && !is_new_data) plan.name = schema.examples ? schema.examples->name : name_;
    makers.emplace_back(table, plan, database_);
  }
  const auto rewrite = [&](Example& example) {
    if (example.row == 0) {
      convert_keys(example, schema);
      return true;
    }
    const std::size_t place = source_of(example);
    const Source& source = sources_[place];
    const std::size_t row = example.row - source.first_of_data();
    example.term = database_.ground_terms().intern(makers[place].term(row));
    example.label =
        source.label && has_signs_ ? sign_in(source.table.columns[*source.label].at(row)) : Label::None;
    return true;
  };
  store_.rewrite(rewrite);
  if (more != nullptr) keep_rewritten(*more, rewrite);
}

void TableExamples::convert_keys(Example& example, const Schema& schema) {
  if (!schema.examples || example.model != wam::kNoModel) return;
  const std::vector<Schema::Column>& columns = schema.examples->columns;
  const bool is_bare = !example.term.is_compound();
  if (is_bare
          ? columns.size() != 1
          : example.term.arguments().size() != columns.size() ||
                database_.atom_table().name(wam::functor_of(example.term).name()) != schema.examples->name)
    return;
  std::vector<gc::Cell> arguments(example.term.arguments().begin(), example.term.arguments().end());
  if (is_bare) arguments.push_back(example.term);
  const Column typed;
  for (std::size_t at = 0; at < columns.size(); ++at) {
    gc::Cell& argument = arguments[at];
    if (!columns[at].is_followed() && columns[at].type != Schema::Type::Date) continue;
    Value value;
    if (argument.is_int()) value.set_integer(argument.as_int());
    if (argument.is_small_float()) value.set_float(argument.as_small_float());
    if (const std::string_view text = argument.is_atom() ? database_.atom_table().name(argument) : "";
        !text.empty())
      value = Value::of_text(text);
    if (value.kind != Value::Kind::Missing)
      argument = converted(value, typed, {at, columns[at].type, true}, false, database_);
  }
  wam::Arena arena;
  example.term = is_bare ? arguments.front()
                         : database_.ground_terms().intern(
                               wam::make_term(arena, wam::functor_of(example.term).name(), arguments));
}

std::optional<Term> TableExamples::label_value(const Example& example) const {
  const Source* const source = example.row != 0 ? &sources_[source_of(example)] : nullptr;
  if (source == nullptr || !source->label) return std::nullopt;
  const std::size_t row = example.row - source->first_of_data();
  const Column& column = source->table.columns[*source->label];
  if (column.at(row).kind == Value::Kind::Missing)
    throw wam::SourceError(source->table.place_of_row(row),
                           fmt::format("example {} has no label in column {}", row + 1, column.name));
  return to_public(converted(column.at(row), column, {source->label, label_type_}, true, database_),
                   database_.atom_table());
}

}  // namespace hotpack::runtime
