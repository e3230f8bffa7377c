#include "wam/store/content_index.hpp"

namespace hotpack::wam {

ContentIndex::ContentIndex(std::span<const Cell> cells, std::size_t arity, std::size_t width, KeyPaths paths)
    : paths_(std::move(paths)), arity_(arity), width_(width), rows_(cells.size()) {
  std::vector<Key> keys;
  keys.reserve(cells.size() / width);
  for (std::size_t at = 0; at < cells.size(); at += width)
    ++ranges_[keys.emplace_back(key_of(&cells[at]))].end;
  std::uint32_t start = 0;
  for (auto& [key, range] : ranges_) start += std::exchange(range, {start, start}).end;
  for (std::size_t number = 0; number < keys.size(); ++number)
    std::copy_n(&cells[number * width], width, &rows_[ranges_.find(keys[number])->second.end++ * width]);
}

Rows ContentIndex::rows_for(const Cell* arguments) const {
  const auto found = ranges_.find(key_of(arguments));
  const auto [begin, end] = found != ranges_.end() ? found->second : RowRange{};
  return {rows_.data() + (begin * width_), rows_.data() + (end * width_)};
}

ContentIndex::Key ContentIndex::key_of(const Cell* row) const {
  return {key_at({row, arity_}, paths_).value_or(0), width_ > arity_ ? row[arity_] : Cell()};
}

}  // namespace hotpack::wam
