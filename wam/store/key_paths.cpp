#include "wam/store/key_paths.hpp"

namespace hotpack::wam {
namespace {

bool is_variable(Cell term) { return term.is_ref() || term.is_slot(); }

// Long strings often start alike, as paths and addresses do, so the end counts too.
Word box_key(Cell box) {
  constexpr std::size_t kMostWords = 16;
  const std::span<const Cell> words = box_cells(box);
  Word key = 0;
  for (const Cell word : words.first(std::min(words.size(), kMostWords))) key = mix(key, word.bits());
  if (words.size() <= kMostWords) return key;
  for (const Cell word : words.last(kMostWords)) key = mix(key, word.bits());
  return key;
}

Word outermost_key(Cell term) {
  if (term.is_box()) return box_key(term);
  return (term.is_compound() ? functor_of(term) : term).bits();
}

// Looks at only so many cells, so it ends on a cyclic term too. Empty if one of them is a variable.
std::optional<Word> whole_key(Cell term) {
  constexpr std::size_t kMostCells = 256;
  std::array<Cell, kMostCells> queue;
  queue[0] = term;
  Word key = 0;
  for (std::size_t next = 0, end = 1; next < end; ++next) {
    term = deref(queue[next]);
    if (is_variable(term)) return std::nullopt;
    key = mix(key, outermost_key(term));
    for (const Cell argument : term.arguments().first(std::min(term.arguments().size(), kMostCells - end)))
      queue[end++] = argument;
  }
  return key;
}

class PathFinder {
 public:
  explicit PathFinder(bool with_parts) : with_parts_(with_parts) {}

  KeyPaths run(std::span<const Cell> arguments) {
    for (std::size_t position = 0; position < arguments.size(); ++position) {
      parts_left_ = kPartsOfAnArgument;
      add(deref(arguments[position]), {.positions = {static_cast<std::uint16_t>(position)}});
    }
    return std::move(paths_);
  }

 private:
  static constexpr int kPartsOfAnArgument = 16;

  void add(Cell term, KeyPath path) {
    if (is_variable(term)) return;
    const bool is_ground = !term.is_compound() || whole_key(term);
    if (with_parts_ || !is_ground) paths_.push_back(path);
    if (is_ground && (term.is_compound() || !with_parts_)) paths_.emplace_back(path).is_whole = true;
    if ((is_ground && !with_parts_) || path.depth == KeyPath::kMaxDepth) return;
    std::uint16_t& position = path.positions[path.depth++];
    for (; position < term.arguments().size() && parts_left_-- > 0; ++position)
      add(deref(term.argument(position)), path);
  }

  bool with_parts_;
  int parts_left_ = 0;
  KeyPaths paths_;
};

using Heads = std::vector<std::span<const Cell>>;

// In pairs of neighbours, since clauses with the same key often stand together.
Heads sample_of(std::span<const std::span<const Cell>> heads) {
  constexpr std::size_t kPairs = 512;
  if (heads.size() <= 2 * kPairs) return {heads.begin(), heads.end()};
  const std::size_t stride = heads.size() / kPairs;
  Heads sample;
  for (std::size_t pair = 0; pair < kPairs; ++pair) {
    const std::size_t first = (pair * stride) + ((mix(0, pair) >> 32) % (stride - 1));
    sample.insert(sample.end(), {heads[first], heads[first + 1]});
  }
  return sample;
}

// How many of `count` clauses a call is left with, if the sample is like the rest.
double expected_matches(const KeyPaths& paths, const Heads& sample, std::size_t count) {
  HashMap<Word, std::size_t> by_key;
  std::size_t matches = 0;
  for (const std::span<const Cell> head : sample) {
    const std::optional<Word> key = key_at(head, paths);
    matches += key ? 2 * by_key[*key]++ : sample.size();
  }
  return 1 + (static_cast<double>(count) * static_cast<double>(matches) /
              static_cast<double>(sample.size() * sample.size()));
}

}  // namespace

KeyPaths bound_paths(std::span<const Cell> arguments, bool with_parts_of_ground_terms) {
  return PathFinder(with_parts_of_ground_terms).run(arguments);
}

std::optional<Word> key_at(std::span<const Cell> arguments, std::span<const KeyPath> paths) {
  Word key = 0;
  for (const KeyPath& path : paths) {
    if (path.positions[0] >= arguments.size()) return std::nullopt;
    Cell term = deref(arguments[path.positions[0]]);
    // A term that has no such part ends the path early, with its own functor.
    for (std::size_t level = 1; level < path.depth && path.positions[level] < term.arguments().size();
         ++level) {
      key = mix(key, outermost_key(term));
      term = deref(term.argument(path.positions[level]));
    }
    if (is_variable(term)) return std::nullopt;
    const std::optional<Word> last =
        path.is_whole && term.is_compound() ? whole_key(term) : outermost_key(term);
    if (!last) return std::nullopt;
    key = mix(key, *last);
  }
  return key;
}

KeyPaths choose_paths(const KeyPaths& candidates, std::span<const std::span<const Cell>> heads) {
  constexpr double kWorthAPath = 0.8;
  constexpr double kFewEnough = 1.5;
  constexpr std::size_t kMaxPaths = 24;
  const Heads sample = sample_of(heads);
  KeyPaths chosen;
  for (auto matches = static_cast<double>(heads.size()); matches > kFewEnough && chosen.size() < kMaxPaths;) {
    const KeyPath* best = nullptr;
    matches *= kWorthAPath;
    for (const KeyPath& candidate : candidates) {
      chosen.push_back(candidate);
      if (const double left = expected_matches(chosen, sample, heads.size()); left < matches) {
        best = &candidate;
        matches = left;
      }
      chosen.pop_back();
    }
    if (best == nullptr) break;
    chosen.push_back(*best);
  }
  return chosen;
}

}  // namespace hotpack::wam
