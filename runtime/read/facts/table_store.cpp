#include "runtime/read/facts/table_store.hpp"

#include <map>

#include "runtime/base/files/files.hpp"
#include "runtime/read/facts/merged_tables.hpp"
#include "runtime/read/facts/open_headers.hpp"
#include "runtime/read/tables/names.hpp"

namespace hotpack::runtime {

struct TableStore::Merged {
  std::deque<Table> made;
  SchemaSources sources;
  // For each row of the examples' table, the example's place in the store.
  std::vector<std::size_t> example_of_row;
};

void TableStore::configure(const Options& options) {
  if (!options.schema.empty() && options.schema != options_.schema) add_schema_file(options.schema);
  if (options.target != options_.target || options.moment != options_.moment) unsettle();
  options_ = options;
}

void TableStore::add(Table table, const std::filesystem::path& identity) {
  if (table.row_count() == 0)
    warn_(table.place_of_row(0).describe("warning: table " + table.name + " has no rows"));
  if (table.columns.empty()) return;
  const gc::Cell name = database_.atoms().intern(table.name);
  try {
    wam::Arena arena;
    database_.check_head(wam::make_term(arena, name, std::vector(table.columns.size(), name)));
  } catch (const wam::ClauseError& error) {
    throw wam::SourceError({table.file, {}}, error.what());
  }
  waiting_.insert(name);
  facts_.sources().push_back({std::move(table), identity});
  has_tables_ = has_new_headers_ = true;
  unsettle();
}

void TableStore::forget(const std::filesystem::path& identity) {
  std::erase_if(facts_.sources(),
                [&](const TableFacts::Source& source) { return source.identity == identity; });
}

std::vector<Example> TableStore::add_examples(Table table, const std::filesystem::path& identity,
                                              bool settles_header, std::optional<std::string> outside_label) {
  if (table.row_count() == 0) warn_(table.place_of_row(0).describe("warning: this table has no rows"));
  if (table.columns.empty()) return {};
  has_tables_ = has_new_headers_ = true;
  unsettle();
  std::vector<Example> added = examples_.add(std::move(table), identity, std::move(outside_label));
  if (settles_header) settle_headers();
  std::erase_if(added, [&](const Example& example) { return examples_.is_header(example); });
  return added;
}

void TableStore::forget_examples() {
  store_.forget_listed();
  examples_.sources().clear();
  unsettle();
}

void TableStore::add_schema_file(const std::filesystem::path& path) {
  if (schema_files_.contains(identity_of(path))) return;
  std::ranges::move(read_schema_file(path), std::back_inserter(declarations_));
  schema_files_.insert(identity_of(path));
  unsettle();
}

void TableStore::set_loaded_schema(Schema schema) {
  loaded_ = std::move(schema);
  unsettle();
}

void TableStore::derive(bool is_learning) {
  if (fixed_ || is_learning != is_learning_) unsettle();
  fixed_.reset();
  is_learning_ = is_learning;
}

void TableStore::fix(const Schema& schema, bool is_learning) {
  if (fixed_ != schema || is_learning != is_learning_) unsettle();
  fixed_ = schema;
  is_learning_ = is_learning;
}

void TableStore::settle_headers() {
  if (!std::exchange(has_new_headers_, false)) return;
  std::vector<std::string> known{options_.target, options_.moment == "none" ? "" : options_.moment};
  for (const TableDeclaration& declared : declarations_) {
    for (const auto& [column, role] : declared.roles) known.push_back(column.name);
    for (const auto& [column, target] : declared.links) known.push_back(column.name);
  }
  if (const Schema* const schema = fixed()) {
    const auto add_names = [&](const Schema::Table& table) {
      for (const Schema::Column& column : table.columns) known.push_back(table.has_names ? column.name : "");
    };
    known.push_back(schema->label);
    std::ranges::for_each(schema->tables, add_names);
    if (schema->examples) add_names(*schema->examples);
  }
  std::vector<Table*> tables;
  for (TableFacts::Source& source : facts_.sources()) tables.push_back(&source.table);
  for (TableExamples::Source& source : examples_.sources()) tables.push_back(&source.table);
  find_open_headers(tables, known, warn_);
  store_.rewrite([&](const Example& example) { return !examples_.is_header(example); });
}

void TableStore::merge(Merged& merged) {
  SchemaSources& sources = merged.sources;
  sources = {.declarations = {declarations_, examples_.label_name()},
             .moment = options_.moment,
             .application = schema_files_.empty() ? Application::None : Application::Applied};
  std::map<std::tuple<std::string, std::size_t>, std::vector<TablePart>> predicates;
  std::set<const Table*> files_of_examples;
  for (const auto& [table, identity, plan] : facts_.sources()) {
    predicates[{table.name, table.columns.size()}].push_back({&table});
    if (table.declares_dates) sources.application = Application::Applied;
    if (!identity.empty() &&
        std::ranges::count(examples_.sources(), identity, &TableExamples::Source::identity) > 0)
      files_of_examples.insert(&table);
  }
  for (const auto& [predicate, parts] : predicates) {
    sources.tables.push_back(parts.size() == 1 ? parts.front().table
                                               : &merged.made.emplace_back(merged_table(parts)));
    if (std::ranges::any_of(parts,
                            [&](const TablePart& part) { return files_of_examples.contains(part.table); }))
      sources.files_of_examples.push_back(sources.tables.back());
  }
  const std::span<const Example> all = store_.all();
  if (!examples_.sources().empty() && (all.empty() || all.front().row != 0)) {
    merge_example_rows(merged);
  } else if (!all.empty() && !store_.are_models() && all.front().term.arguments().size() <= kMaxColumns) {
    merge_example_terms(merged);
  }
}

// Test examples have no say in the schema, which shapes the model.
void TableStore::merge_example_rows(Merged& merged) {
  const std::span<const Example> all = store_.all();
  std::vector<TablePart> parts;
  for (const TableExamples::Source& source : examples_.sources()) {
    const auto is_test_row = [&](const Example& example) {
      return example.test_set != 0 && example.row >= source.first && example.row < source.end;
    };
    if (!parts.empty() && std::ranges::any_of(all, is_test_row)) continue;
    parts.push_back({&source.table, source.label});
    if (source.table.declares_dates) merged.sources.application = Application::Applied;
  }
  merged.made.emplace_back(merged_table(parts)).name = examples_.name();
  for (std::size_t place = 0; place < all.size(); ++place) {
    if (all[place].row != 0 && all[place].test_set == 0) merged.example_of_row.push_back(place);
  }
  merged.sources.examples = &merged.made.back();
}

void TableStore::merge_example_terms(Merged& merged) {
  const std::span<const Example> all = store_.all();
  const gc::Cell first = all.front().term;
  const auto form = [](gc::Cell term) { return term.is_compound() ? wam::functor_of(term) : gc::Cell(); };
  TableOfTerms terms(
      database_,
      first.is_compound() ? std::string(database_.atom_table().name(form(first).name())) : "example",
      std::max<std::size_t>(first.arguments().size(), 1));
  for (std::size_t place = 0; place < all.size(); ++place) {
    const gc::Cell& term = all[place].term;
    if (all[place].row != 0 || all[place].test_set != 0 || form(term) != form(first)) continue;
    terms.add(term.is_compound() ? term.arguments() : std::span(&term, 1));
    merged.example_of_row.push_back(place);
  }
  merged.sources.examples = &merged.made.emplace_back(terms.finish());
}

void TableStore::settle_schema() {
  // Examples that are terms may show which column holds their keys.
  if (schema_ && examples_version_ == store_.version()) return;
  unsettle();
  settle_headers();
  std::vector<const Table*> tables;
  for (const TableFacts::Source& source : facts_.sources()) tables.push_back(&source.table);
  examples_.choose_labels({options_.target, is_learning_, fixed(), tables}, warn_);
  if (fixed() != nullptr) {
    schema_ = *fixed();
    return;
  }
  Merged merged;
  merge(merged);
  schema_ = derive_schema(merged.sources, warn_);
}

void TableStore::settle_examples(std::vector<Example>* more) {
  if (is_unused() || (are_examples_settled() && more == nullptr)) return;
  try {
    settle_schema();
    examples_.write(schema_.value_or(Schema()), fixed() != nullptr, more);
  } catch (...) {
    unsettle();
    throw;
  }
  examples_version_ = store_.version();
}

const Schema& TableStore::schema() {
  static const Schema kNone;
  if (!has_tables_) return kNone;
  settle_examples();
  return schema_ ? *schema_ : kNone;
}

RowPlan TableStore::plan_for(const Table& table) const {
  const Schema& schema = schema_ ? *schema_ : *fixed();
  const auto rank = [&](const Schema::Table& described) {
    const bool has_name = fixed() != nullptr ? plain_name(described.name) == plain_name(table.name)
                                             : described.name == table.name;
    return std::tuple(has_name, described.name == table.name,
                      described.columns.size() == table.columns.size());
  };
  const auto described = std::ranges::max_element(schema.tables, {}, rank);
  if (described == schema.tables.end() || !std::get<0>(rank(*described)))
    return plan_as_read(table, {}, schema.is_applied);
  return (fixed() != nullptr ? plan_by_name : plan_by_own_schema)(table, {}, *described, schema.is_applied);
}

void TableStore::require_declared_tables() const {
  std::vector<std::string> names;
  for (const TableFacts::Source& source : facts_.sources()) names.push_back(source.table.name);
  for (const wam::Predicate* const predicate : declarations_.empty()
                                                   ? std::span<const wam::Predicate* const>()
                                                   : database_.predicates(wam::Module::User)) {
    if (predicate->definition) names.emplace_back(database_.atom_table().name(predicate->functor.name()));
  }
  require_tables(declarations_, std::move(names));
}

void TableStore::settle(bool has_all_tables) {
  if (is_settled()) return;
  settle_examples();
  if (has_all_tables && fixed() == nullptr) require_declared_tables();
  has_all_tables_ = has_all_tables;
  if (has_facts_) return;
  // A goal that loads a file may be in the middle of the facts that there are.
  const bool may_remake = !database_.is_suspended();
  for (TableFacts::Source& source : facts_.sources()) {
    if (may_remake || !source.plan) facts_.make(source, plan_for(source.table), reading_.check_cancelled);
  }
  waiting_.clear();
  has_facts_ = may_remake;
}

Schema TableStore::schema_for_language(std::span<const std::optional<Term>> labels, bool are_numbers,
                                       std::span<const gc::Cell> facts) {
  if (!has_tables_ || store_.are_models()) return {};
  if (fixed() != nullptr) return *fixed();
  settle_examples();
  require_declared_tables();
  Merged merged;
  merge(merged);
  const Table* const examples = merged.sources.examples;
  const bool has_names = std::ranges::any_of(merged.sources.tables, &Table::has_names) ||
                         (examples != nullptr && examples->has_names() && examples->columns.size() > 1);
  for (const gc::Cell functor : has_names ? facts : std::span<const gc::Cell>()) {
    const std::string name(database_.atom_table().name(functor.name()));
    if (std::ranges::count(merged.sources.tables, name, &Table::name) > 0) continue;
    TableOfTerms terms(database_, name, functor.arity());
    database_.find_defined_by_user(functor)->definition->for_each_clause(
        wam::kNoModel, [&](const wam::ClauseSource& fact) { terms.add(fact.head); });
    merged.sources.facts.push_back(&merged.made.emplace_back(terms.finish()));
  }
  KnownLabels known{{examples_.label_name(), examples != nullptr ? examples->name : ""},
                    !examples_.label_name().empty(),
                    {},
                    are_numbers,
                    !examples_.sources().empty() && !examples_.sources().front().label &&
                        !examples_.sources().front().outside_label};
  for (const std::size_t place : merged.example_of_row)
    known.of_row.push_back(place < labels.size() ? labels[place] : std::nullopt);
  known.of_row.resize(examples != nullptr ? examples->row_count() : 0);
  merged.sources.labels = &known;
  merged.sources.application = Application::Learning;
  return derive_schema(merged.sources, warn_);
}

}  // namespace hotpack::runtime
