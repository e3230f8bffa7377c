// Says why a language gives no test, or none of any use.
#include "runtime/learn/refine/refiner.hpp"
#include "runtime/learn/refine/slot_filler.hpp"

namespace hotpack::learn {
namespace {

// Empty if the start has a variable for each input of the mode.
std::string missing_input(TermTable& terms, const Bias& bias, const Mode& mode) {
  const TermIds& types = bias.start.types;
  for (const Slot& slot : mode.slots) {
    const auto fits = [&](TermId type) { return SlotFiller(terms, bias, mode, types).fits(slot, type); };
    if (slot.kind != Slot::Kind::Input || std::ranges::any_of(types, fits)) continue;
    if (types.empty()) return "needs a variable, and model blocks start with none";
    return fmt::format("needs a variable of type {}, and the target has only {}",
                       terms.term(slot.type()).text(),
                       fmt::join(transformed(terms.terms(types), &Term::text), " and "));
  }
  return "";
}

}  // namespace

void Refiner::require_steps() const {
  if (bias_.modes.empty())
    throw Error(
        "no test can be made: no mode is left, or the data has no facts about the examples to derive one "
        "from");
  if (!refine(start(), problem_.data.examples, {}).empty()) return;
  const auto refuse = [](const Mode& mode, const std::string& reason) {
    throw InputError(mode.place, "no test can be made: no mode can come first, and this one " + reason);
  };
  const auto missing = [&](const Mode& mode) { return missing_input(problem_.terms, bias_, mode); };
  // A mode whose inputs are there came closest.
  for (const Mode& mode : bias_.modes) {
    if (!missing(mode).empty()) continue;
    if (mode.most_uses == 0) refuse(mode, "may be used 0 times");
    if (mode.generator) refuse(mode, "gets no constant from its generator");
    if (contains(mode.slots, Slot::Kind::Found, &Slot::kind))
      refuse(mode, "finds no constant for #, since it holds for no example");
    refuse(mode, "has no constants, or no variables whose types agree");
  }
  refuse(bias_.modes.front(), missing(bias_.modes.front()) + "; add a mode that brings one in, or root(...)");
}

std::string Refiner::advice_on_useless_steps() const {
  const ExampleList& examples = problem_.data.examples;
  const std::vector<Term> queries =
      transformed(queries_for(start(), refine(start(), examples, {})),
                  [&](const Clause& query) { return query_of(problem_.terms, query); });
  const Coverage coverage = problem_.engine.ask(queries, examples);
  std::optional<std::size_t> always;
  for (std::size_t at = queries.size(); at-- > 0;) {
    if (coverage.covered_count(at) == examples.size()) always = at;
    if (coverage.covered_count(at) % examples.size() != 0) return "";
  }
  return fmt::format(
      "no first test tells any examples apart: {} holds for {}", queries[always.value_or(0)].text(),
      always ? "all; let it go on by lookahead" : "none; check that the facts name the examples' keys there");
}

}  // namespace hotpack::learn
