#include "runtime/cover/shards/partition.hpp"

#include <fmt/core.h>

#include "runtime/base/collections/ranges.hpp"

namespace hotpack::runtime {
namespace {

constexpr const char* kHowToName =
    "name the tables to split, as in atom/4, or bond/4:2 if the key is the second argument";

// Aleph's mode, or ACE's predict or type, as a literal whose arguments are types, maybe marked.
std::optional<Term> typed_literal(const Term& setting, std::string_view aleph, std::string_view ace) {
  if (setting.is(aleph, 2)) return setting[1];
  return setting.is(ace, 1) ? std::optional(setting[0]) : std::nullopt;
}

// Shard N begins at place N * places / shards.
std::uint32_t shard_at(std::size_t place, std::size_t places, std::size_t shards) {
  return static_cast<std::uint32_t>((((place + 1) * shards) - 1) / places);
}

}  // namespace

Partition::Partition(const wam::Database& database, std::span<const Example> examples,
                     std::span<const SourceTerm> settings, const Schema& schema, const ShardOptions& options)
    : database_(database) {
  if (examples.empty()) throw Error("there are no examples to split");
  if (options.count == 0 || options.count > examples.size())
    throw Error(
        fmt::format("the number of shards must be from 1 to that of the examples, {}", examples.size()));
  examples_.resize(options.count);
  if (examples.front().model != wam::kNoModel) {
    if (options.keyed) throw Error("model blocks are split whole, and have no keys");
    for (std::size_t at = 0; at < examples.size(); ++at)
      examples_[shard_at(at, examples.size(), count())].push_back(at);
    return;
  }
  find_declared_key(examples.front().term, settings);
  if (!options.keyed && !key_type_ && schema.examples) take_linked(schema, *schema.examples);
  deal_out(examples);
  if (options.keyed) {
    for (const std::string& name : *options.keyed) take_named(name);
  } else if (key_columns_.empty()) {
    has_numeric_keys_ ? take_declared(settings) : take_evident();
  }
}

void Partition::find_declared_key(Cell example, std::span<const SourceTerm> settings) {
  for (const auto& [setting, place] : settings) {
    const std::optional<Term> head = typed_literal(setting, "modeh", "predict");
    if (key_type_ || !head || !example.is_callable() ||
        !head->is(database_.atom_table().name(wam::functor_of(example).name()), example.arguments().size()))
      continue;
    const auto input =
        std::ranges::find_if(head->arguments(), [](const Term& marked) { return marked.is("+", 1); });
    if (input == head->arguments().end()) continue;
    key_argument_ = static_cast<std::size_t>(input - head->arguments().begin());
    key_type_ = (*input)[0];
  }
}

void Partition::take_linked(const Schema& schema, const Schema::Table& examples) {
  std::size_t most_rows = 0;
  for (std::size_t argument = 0; argument < examples.columns.size(); ++argument) {
    const Schema::Reference home = schema.home_of({"", examples.columns[argument].name});
    HashMap<const wam::Predicate*, std::size_t> linked;
    std::size_t rows = 0;
    for (const Schema::Table& table : schema.tables) {
      const auto columns = filtered(indices(table.columns.size()), [&](std::size_t column) {
        return schema.home_of({table.name, table.columns[column].name}) == home;
      });
      const wam::Predicate* const facts = find_table(table.name, table.columns.size());
      // With two such columns, it links examples to each other.
      if (facts == nullptr || columns.size() != 1) continue;
      linked[facts] = columns.front();
      rows += facts->procedure.table->size();
    }
    if (rows <= most_rows) continue;
    most_rows = rows;
    key_argument_ = argument;
    key_columns_ = std::move(linked);
  }
}

void Partition::deal_out(std::span<const Example> examples) {
  const auto key_of = [&](std::size_t at) {
    const Cell term = examples[at].term;
    return key_argument_ < term.arguments().size() ? term.argument(key_argument_) : term;
  };
  std::vector<std::size_t> order = indices(examples.size());
  HashMap<Cell, std::size_t> first_with_key;
  const auto ranks = transformed(
      order, [&](std::size_t at) { return first_with_key.try_emplace(key_of(at), at).first->second; });
  std::ranges::stable_sort(order, {}, [&](std::size_t at) { return ranks[at]; });
  for (std::size_t place = 0; place < order.size(); ++place) {
    const std::uint32_t shard = shard_at(place, order.size(), count());
    examples_[shard].push_back(order[place]);
    has_numeric_keys_ |= key_of(order[place]).is_number();
    Shards& shards = shards_of_key_[key_of(order[place])];
    if (shards.empty() || shards.back() != shard) shards.push_back(shard);
  }
  std::ranges::for_each(examples_, std::ranges::sort);
}

const wam::Predicate* Partition::find_table(const std::string& name, std::size_t arity) const {
  wam::AtomScope atoms(database_.atom_table());
  const wam::Predicate* const predicate =
      arity > wam::kMaxPredicateArity
          ? nullptr
          : database_.find_defined_by_user(Cell::functor(atoms.intern(name), arity));
  const bool is_table = predicate != nullptr && predicate->procedure.table != nullptr &&
                        !predicate->procedure.table->per_model();
  return is_table ? predicate : nullptr;
}

void Partition::take_named(const std::string& name) {
  const Term named = Term::parse(name);
  const Term indicator = named.is(":", 2) ? named[0] : named;
  const std::int64_t argument = named.is(":", 2) ? named[1].as_integer().value_or(0) : 1;
  const std::int64_t arity = indicator.is("/", 2) ? indicator[1].as_integer().value_or(0) : 0;
  if (argument < 1 || argument > arity) throw Error(fmt::format("cannot use {}: {}", name, kHowToName));
  const wam::Predicate* const table = find_table(indicator[0].name(), static_cast<std::size_t>(arity));
  if (table == nullptr) throw Error(fmt::format("{} is not a table of ground facts", indicator.text()));
  key_columns_[table] = static_cast<std::size_t>(argument - 1);
}

// A number may be a key in one column and a count in the next, so only a declared type will do.
void Partition::take_declared(std::span<const SourceTerm> settings) {
  const auto is_key = [&](const Term& type) {
    return (type.is("+", 1) || type.is("-", 1) ? type[0] : type) == key_type_;
  };
  for (const auto& [setting, place] : settings) {
    const std::optional<Term> literal =
        setting.is("predict", 1) ? setting[0] : typed_literal(setting, "modeb", "type");
    const wam::Predicate* const table = literal ? find_table(literal->name(), literal->arity()) : nullptr;
    if (table == nullptr || !literal || std::ranges::count_if(literal->arguments(), is_key) != 1) continue;
    key_columns_[table] = static_cast<std::size_t>(std::ranges::find_if(literal->arguments(), is_key) -
                                                   literal->arguments().begin());
  }
  if (key_columns_.empty())
    throw Error(fmt::format("the keys are numbers, and no types say where they stand; {}", kHowToName));
}

void Partition::take_evident() {
  for (const wam::Predicate* predicate : database_.predicates(wam::Module::User)) {
    const wam::Table* const table = predicate->procedure.table;
    if (!predicate->definition || table == nullptr || table->per_model()) continue;
    for (std::size_t column = 0; column < table->arity(); ++column) {
      std::size_t row = 0;
      while (row < table->size() && !shards_of_key_.contains(table->row(row)[column])) ++row;
      if (row == table->size() || key_columns_.try_emplace(predicate, column).second) continue;
      throw Error(fmt::format("{} links examples to each other, so a shard may need the facts of another; {}",
                              database_.indicator(predicate->functor), kHowToName));
    }
  }
}

std::optional<std::size_t> Partition::key_column(const wam::Predicate& predicate) const {
  const auto found = key_columns_.find(&predicate);
  return found != key_columns_.end() ? std::optional(found->second) : std::nullopt;
}

const Partition::Shards* Partition::shards_of(Cell key) const {
  const auto found = shards_of_key_.find(key);
  return found != shards_of_key_.end() ? &found->second : nullptr;
}

}  // namespace hotpack::runtime
