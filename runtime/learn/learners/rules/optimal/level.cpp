#include "runtime/learn/learners/rules/optimal/level.hpp"

namespace hotpack::learn {
namespace {

// Several parents lead to most trials, and only one makes it: the one that lacks its last mode, and of
// those the first.
class Proposer {
 public:
  Proposer(const Search& search, const Level& level, std::size_t parent, Level::IsUseful is_useful,
           Trials& made)
      : space_(search.space),
        keys_(search.bias.keys),
        level_(level),
        parent_(parent),
        is_useful_(is_useful),
        made_(made) {}

  void run() {
    const PackedBody& own = level_.bodies[parent_].body;
    for (std::size_t left_out = own.size(); left_out-- > 0 && !level_.is_narrowed;) {
      PackedBody rest = without_literal(own, left_out);
      if (space_.is_reachable(rest)) rivals_.push_back({own[left_out].mode(), variables_of(rest), rest});
    }
    PackedBody body = own;
    body.emplace_back();
    space_.for_each_step(own, false, [&](Literal literal) {
      body.back() = literal;
      if (!is_left_to_rival(literal) && find_parents(body)) propose(body);
    });
  }

 private:
  static constexpr std::size_t kNone = SIZE_MAX;

  // The parent without one of its literals. With a step added, that is another parent of the trial.
  struct Rival {
    std::size_t mode;
    Mask variables;
    PackedBody rest;
  };

  // A quick test, which spares most steps the search for their parents.
  bool is_left_to_rival(Literal step) const {
    return std::ranges::any_of(rivals_, [&](const Rival& rival) {
      return rival.mode > step.mode() && space_.is_step(rival.rest, rival.variables, step);
    });
  }

  // Returns whether it is to be tried, and by this parent.
  bool find_parents(const PackedBody& body) {
    parents_.assign(body.size(), kNone);
    parents_.back() = parent_;
    for (std::size_t left_out = body.size() - 1; left_out-- > 0;) {
      const PackedBody shorter = without_literal(body, left_out);
      if (!space_.is_reachable(shorter)) continue;
      const auto found = level_.places.find(space_.canonical(shorter));
      if (found == level_.places.end()) {
        if (!level_.is_narrowed) return false;
        continue;
      }
      const std::size_t mode = level_.is_narrowed ? body.back().mode() : body[left_out].mode();
      if (mode > body.back().mode() || (mode == body.back().mode() && found->second < parent_)) return false;
      parents_[left_out] = found->second;
    }
    return true;
  }

  // A body of several parts covers what they all cover, and two parents that shorten different parts have
  // them all.
  bool parents_tell_all(const PackedBody& body) const {
    Parts of_body(keys_);
    for (const Literal literal : body) of_body.add(literal.arguments());
    const Parts::Numbers& parts = of_body.of_goals();
    std::size_t first = kNone;
    for (std::size_t left_out = 0; left_out < body.size(); ++left_out) {
      if (parents_[left_out] == kNone || !level_.bodies[parents_[left_out]].is_exact) continue;
      if (first != kNone && first != parts[left_out]) return true;
      first = parts[left_out];
    }
    return false;
  }

  void propose(const PackedBody& body) {
    Trial trial;
    row_.assign(level_.bodies.row(parent_).size(), UINT64_MAX);
    for (const std::size_t parent : parents_) {
      if (parent == kNone) continue;
      intersect(row_, level_.bodies.row(parent));
      trial.size_limit = std::min(trial.size_limit, level_.bodies[parent].size_limit);
    }
    const std::size_t size = 1 + body.size() + (space_.is_whole(body) ? 0 : 1);
    if (size > trial.size_limit || !is_useful_(row_, size)) return;
    trial.body = space_.canonical(body);
    trial.is_exact = parents_tell_all(body) && !space_.is_impure(trial.body);
    if (seen_.insert(trial.body).second) made_.add(std::move(trial), row_);
  }

  const RuleSpace& space_;
  std::size_t keys_;
  const Level& level_;
  std::size_t parent_;
  Level::IsUseful is_useful_;
  Trials& made_;
  // By the literal that is left out.
  absl::InlinedVector<std::size_t, 8> parents_;
  Bits row_;
  std::vector<Rival> rivals_;
  HashSet<PackedBody, BodyHash, SameBody> seen_;
};

}  // namespace

void Level::start(Trials trials) {
  bodies = std::move(trials);
  places.clear();
  for (std::uint32_t place = 0; place < bodies.size(); ++place) places.try_emplace(bodies[place].body, place);
}

void Level::add_children(const Search& search, std::size_t parent, IsUseful is_useful, Trials& made) const {
  if (is_useful(bodies.row(parent), length + 2)) Proposer(search, *this, parent, is_useful, made).run();
}

}  // namespace hotpack::learn
