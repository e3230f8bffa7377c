// Picks the clauses of a predicate that may match a call, from the principal functor of one argument,
// or from the current model. A large predicate also has indexes on demand. A call that is left one clause
// makes no choice point.
#pragma once

#include <optional>
#include <vector>

#include "wam/store/clause_index.hpp"
#include "wam/store/indexes_on_demand.hpp"

namespace hotpack::wam {

class ClauseSelector {
 public:
  using Clauses = std::vector<const Clause*>;

  // Up to this many, the one argument is all that selects.
  static constexpr std::size_t kFewClauses = 128;

  // `by_model` has the clauses of each model block; they follow the `common` ones.
  ClauseSelector(const Clauses& common, const HashMap<std::size_t, Clauses>& by_model);

  [[gnu::always_inline]] Chain select(std::span<const Cell> arguments, Cell model) const {
    const Chain chain = select_by_key(arguments.data(), model);
    return on_demand_ == nullptr ? chain : narrow(chain, arguments);
  }

  // For another compiler, which must try the same clauses: all of them, and the argument whose key picks
  // among them. Neither is all there is to it if a model block has clauses of its own.
  const Clauses& clauses() const { return clauses_; }
  std::optional<std::size_t> argument() const {
    return argument_ != kNoArgument ? std::optional(argument_) : std::nullopt;
  }
  bool depends_on_model() const { return argument_ == kNoArgument && !by_key_.empty(); }

 private:
  static constexpr std::size_t kNoArgument = Clause::kKeys;
  static constexpr std::size_t kSearchedKeys = 4;

  [[gnu::always_inline]] Chain select_by_key(const Cell* arguments, Cell model) const {
    if (argument_ == kNoArgument) return by_key_.empty() ? all_ : find(model);
    const Cell value = deref(arguments[argument_]);
    if (value.is_list()) return lists_;
    if (value.is_ref()) return all_;
    const Cell key = value.is_struct() ? *value.address() : value;
    for (const auto& [candidate, chain] : first_keys_) {
      if (candidate == key) return chain;
    }
    return by_key_.empty() ? others_ : find(key);
  }

  Chain narrow(Chain chain, std::span<const Cell> arguments) const;
  Chain find(Cell key) const;
  Chain make_chain(const Clauses& clauses);
  Chain keep_chain(std::vector<const Word*> entries);
  void index_by_argument(const Clauses& clauses, std::size_t argument);

  std::size_t argument_ = kNoArgument;
  // Null if there are few clauses.
  std::unique_ptr<IndexesOnDemand<ClauseIndex>> on_demand_;
  Chain all_ = nullptr;
  Chain lists_ = nullptr;
  // For a key that no clause names.
  Chain others_ = nullptr;
  std::vector<std::pair<Cell, Chain>> first_keys_;
  HashMap<Cell, Chain> by_key_;
  std::vector<std::vector<const Word*>> chains_;
  Clauses clauses_;
};

}  // namespace hotpack::wam
