#include "runtime/cli/undecided.hpp"

#include <fmt/core.h>

#include "runtime/cli/terminal.hpp"

namespace hotpack::cli {

void UndecidedSummary::add_one(const Undecided& undecided, std::size_t number) {
  // An error's kind is its name, without the culprit.
  Kind& kind = kinds_[std::string(undecided.reason.substr(0, undecided.reason.find('(')))];
  if (kind.count++ == 0)
    kind.first = fmt::format("query {} on example {}: {}", number, undecided.example, undecided.reason);
}

void UndecidedSummary::report() const {
  for (const auto& [name, kind] : kinds_) {
    report_warning(fmt::format("warning: {} undecided {}; the first is {}", kind.count,
                               kind.count == 1 ? "answer" : "answers", kind.first));
  }
}

}  // namespace hotpack::cli
