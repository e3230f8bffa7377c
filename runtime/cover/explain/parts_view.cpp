#include "runtime/cover/explain/parts_view.hpp"

#include <fmt/format.h>

#include "runtime/base/collections/ranges.hpp"
#include "runtime/cover/parts/query_splitter.hpp"

namespace hotpack::runtime {

std::string text_of_goal(Cell goal, const wam::Database& database) {
  return database.text(goal, {.spacious = true, .priority = wam::Operator::kArgumentPriority});
}

std::string text_of_query(const cfjit::Query& query, const wam::Database& database) {
  const auto text = [&](Cell term) { return text_of_goal(term, database); };
  std::vector<std::string> goals;
  std::ranges::transform(query.goals, std::back_inserter(goals), text);
  if (goals.empty()) goals.emplace_back("true");
  return fmt::format("{} {}", query.head.is_none() ? "?-" : text(query.head) + " :-", fmt::join(goals, ", "));
}

Parts split_into_parts(const wam::Database& database, std::span<const cfjit::Query> queries, bool splits) {
  QuerySplitter splitter(database);
  Parts parts;
  std::vector<cfjit::Query> whole;
  // Parts are in canonical form, so equal ones have equal texts.
  HashMap<std::string, std::size_t> places;
  for (const cfjit::Query& query : queries) {
    std::vector<std::size_t>& used = parts.uses.emplace_back();
    for (const QuerySplitter::Part& found :
         splits ? splitter.split(query) : std::span<const QuerySplitter::Part>()) {
      const PartKey key = parts.arena.copy(std::vector(found.key.begin(), found.key.end()));
      const cfjit::Query part = QuerySplitter::query_of(key, parts.arena);
      const auto [entry, is_new] = places.try_emplace(text_of_query(part, database), places.size());
      if (is_new) parts.queries.push_back(part);
      used.push_back(entry->second);
    }
    if (used.empty()) whole.push_back(query);
  }
  parts.count = parts.queries.size();
  append(parts.queries, whole);
  return parts;
}

std::string list_parts(const wam::Database& database, std::span<const cfjit::Query> queries) {
  const Parts parts = split_into_parts(database, queries, true);
  std::string text;
  for (std::size_t part = 0; part < parts.count; ++part)
    text += fmt::format("part {}: {}\n", part + 1, text_of_query(parts.queries[part], database));
  for (std::size_t query = 0; query < queries.size(); ++query) {
    text += fmt::format("query {}{}", query + 1, parts.uses[query].empty() ? " runs whole" : "");
    const char* separator = " =";
    for (const std::size_t part : parts.uses[query])
      text += fmt::format("{} part {}", std::exchange(separator, " and"), part + 1);
    text += '\n';
  }
  return text;
}

}  // namespace hotpack::runtime
