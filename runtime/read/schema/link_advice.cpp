#include "runtime/read/schema/link_advice.hpp"

#include <fmt/core.h>

#include "runtime/base/values/schema_toml.hpp"

namespace hotpack::runtime {
namespace {

struct AdvisedLink {
  const DraftColumn* from = nullptr;
  const DraftColumn* to = nullptr;
  double score = -1;
};

// It must be one that a schema takes: from a column that links nowhere yet, to a key.
AdvisedLink link_between(const DraftColumn& near, const DraftColumn& far) {
  const bool leads_here = far.role == Schema::Role::Key && !near.is_followed();
  const auto [from, to] = leads_here ? std::pair(&near, &far) : std::pair(&far, &near);
  if (!near.profile.can_identify() || !far.profile.can_identify() ||
      near.profile.is_text() != far.profile.is_text() || from->repeats_labels ||
      (!leads_here && (near.role != Schema::Role::Key || far.link != nullptr)))
    return {};
  return {from, to,
          (from->profile.share_in(to->profile) * (from->role == Schema::Role::Key ? 1 : 2)) +
              to->profile.share_in(from->profile)};
}

}  // namespace

std::string advice_on_linking(Draft& draft, const DraftTable& table) {
  AdvisedLink best;
  for (const DraftTable* const other : draft.reached()) {
    for (const DraftColumn* const near : other->by_name) {
      for (const DraftColumn* const far : table.by_name)
        best = std::ranges::max(best, link_between(*near, *far), {}, &AdvisedLink::score);
    }
  }
  const auto [from, to, score] = best;
  if (from == nullptr)
    return fmt::format("no link leads to it; a schema gives one under {} as links = {{ COLUMN = \"TABLE\" }}",
                       draft.section_of(table));
  const std::string target =
      to->table->is_examples() ? draft.examples_section + '.' + to->source->name : to->table->name();
  return fmt::format(
      "no link leads to it; if {} holds values of {}, add to a schema, under {}: links = {{ {} = {} }}",
      from->full_name(), to->full_name(), draft.section_of(*from->table), toml_key(from->source->name),
      toml_string(target));
}

}  // namespace hotpack::runtime
