#include "runtime/learn/bias/body.hpp"

#include <algorithm>
#include <utility>

#include "runtime/learn/terms/mixing.hpp"

namespace hotpack::learn {
namespace {

// Each variable gets a colour from the literals around it, and the colours give the order. Where two have the
// same, each is tried as the first. Hashes that collide thus cost time, and never merge two bodies.
class Canoniser {
 public:
  Canoniser(const Body& body, std::size_t head_arity) : body_(body), head_arity_(head_arity) {
    for (Mask rest = variables_of(body) & ~mask_below(head_arity); rest != 0; rest &= rest - 1)
      own_[count_++] = static_cast<std::uint8_t>(std::countr_zero(rest));
  }

  Body run() {
    Colours colours{};
    for (std::size_t variable = 0; variable < head_arity_; ++variable) colours[variable] = variable + 1;
    return least_from(colours);
  }

 private:
  using Colours = std::array<std::uint64_t, Literal::kMaxVariables>;
  using Order = Literal::Renaming;

  void spread(Colours& colours) const {
    constexpr std::uint64_t kOdd = 0x9e3779b97f4a7c15;
    Colours next = colours;
    for (const Literal literal : body_) {
      std::uint64_t hash = literal.predicate() + 1;
      for (std::size_t at = 0; at < literal.arity(); ++at) hash = (hash * kOdd) + colours[literal[at]];
      hash = mixed(hash, 0);
      for (std::size_t at = 0; at < literal.arity(); ++at) next[literal[at]] += std::rotl(hash, int(5 * at));
    }
    for (std::size_t at = 0; at < count_; ++at) colours[own_[at]] = next[own_[at]];
  }

  // Returns how many have the colour of the one before them.
  std::size_t sort_by(const Colours& colours, Order& order) const {
    for (std::size_t at = 1; at < count_; ++at) {
      for (std::size_t to = at; to > 0 && colours[order[to]] < colours[order[to - 1]]; --to)
        std::swap(order[to], order[to - 1]);
    }
    std::size_t ties = 0;
    for (std::size_t at = 1; at < count_; ++at) ties += colours[order[at]] == colours[order[at - 1]] ? 1 : 0;
    return ties;
  }

  Body least_from(Colours colours) const {
    Order order = own_;
    std::size_t ties = sort_by(colours, order);
    for (std::size_t before = SIZE_MAX; ties > 0 && ties < before;) {
      spread(colours);
      before = std::exchange(ties, sort_by(colours, order));
    }
    if (ties == 0) return numbered_by(order);
    std::size_t first = 0;
    while (colours[order[first]] != colours[order[first + 1]]) ++first;
    Body least;
    for (std::size_t at = first; at < count_ && colours[order[at]] == colours[order[first]]; ++at) {
      Colours apart = colours;
      apart[order[at]] = mixed(apart[order[at]], 1);
      Body made = least_from(apart);
      if (at == first || made < least) least = std::move(made);
    }
    return least;
  }

  Body numbered_by(const Order& order) const {
    Literal::Renaming names{};
    for (std::size_t variable = 0; variable < head_arity_; ++variable)
      names[variable] = static_cast<std::uint8_t>(variable);
    for (std::size_t at = 0; at < count_; ++at)
      names[order[at]] = static_cast<std::uint8_t>(head_arity_ + at);
    Body made = body_;
    for (Literal& literal : made) literal = literal.renamed(names);
    std::ranges::sort(made);
    return made;
  }

  const Body& body_;
  std::size_t head_arity_;
  // The variables that are not the head's.
  Order own_{};
  std::size_t count_ = 0;
};

}  // namespace

Body canonical_body(const Body& body, std::size_t head_arity) { return Canoniser(body, head_arity).run(); }

}  // namespace hotpack::learn
