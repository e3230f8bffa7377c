// Clauses with equal beginnings merged into a tree, as queries are in a pack, and one search through it.
//
// Backtracking is the fastest way for short clauses, and hopeless for some long ones. So the search has a
// trial budget, and the clauses that are open when that ends each go to a Matcher.
#include <map>

#include "hotpack/subsumption.hpp"
#include "runtime/base/collections/ranges.hpp"
#include "runtime/subsume/matcher.hpp"

namespace hotpack {

namespace runtime::subsume {

struct Branch {
  // By literal.
  std::map<std::vector<Node>, std::uint32_t> children;
  // The clauses that end here.
  std::vector<std::size_t> clauses;
  // Those that are bound once its literal has matched.
  std::uint32_t variables = 0;
};

namespace {

class PackSearch {
 public:
  PackSearch(std::span<const Branch> branches, const FlatClause& specific, std::uint32_t variables)
      : branches_(branches), states_(branches.size()), values_(variables) {
    constexpr std::size_t kTriesPerPair = 16;
    tries_left_ = static_cast<std::int64_t>(kTriesPerPair * branches.size() * (specific.size() + 1));
    for (std::size_t place = 0; place < specific.size(); ++place) targets_.push_back(specific.literal(place));
    std::ranges::stable_sort(targets_, {}, functor_of);
  }

  // Returns whether it came to its end.
  bool run() {
    visit(0);
    return tries_left_ >= 0;
  }
  std::vector<std::size_t> take_found() { return std::move(found_); }

 private:
  enum class State : std::uint8_t { New, Reached, Closed };

  static std::uint32_t functor_of(Subterm literal) { return literal.front().number; }

  // Returns whether all the clauses below it have been found.
  bool visit(std::uint32_t number) {
    const Branch& branch = branches_[number];
    if (states_[number] == State::New) append(found_, branch.clauses);
    bool is_closed = true;
    for (const auto& [literal, child] : branch.children) {
      if (states_[child] == State::Closed) continue;
      const auto targets = std::ranges::equal_range(targets_, functor_of(literal), {}, functor_of);
      --tries_left_;
      for (const Subterm target : targets) {
        if (--tries_left_ < 0) break;
        if (!match(literal, target, branch.variables, values_)) continue;
        // If it binds nothing, another match could change nothing below.
        if (visit(child) || branches_[child].variables == branch.variables) break;
      }
      is_closed &= states_[child] == State::Closed;
    }
    states_[number] = is_closed ? State::Closed : State::Reached;
    return is_closed;
  }

  std::span<const Branch> branches_;
  std::vector<State> states_;
  std::vector<Subterm> values_;
  // By functor.
  std::vector<Subterm> targets_;
  std::vector<std::size_t> found_;
  std::int64_t tries_left_;
};

}  // namespace
}  // namespace runtime::subsume

struct [[gnu::visibility("hidden")]] ClausePack::Impl {
  runtime::subsume::Symbols symbols;
  std::vector<runtime::subsume::FlatClause> clauses;
  // The first is the root.
  std::vector<runtime::subsume::Branch> branches{1};
  std::uint32_t most_variables = 0;
};

ClausePack::ClausePack() : impl_(std::make_unique<Impl>()) {}
ClausePack::~ClausePack() = default;
ClausePack::ClausePack(ClausePack&& other) noexcept = default;
ClausePack& ClausePack::operator=(ClausePack&& other) noexcept = default;

std::size_t ClausePack::size() const { return impl_->clauses.size(); }

std::size_t ClausePack::add(const TermSource& clause) {
  auto& [symbols, clauses, branches, most_variables] = *impl_;
  runtime::subsume::FlatClause flat(clause, symbols);
  most_variables = std::max(most_variables, flat.variables());
  std::uint32_t at = 0;
  for (std::size_t place = 0; place < flat.size(); ++place) {
    std::vector literal(flat.literal(place).begin(), flat.literal(place).end());
    if (!branches[at].children.contains(literal)) {
      std::uint32_t variables = branches[at].variables;
      for (const auto node : literal)
        variables = std::max(variables, node.is_variable() ? node.number + 1 : 0);
      branches.emplace_back().variables = variables;
      branches[at].children.emplace(literal, branches.size() - 1);
    }
    at = branches[at].children.at(literal);
  }
  // Room first, so that a failure leaves no number without its clause.
  if (clauses.size() == clauses.capacity()) clauses.reserve(2 * (clauses.size() + 1));
  branches[at].clauses.push_back(clauses.size());
  clauses.push_back(std::move(flat));
  return clauses.size() - 1;
}

std::vector<std::size_t> ClausePack::subsuming(const TermSource& specific) const {
  runtime::subsume::Symbols symbols(&impl_->symbols);
  const runtime::subsume::FlatClause target(specific, symbols);
  runtime::subsume::PackSearch search(impl_->branches, target, impl_->most_variables);
  const bool is_complete = search.run();
  std::vector<std::size_t> found = search.take_found();
  std::ranges::sort(found);
  if (is_complete) return found;
  std::vector<std::size_t> all;
  for (std::size_t place = 0; place < size(); ++place) {
    if (std::ranges::binary_search(found, place) ||
        runtime::subsume::Matcher(impl_->clauses[place], target).is_possible())
      all.push_back(place);
  }
  return all;
}

}  // namespace hotpack
