// The small algorithms on lists, and on rows of bits, that the standard library lacks or spells at length.
#pragma once

#include <absl/container/inlined_vector.h>

#include <algorithm>
#include <numeric>
#include <ranges>
#include <utility>

#include "runtime/base/bits/bits.hpp"
#include "wam/term/hash_table.hpp"

namespace hotpack {

template <typename Range, typename Value, typename Key = std::identity>
bool contains(const Range& range, const Value& value, Key key = {}) {
  return std::ranges::find(range, value, key) != std::ranges::end(range);
}

// The size of the range if it is not there.
template <typename Range, typename Value, typename Key = std::identity>
std::size_t index_of(const Range& range, const Value& value, Key key = {}) {
  return static_cast<std::size_t>(std::ranges::find(range, value, key) - std::ranges::begin(range));
}

// Appends the value if it is not there.
template <typename List, typename Value>
std::size_t index_adding(List& list, const Value& value) {
  const std::size_t index = index_of(list, value);
  if (index == list.size()) list.push_back(value);
  return index;
}

template <typename List, typename Range>
void append(List& list, const Range& more) {
  list.insert(list.end(), std::ranges::begin(more), std::ranges::end(more));
}

template <typename Range, typename Function>
auto transformed(const Range& range, Function function) {
  std::vector<std::decay_t<std::invoke_result_t<Function, std::ranges::range_reference_t<const Range>>>> made;
  made.reserve(std::ranges::size(range));
  for (const auto& item : range) made.push_back(std::invoke(function, item));
  return made;
}

template <typename Range, typename Test>
auto filtered(const Range& range, Test test) {
  std::vector<std::ranges::range_value_t<Range>> kept;
  std::ranges::copy_if(range, std::back_inserter(kept), test);
  return kept;
}

template <typename Number = std::size_t>
std::vector<Number> indices(std::size_t count, std::size_t first = 0) {
  std::vector<Number> numbers(count);
  std::iota(numbers.begin(), numbers.end(), static_cast<Number>(first));
  return numbers;
}

// Items with equal keys keep their order.
template <typename List, typename Key>
List sorted_by(List list, Key key) {
  std::ranges::stable_sort(list, {}, key);
  return list;
}

template <typename List>
List sorted_distinct(List list) {
  std::ranges::sort(list);
  list.erase(std::ranges::unique(list).begin(), list.end());
  return list;
}

template <typename List>
List first_of(List list, std::size_t most) {
  if (list.size() > most) list.erase(list.begin() + static_cast<std::ptrdiff_t>(most), list.end());
  return list;
}

// The range in runs of at most `most` items.
template <typename Range>
auto chunks(Range& range, std::size_t most) {
  return transformed(indices((range.size() + most - 1) / most), [&](std::size_t chunk) {
    return std::span(range).subspan(chunk * most, std::min(most, range.size() - (chunk * most)));
  });
}

// At most `count` of them, spread evenly.
template <typename List>
List sample_of(const List& list, std::size_t count) {
  if (list.size() <= count) return list;
  return transformed(indices(count), [&](std::size_t taken) { return list[taken * list.size() / count]; });
}

// These two are for ascending lists.
template <typename List>
List united(const List& some, const List& others) {
  List all;
  std::ranges::set_union(some, others, std::back_inserter(all));
  return all;
}

template <typename List>
List without(const List& some, const List& others) {
  List rest;
  std::ranges::set_difference(some, others, std::back_inserter(rest));
  return rest;
}

// The items whose bits are set.
template <typename List>
List selected(const List& list, runtime::BitRow row) {
  List chosen;
  runtime::for_each_bit(row, [&](std::size_t at) { chosen.push_back(list[at]); });
  return chosen;
}

constexpr double ratio(auto part, auto whole) {
  return static_cast<double>(part) / static_cast<double>(whole);
}

}  // namespace hotpack
