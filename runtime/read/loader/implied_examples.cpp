#include "runtime/read/loader/implied_examples.hpp"

#include <fmt/format.h>

#include "runtime/base/collections/ranges.hpp"

namespace hotpack::runtime {

void ImpliedExamples::add_files(std::span<const ExampleFile> files) { append(unread_, files); }

void ImpliedExamples::add_of_boostsrl(std::span<const Example> examples, const wam::Place& place) {
  if (of_boostsrl_.empty()) place_ = place;
  append(of_boostsrl_, examples);
}

std::vector<Example> ImpliedExamples::choose(std::span<const SourceTerm> settings, const Warn& warn) {
  std::ranges::copy(read_examples(unread_, database_), std::back_inserter(read_));
  unread_.clear();
  if (of_boostsrl_.empty()) return read_;
  choose_target(settings, warn);
  std::vector<Example> chosen = of_boostsrl_;
  keep_target(chosen);
  chosen.insert(chosen.begin(), read_.begin(), read_.end());
  return chosen;
}

void ImpliedExamples::keep_target(std::vector<Example>& examples) const {
  if (!target_.is_none())
    std::erase_if(examples, [&](const Example& example) { return wam::functor_of(example.term) != target_; });
}

void ImpliedExamples::choose_target(std::span<const SourceTerm> settings, const Warn& warn) {
  std::vector<Cell> targets;
  std::vector<std::string_view> names;
  HashSet<Cell> met;
  for (const Example& example : of_boostsrl_) {
    if (!met.insert(wam::functor_of(example.term)).second) continue;
    targets.push_back(wam::functor_of(example.term));
    names.push_back(database_.atom_table().name(targets.back().name()));
  }
  std::optional<std::size_t> asked;
  std::vector<std::size_t> queried;
  for (const auto& [term, place] : settings) {
    if (!term.is("target", 1) && !term.is("queryPred", 1)) continue;
    const auto at = index_of(names, term[0].name());
    if (term.is("queryPred", 1)) {
      if (at < names.size()) queried.push_back(at);
    } else if (at < names.size()) {
      asked = at;
    } else {
      throw InputError(place, fmt::format("there are no examples of {}, only of {}", term[0].text(),
                                          fmt::join(names, ", ")));
    }
  }
  const std::size_t chosen = asked.value_or(queried.empty() ? 0 : queried.front());
  if (std::exchange(target_, targets[chosen]) == targets[chosen]) return;
  if (!asked && queried.size() != 1 && targets.size() > 1) {
    warn(place_.describe(
        fmt::format("warning: these examples are of {}; only those of {} are taken, unless the "
                    "setting target(Name) names another",
                    fmt::join(names, ", "), names[chosen])));
  }
  const auto is_negative = [](const Example& example) { return example.label == Label::Negative; };
  if (std::ranges::all_of(of_boostsrl_, is_negative))
    warn(place_.describe("warning: this file has no examples"));
  const auto is_contrast = [&](const Example& example) {
    return example.label != Label::Positive && wam::functor_of(example.term) == target_;
  };
  const auto names_class = [](const SourceTerm& setting) { return setting.term.is("dependent", 1); };
  if (std::ranges::none_of(of_boostsrl_, is_contrast) && std::ranges::none_of(settings, names_class)) {
    warn(place_.describe(
        "warning: there are no negative examples, and none are made up; to learn, list them in a "
        "file named like this one, with neg for pos"));
  }
}

}  // namespace hotpack::runtime
