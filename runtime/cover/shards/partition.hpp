// Decides which examples, and which facts, go to which shard.
// A table that is left whole is always right, so one is split only on good evidence.
#pragma once

#include "hotpack/options.hpp"
#include "hotpack/schema.hpp"
#include "runtime/read/examples/example_store.hpp"

namespace hotpack::runtime {

class Partition {
 public:
  using Shards = absl::InlinedVector<std::uint32_t, 2>;

  // Throws Error if the data cannot be split as asked.
  Partition(const wam::Database& database, std::span<const Example> examples,
            std::span<const SourceTerm> settings, const Schema& schema, const ShardOptions& options);

  std::size_t count() const { return examples_.size(); }
  // Counted from 0, and ascending. The shards are of one size, and keep the examples of a key together as far
  // as that allows.
  std::span<const std::size_t> examples_of(std::size_t shard) const { return examples_[shard]; }

  // Of the examples, counted from 0. One that has no such argument is its own key.
  std::size_t key_argument() const { return key_argument_; }
  // Empty for a predicate that all shards share.
  std::optional<std::size_t> key_column(const wam::Predicate& predicate) const;
  // Null for a value that is no example's key.
  const Shards* shards_of(Cell key) const;

 private:
  void find_declared_key(Cell example, std::span<const SourceTerm> settings);
  // Makes the key of that column of the examples to which most rows link.
  void take_linked(const Schema& schema, const Schema::Table& examples);
  void deal_out(std::span<const Example> examples);
  void take_named(const std::string& name);
  void take_declared(std::span<const SourceTerm> settings);
  void take_evident();
  // Null unless the user has defined it by facts alone, outside all blocks.
  const wam::Predicate* find_table(const std::string& name, std::size_t arity) const;

  const wam::Database& database_;
  // By shard.
  std::vector<std::vector<std::size_t>> examples_;
  std::size_t key_argument_ = 0;
  std::optional<Term> key_type_;
  bool has_numeric_keys_ = false;
  HashMap<Cell, Shards> shards_of_key_;
  HashMap<const wam::Predicate*, std::size_t> key_columns_;
};

}  // namespace hotpack::runtime
