#include "runtime/learn/search/barren_language.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace hotpack::learn {
namespace {

// Empty if the start has a variable for each input of the mode.
std::string missing_input(const TermTable& terms, const Context& start, const NumberedMode& mode) {
  for (const Slot& slot : mode.variables) {
    const auto fits = [&](TermId type) {
      std::vector<TermId> values(mode.type_variables, TermTable::kUnbound);
      return type == TermTable::kAnonymous || std::ranges::all_of(slot.types, [&](TermId wanted) {
               return terms.match(wanted, type, values);
             });
    };
    if (slot.kind != PlaceMarker::Kind::Old || std::ranges::any_of(start.types(), fits)) continue;
    if (start.types().empty()) return "needs a variable, and model blocks start with none";
    std::vector<std::string> given;
    for (const TermId type : start.types()) given.push_back(terms.term(type).text());
    return fmt::format("needs a variable of type {}, and the target has only {}",
                       terms.term(slot.types.front()).text(), fmt::join(given, " and "));
  }
  return "";
}

}  // namespace

void require_candidates(Refiner& refiner, const ExampleList& examples) {
  const std::vector<NumberedMode>& modes = refiner.language().modes;
  if (modes.empty())
    throw Error(
        "no test can be made: no mode is left, or the data has no facts about the examples to derive one "
        "from");
  if (!refiner.refine(refiner.start(), examples, {}).empty()) return;
  // A mode whose inputs are there came closest.
  for (const NumberedMode& mode : modes) {
    if (!missing_input(refiner.terms(), refiner.start(), mode).empty()) continue;
    const char* const reason = mode.declared->most_uses == 0 ? "may be used 0 times"
                               : mode.generated              ? "gets no constant from its generator"
                               : mode.found ? "finds no constant for #, since it holds for no example"
                                            : "has no constants, or no variables whose types agree";
    throw InputError(mode.declared->place,
                     fmt::format("no test can be made: no mode can come first, and this one {}", reason));
  }
  throw InputError(modes.front().declared->place,
                   fmt::format("no test can be made: no mode can come first, and this one {}; add a mode "
                               "that brings one in, or root(...)",
                               missing_input(refiner.terms(), refiner.start(), modes.front())));
}

std::string advice_on_useless_candidates(KnowledgeBase& knowledge, Refiner& refiner,
                                         const ExampleList& examples) {
  const QueryList queries =
      refiner.queries_for(refiner.start(), refiner.refine(refiner.start(), examples, {}));
  const Coverage coverage =
      knowledge.cover({queries.size(), [&](std::size_t at) { return queries.term(at); }}, examples);
  std::optional<std::size_t> always;
  for (std::size_t at = queries.size(); at-- > 0;) {
    if (coverage.covered_count(at) == examples.size()) always = at;
    if (coverage.covered_count(at) % examples.size() != 0) return "";
  }
  return fmt::format(
      "no first test tells any examples apart: {} holds for {}", queries.term(always.value_or(0)).text(),
      always ? "all; let it go on by lookahead" : "none; check that the facts name the examples' keys there");
}

}  // namespace hotpack::learn
