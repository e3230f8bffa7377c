#include "runtime/cover/shards/partition.hpp"

#include <fmt/core.h>

namespace hotpack::runtime {
namespace {

constexpr const char* kHowToName =
    "name the tables to split, as in atom/4, or bond/4:2 if the key is the second argument";

// Aleph's mode, or ACE's predict or type, as a literal whose arguments are types, maybe marked.
std::optional<Term> typed_literal(const Term& setting, std::string_view aleph, std::string_view ace) {
  if (setting.is(aleph, 2)) return setting[1];
  return setting.is(ace, 1) ? std::optional(setting[0]) : std::nullopt;
}

}  // namespace

Partition::Partition(const wam::Database& database, std::span<const Example> examples,
                     std::span<const SourceTerm> settings, const ShardOptions& options)
    : database_(database), examples_(examples.size()), count_(options.count) {
  if (examples.empty()) throw Error("there are no examples to split");
  if (count_ == 0 || count_ > examples_)
    throw Error(fmt::format("the number of shards must be from 1 to that of the examples, {}", examples_));
  if (examples.front().model != wam::kNoModel) {
    if (options.keyed) throw Error("model blocks are split whole, and have no keys");
    return;
  }
  find_keys(examples, settings);
  if (options.keyed) {
    for (const std::string& name : *options.keyed) take_named(name);
  } else if (has_numeric_keys_) {
    take_declared(settings);
  } else {
    take_evident();
  }
}

void Partition::find_keys(std::span<const Example> examples, std::span<const SourceTerm> settings) {
  const Cell first = examples.front().term;
  for (const auto& [setting, place] : settings) {
    const std::optional<Term> head = typed_literal(setting, "modeh", "predict");
    if (key_type_ || !head || !first.is_callable() ||
        !head->is(database_.atom_table().name(wam::functor_of(first).name()), first.arguments().size()))
      continue;
    const auto input =
        std::ranges::find_if(head->arguments(), [](const Term& marked) { return marked.is("+", 1); });
    if (input == head->arguments().end()) continue;
    key_argument_ = static_cast<std::size_t>(input - head->arguments().begin());
    key_type_ = (*input)[0];
  }
  for (std::uint32_t shard = 0; shard < count_; ++shard) {
    for (std::size_t at = first_example(shard); at < first_example(shard + 1); ++at) {
      const Cell term = examples[at].term;
      const Cell key = key_argument_ < term.arguments().size() ? term.argument(key_argument_) : term;
      has_numeric_keys_ |= key.is_number();
      Shards& shards = shards_of_key_[key];
      if (shards.empty() || shards.back() != shard) shards.push_back(shard);
    }
  }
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
