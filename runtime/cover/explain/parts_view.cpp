#include "runtime/cover/explain/parts_view.hpp"

#include <fmt/format.h>

#include "runtime/cover/reuse/query_splitter.hpp"

namespace hotpack::runtime {
namespace {

std::string text_of_part(PartKey key, const wam::Database& database) {
  wam::Arena arena;
  const cfjit::Query part = QuerySplitter::query_of(key, arena);
  const auto text = [&](Cell term) {
    return database.text(term, {.spacious = true, .priority = wam::Operator::kArgumentPriority});
  };
  std::vector<std::string> goals;
  std::ranges::transform(part.goals, std::back_inserter(goals), text);
  return fmt::format("{} {}", part.head.is_none() ? "?-" : text(part.head) + " :-", fmt::join(goals, ", "));
}

}  // namespace

std::string list_parts(const wam::Database& database, std::span<const cfjit::Query> queries) {
  QuerySplitter splitter(database);
  // Parts are in canonical form, so equal ones have equal texts.
  HashMap<std::string, std::size_t> numbers;
  std::string parts;
  std::string uses;
  for (std::size_t query = 0; query < queries.size(); ++query) {
    std::vector<std::size_t> used;
    for (const QuerySplitter::Part& part : splitter.split(queries[query])) {
      const auto [entry, is_new] = numbers.try_emplace(text_of_part(part.key, database), numbers.size() + 1);
      if (is_new) parts += fmt::format("part {}: {}\n", entry->second, entry->first);
      used.push_back(entry->second);
    }
    uses += used.empty() ? fmt::format("query {} runs whole\n", query + 1)
                         : fmt::format("query {} = part {}\n", query + 1, fmt::join(used, " and part "));
  }
  return parts + uses;
}

}  // namespace hotpack::runtime
