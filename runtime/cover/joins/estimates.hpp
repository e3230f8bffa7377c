// The textbook estimate of a join's size: values are spread evenly, columns are independent, and the smaller
// of two sets of values lies within the larger.
#pragma once

#include "runtime/cover/joins/join.hpp"

namespace hotpack::runtime::joins {

// What is known of the variables after some goals.
class Domains {
 public:
  explicit Domains(std::size_t variables) : values_(variables, 0) {}

  bool is_bound(Variable variable) const { return values_[variable] > 0; }

  // How many rows one binding of the variables so far will find.
  double rows_found(Relation& relation, const Bindings& bindings) const {
    Word columns = 0;
    double keys = 1;
    for (const auto [column, variable] : bindings) {
      if (!is_bound(variable)) continue;
      columns |= Word{1} << column;
      keys *= values_[variable];
    }
    return static_cast<double>(relation.size()) / std::max(keys, relation.distinct(columns));
  }

  void bind(Relation& relation, Binding binding) {
    const double distinct = relation.distinct(Word{1} << binding.column);
    double& known = values_[binding.variable];
    known = known > 0 ? std::min(known, distinct) : distinct;
  }

 private:
  // How many each can have; zero while it is not bound.
  absl::InlinedVector<double, 16> values_;
};

}  // namespace hotpack::runtime::joins
