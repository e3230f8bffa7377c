// What the trees of an ensemble say about some examples, given how their tests turn out.
#pragma once

#include <absl/functional/function_ref.h>

#include "runtime/learn/dataset/dataset.hpp"

namespace hotpack::learn {

// How tests turn out on some examples. Those are taken in blocks, which threads may work on at the same time.
class Outcomes {
 public:
  static constexpr std::size_t kBlock = 32 * kWordBits;
  // Is given the place of a leaf's first value, and those of one word of examples that reach the leaf.
  using Visit = absl::FunctionRef<void(std::uint32_t leaf, std::size_t word, std::uint64_t reaching)>;

  explicit Outcomes(std::size_t example_count) : examples(example_count) {}
  virtual ~Outcomes() = default;

  std::size_t blocks() const { return (examples + kBlock - 1) / kBlock; }
  virtual void send_down(const Ensemble::Member& tree, std::size_t block, Visit visit) const = 0;

  std::size_t examples;

 protected:
  // `passing(node, word, asked)` gives those of the examples that take a node's yes-branch. The examples of
  // one word go down together, for as long as they agree.
  void send_down_by(const Ensemble::Member& tree, std::size_t block, Visit visit, const auto& passing) const {
    std::vector<std::pair<std::uint32_t, std::uint64_t>> pending;
    for (std::size_t first = block * kBlock; first < std::min((block + 1) * kBlock, examples);
         first += kWordBits) {
      const std::size_t here = std::min(kWordBits, examples - first);
      for (pending.emplace_back(0, ~std::uint64_t{0} >> (kWordBits - here)); !pending.empty();) {
        auto [place, asked] = pending.back();
        pending.pop_back();
        while (!tree.nodes[place].is_leaf()) {
          const std::uint32_t no = tree.nodes[place].next;
          const std::uint64_t yes = asked & passing(place, first / kWordBits, asked);
          if (yes != 0 && yes != asked) pending.emplace_back(no, asked & ~yes);
          place = yes != 0 ? place + 1 : no;
          asked = yes != 0 ? yes : asked;
        }
        visit(tree.nodes[place].next, first / kWordBits, asked);
      }
    }
  }
};

// By test: the examples that it covers.
class RowOutcomes : public Outcomes {
 public:
  RowOutcomes(std::vector<BitRow> covered, std::size_t example_count)
      : Outcomes(example_count), rows(std::move(covered)) {}
  void send_down(const Ensemble::Member& tree, std::size_t block, Visit visit) const override;

  std::vector<BitRow> rows;
};

// By test: its values, as Evaluator::columns gives them.
class ColumnOutcomes final : public Outcomes {
 public:
  ColumnOutcomes(std::vector<std::vector<double>> columns, std::size_t example_count)
      : Outcomes(example_count), columns_(std::move(columns)) {}
  void send_down(const Ensemble::Member& tree, std::size_t block, Visit visit) const override;

 private:
  std::vector<std::vector<double>> columns_;
};

// For each example in turn, a sum for each output.
struct Votes {
  Votes(std::size_t examples, std::size_t output_count) : outputs(output_count), sums(examples * outputs) {}

  // Adds the leaves that the examples of a block reach.
  void add(const Ensemble::Member& tree, const Outcomes& outcomes, std::size_t block);

  std::span<double> of(std::size_t example) { return std::span(sums).subspan(example * outputs, outputs); }
  std::span<const double> of(std::size_t example) const {
    return std::span(sums).subspan(example * outputs, outputs);
  }

  std::size_t outputs;
  std::vector<double> sums;
};

// Turns the logarithms of odds into probabilities.
void apply_softmax(std::span<double> scores);

// As much of an ensemble as it takes to predict.
struct Voters {
  // Turns one example's sums over all the trees into its number, or the probabilities of its classes.
  void conclude(std::span<double> sums) const;
  // With the sums concluded.
  Votes vote(Evaluator& engine, const Outcomes& outcomes) const;
  // Appends one example's, from its concluded sums.
  void add_prediction(ExampleNumber example, std::span<const double> outputs, Predictions& predictions) const;

  Method method;
  std::span<const Term> classes;
  std::span<const Ensemble::Member> trees;
  std::span<const double> base;
};

}  // namespace hotpack::learn
