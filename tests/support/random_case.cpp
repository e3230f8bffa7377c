// A case as text, and made smaller.
#include <fmt/format.h>

#include <span>

#include "tests/support/engines.hpp"
#include "tests/support/random_programs.hpp"

namespace hotpack::tests {
namespace {

using Fails = std::function<bool(const RandomCase&)>;

// Removes ever shorter runs from one of the case's lists. Returns whether any went.
template <typename Item>
bool thin_out(const RandomCase& whole, std::vector<Item>& items, const Fails& fails) {
  const std::size_t before = items.size();
  for (std::ptrdiff_t run = std::ssize(items); run > 0; run /= 2) {
    for (std::ptrdiff_t first = 0; first + run <= std::ssize(items);) {
      const std::vector<Item> kept = items;
      items.erase(items.begin() + first, items.begin() + first + run);
      if (fails(whole)) continue;
      items = kept;
      first += run;
    }
  }
  return items.size() < before;
}

bool drop_last_examples(RandomCase& whole, const Fails& fails) {
  const std::size_t before = whole.examples;
  for (std::size_t run = whole.examples / 2; run > 0; run = std::min(run, whole.examples - 1)) {
    whole.examples -= run;
    if (fails(whole)) continue;
    whole.examples += run;
    run /= 2;
  }
  return whole.examples < before;
}

}  // namespace

std::string RandomCase::Query::conjunction(std::size_t first, std::size_t last) const {
  const auto chosen = std::span(goals).subspan(first, std::min(last, goals.size()) - first);
  return chosen.empty() ? "true" : fmt::format("{}", fmt::join(chosen, ", "));
}

std::string RandomCase::program_text() const {
  std::vector<std::string> blocks(examples + 1);
  for (const auto& [text, model] : clauses) {
    if (model <= examples) blocks[model] += text + ".\n";
  }
  std::string text = unknown == "error" ? "" : ":- set_prolog_flag(unknown, " + unknown + ").\n";
  for (const std::string& directive : directives) text += ":- " + directive + ".\n";
  text += blocks[0];
  for (std::size_t model = 1; in_models && model <= examples; ++model)
    text += fmt::format("begin(model({0})). key({0}).\n{1}end(model({0})).\n", model, blocks[model]);
  return text;
}

std::string RandomCase::example_text() const {
  if (!terms.empty()) return fmt::format("{}.", fmt::join(std::span(terms).first(examples), ". "));
  return in_models ? "" : numbered_examples(examples);
}

std::string RandomCase::query_text(const Query& query, std::size_t goals) const {
  return (in_models ? "?- key" + query.head.substr(1) + ", " : query.head + " :- ") +
         query.conjunction(0, goals);
}

std::string RandomCase::query_text() const {
  std::string text;
  for (const Query& query : queries) text += query_text(query) + ".\n";
  return text;
}

RandomCase shrink(RandomCase failing, const Fails& fails) {
  for (bool smaller = true; smaller;) {
    smaller = thin_out(failing, failing.queries, fails);
    smaller |= drop_last_examples(failing, fails);
    smaller |= thin_out(failing, failing.clauses, fails);
    for (RandomCase::Query& query : failing.queries) smaller |= thin_out(failing, query.goals, fails);
  }
  return failing;
}

}  // namespace hotpack::tests
