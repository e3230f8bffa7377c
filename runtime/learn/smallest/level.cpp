#include "runtime/learn/smallest/level.hpp"

namespace hotpack::learn {
namespace {

// Several parents lead to most trials, and only one makes it: the one that lacks its last predicate, and of
// those the first.
class Proposer {
 public:
  Proposer(const RuleSpace& space, const Level& level, std::size_t parent, Level::IsUseful is_useful,
           Trials& made)
      : space_(space), level_(level), parent_(parent), is_useful_(is_useful), made_(made) {}

  void run() {
    const Body& own = level_.bodies[parent_].body;
    for (std::size_t left_out = own.size(); left_out-- > 0 && !level_.is_narrowed;) {
      Body rest = without_literal(own, left_out);
      if (space_.is_reachable(rest)) rivals_.push_back({own[left_out].predicate(), variables_of(rest), rest});
    }
    Body body = own;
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
    std::size_t predicate;
    Mask variables;
    Body rest;
  };

  // A quick test, which spares most steps the search for their parents.
  bool is_left_to_rival(Literal step) const {
    return std::ranges::any_of(rivals_, [&](const Rival& rival) {
      return rival.predicate > step.predicate() && space_.is_step(rival.rest, rival.variables, step);
    });
  }

  // Returns whether it is to be tried, and by this parent.
  bool find_parents(const Body& body) {
    parents_.assign(body.size(), kNone);
    parents_.back() = parent_;
    for (std::size_t left_out = body.size() - 1; left_out-- > 0;) {
      const Body shorter = without_literal(body, left_out);
      if (!space_.is_reachable(shorter)) continue;
      const auto found = level_.places.find(space_.canonical(shorter));
      if (found == level_.places.end()) {
        if (!level_.is_narrowed) return false;
        continue;
      }
      const std::size_t predicate = level_.is_narrowed ? body.back().predicate() : body[left_out].predicate();
      if (predicate > body.back().predicate() ||
          (predicate == body.back().predicate() && found->second < parent_))
        return false;
      parents_[left_out] = found->second;
    }
    return true;
  }

  // A body of several parts covers what they all cover, and two parents that shorten different parts have
  // them all.
  bool parents_tell_all(const Body& body) const {
    const auto parts = space_.parts_of(body);
    std::size_t first = kNone;
    for (std::size_t left_out = 0; left_out < body.size(); ++left_out) {
      if (parents_[left_out] == kNone || !level_.bodies[parents_[left_out]].is_exact) continue;
      if (first != kNone && first != parts[left_out]) return true;
      first = parts[left_out];
    }
    return false;
  }

  void propose(const Body& body) {
    Trial trial;
    row_.assign(level_.bodies.row(parent_).size(), UINT64_MAX);
    for (const std::size_t parent : parents_) {
      if (parent == kNone) continue;
      runtime::intersect(row_, level_.bodies.row(parent));
      trial.size_limit = std::min(trial.size_limit, level_.bodies[parent].size_limit);
    }
    const std::size_t size = 1 + body.size() + (space_.is_whole(body) ? 0 : 1);
    if (size > trial.size_limit || !is_useful_(row_, size)) return;
    trial.body = space_.canonical(body);
    trial.is_exact = parents_tell_all(body) && !space_.is_fickle(trial.body);
    if (seen_.insert(trial.body).second) made_.add(std::move(trial), row_);
  }

  const RuleSpace& space_;
  const Level& level_;
  std::size_t parent_;
  Level::IsUseful is_useful_;
  Trials& made_;
  // By the literal that is left out.
  absl::InlinedVector<std::size_t, 8> parents_;
  Bits row_;
  std::vector<Rival> rivals_;
  HashSet<Body, BodyHash, SameBody> seen_;
};

}  // namespace

void Level::start(Trials trials) {
  bodies = std::move(trials);
  places.clear();
  for (std::uint32_t place = 0; place < bodies.size(); ++place) places.try_emplace(bodies[place].body, place);
}

void Level::add_children(const RuleSpace& space, std::size_t parent, IsUseful is_useful, Trials& made) const {
  if (is_useful(bodies.row(parent), length + 2)) Proposer(space, *this, parent, is_useful, made).run();
}

}  // namespace hotpack::learn
