#include "runtime/cover/graphs/end_counter.hpp"

#include "runtime/base/collections/ranges.hpp"

namespace hotpack::runtime::graphs {

void EndCounter::set_body(Body body) {
  direct_ = body.steps(Side::XY);
  first_ = body.steps(Side::XZ);
  middle_ = body.steps(Side::ZW);
  last_ = body.steps(middle_.empty() ? Side::ZY : Side::WY);
  from_end_ = last_;
  for (Step& step : from_end_) step = reversed(step);
  Steps from_start = direct_;
  append(from_start, first_);
  first_step_ = std::ranges::min(from_start, {}, [&](Step step) { return graph_.starts(step).size(); });
}

void EndCounter::add_fans(Node node, const Steps& steps, Fans& fans) const {
  for (const Step step : steps) fans.push_back(graph_.fan(node, step));
}

template <typename Visit>
bool EndCounter::any_common(const Fans& fans, Visit visit) const {
  const Fan least = std::ranges::min(fans, {}, [&](Fan fan) { return graph_.ends(fan).size(); });
  return std::ranges::any_of(graph_.ends(least), [&](Node end) {
    return std::ranges::all_of(fans, [&](Fan fan) { return fan == least || graph_.reaches(fan, end); }) &&
           visit(end);
  });
}

std::size_t EndCounter::count(Node start) {
  if (!direct_.empty()) return count_linked(start);
  if (last_.size() == 1) return count_union(middles(start), last_.front());
  std::size_t count = 0;
  const Nodes nodes = middles(start);
  marks_.clear();
  for (const Node middle : nodes) {
    Fans fans;
    add_fans(middle, last_, fans);
    any_common(fans, [&](Node end) {
      count += marks_.add(end) ? 1 : 0;
      return false;
    });
  }
  return count;
}

std::uint64_t EndCounter::count_pairs() {
  std::uint64_t pairs = 0;
  for (const Node start : graph_.starts(first_step_)) pairs += count(start);
  return pairs;
}

// The ends are then the start's neighbours, and any Z must only exist.
std::size_t EndCounter::count_linked(Node start) {
  const auto is_any = [](Node /*middle*/) { return true; };
  Fans direct;
  add_fans(start, direct_, direct);
  Fans first;
  add_fans(start, first_, first);
  if (last_.empty() && !first.empty() && !any_common(first, is_any)) return 0;
  if (last_.empty() && direct.size() == 1) return graph_.ends(direct.front()).size();
  std::size_t count = 0;
  any_common(direct, [&](Node end) {
    Fans both = first;
    add_fans(end, from_end_, both);
    count += last_.empty() || any_common(both, is_any) ? 1 : 0;
    return false;
  });
  return count;
}

// The distinct nodes from which the last step is taken.
Nodes EndCounter::middles(Node start) {
  if (first_.size() == 1 && middle_.empty()) return graph_.ends(start, first_.front());
  middles_.clear();
  if (middle_.empty()) {
    Fans fans;
    add_fans(start, first_, fans);
    any_common(fans, [&](Node middle) {
      middles_.push_back(middle);
      return false;
    });
    return middles_;
  }
  marks_.clear();
  for (const Node first : graph_.ends(start, first_.front())) {
    for (const Node second : graph_.ends(first, middle_.front())) {
      if (marks_.add(second)) middles_.push_back(second);
    }
  }
  return middles_;
}

// The largest fan is often most of the union. If it has a bitmap, its ends are not visited.
std::size_t EndCounter::count_union(Nodes nodes, Step step) {
  if (nodes.size() == 1) return graph_.ends(nodes.front(), step).size();
  fans_.clear();
  Fan largest = kNoFan;
  std::size_t most = 0;
  std::size_t total = 0;
  for (const Node node : nodes) {
    const Fan fan = graph_.fan(node, step);
    if (fan == kNoFan) continue;
    fans_.push_back(fan);
    const std::size_t size = graph_.ends(fan).size();
    total += size;
    largest = size > most ? fan : largest;
    most = std::max(size, most);
  }
  if (total == most) return total;
  if (total - most >= row_.size()) return count_in_row();
  const BitRow known = graph_.bitmap(largest);
  std::size_t count = known.empty() ? 0 : most;
  marks_.clear();
  for (const Fan fan : fans_) {
    if (fan == largest && !known.empty()) continue;
    for (const Node end : graph_.ends(fan))
      count += (known.empty() || !has_bit(known, end)) && marks_.add(end) ? 1 : 0;
  }
  return count;
}

std::size_t EndCounter::count_in_row() {
  std::ranges::fill(row_, 0);
  for (const Fan fan : fans_) {
    if (const BitRow bitmap = graph_.bitmap(fan); !bitmap.empty()) {
      unite(row_, bitmap);
    } else {
      for (const Node end : graph_.ends(fan)) set_bit(row_, end);
    }
  }
  return count_bits(row_);
}

}  // namespace hotpack::runtime::graphs
