// Tells the columns that may hold times in a spelling that is not read, such as 20240131 or 2024-W05.
#pragma once

#include "runtime/read/schema/draft.hpp"

namespace hotpack::runtime {

enum class HiddenTimes : std::uint8_t { None, Possible, Likely };

// `dates` has real ones, to tell the years by. Times that are all before those could leak nothing.
HiddenTimes hidden_times_in(const DraftColumn& column, const Profile& dates);
// Such as 17:30, with no date.
bool holds_times_of_day(const DraftColumn& column);
bool has_whole_days(const Column& dates);

}  // namespace hotpack::runtime
