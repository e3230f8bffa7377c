// The textbook estimate of a join's size: values are spread evenly, columns are independent, and the smaller
// of two sets of values lies within the larger.
#pragma once

#include <cmath>
#include <ranges>

#include "runtime/cover/joins/join.hpp"

namespace hotpack::runtime::joins {

// What is known of the variables after some goals.
class Domains {
 public:
  explicit Domains(std::size_t variables) : values_(variables, 0) {}

  bool is_bound(Variable variable) const { return values_[variable] > 0; }

  // How many rows one binding of the variables so far will find.
  double rows_found(Relation& relation, const Bindings& bindings) const {
    Columns columns;
    double keys = 1;
    for (const auto [column, variable] : bindings) {
      if (!is_bound(variable)) continue;
      columns.add(column);
      keys *= values_[variable];
    }
    if (columns.size() != 1) keys = std::min(keys, keys_seen_together(bindings));
    return static_cast<double>(relation.size()) / std::max(keys, relation.distinct(columns));
  }

  // The bindings must outlive this.
  void pass(Relation& relation, const Bindings& bindings) { passed_.emplace_back(&relation, &bindings); }

  void bind(Relation& relation, Binding binding) {
    const double distinct = relation.distinct(Columns(binding.column));
    double& known = values_[binding.variable];
    known = known > 0 ? std::min(known, distinct) : distinct;
  }

 private:
  // An atom and its molecule are far from independent, and the goal that gave both shows it.
  double keys_seen_together(const Bindings& bindings) const {
    for (const auto& goal : std::views::reverse(passed_)) {
      Columns columns;
      const bool has_all = std::ranges::all_of(bindings, [&](Binding binding) {
        const Binding* const there = find_binding(*goal.second, binding.variable);
        if (there != nullptr && is_bound(binding.variable)) columns.add(there->column);
        return there != nullptr || !is_bound(binding.variable);
      });
      if (has_all) return goal.first->distinct(columns);
    }
    return HUGE_VAL;
  }

  absl::InlinedVector<std::pair<Relation*, const Bindings*>, 8> passed_;
  // How many each can have; zero while it is not bound.
  absl::InlinedVector<double, 16> values_;
};

}  // namespace hotpack::runtime::joins
