// Dates and times as people and programs write them.
#pragma once

#include <optional>
#include <string_view>

namespace hotpack::runtime {

inline constexpr int kSecondsPerDay = 86'400;

// Seconds since 1970 in UTC, which a time without a zone is taken to be in. Only a form such as 3/4/2021
// has two readings. Text that is no date has none, and nor has one whose year lacks its century.
struct DateReadings {
  std::optional<double> day_first = {};
  std::optional<double> month_first = {};
  // It has the form of a date, whether or not there is such a day.
  bool has_form = false;

  // Empty if there are two.
  std::optional<double> only() const {
    return day_first && month_first && day_first != month_first ? std::nullopt
           : day_first                                          ? day_first
                                                                : month_first;
  }
};

DateReadings read_date(std::string_view text);

}  // namespace hotpack::runtime
