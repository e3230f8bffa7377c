#include "runtime/read/schema/hidden_times.hpp"

#include <absl/strings/ascii.h>

#include <cmath>

#include "runtime/base/values/dates.hpp"
#include "runtime/read/tables/names.hpp"
#include "runtime/read/tables/spellings.hpp"

namespace hotpack::runtime {
namespace {

constexpr double kYear = 365.25 * kSecondsPerDay;
constexpr double kYearsBefore = 30;
constexpr double kYearsAfter = 10;

double year_at(double seconds) { return std::floor(1970 + (seconds / kYear)); }

template <typename Holds>
std::size_t rows_where(const Column& column, Holds holds) {
  std::size_t rows = 0;
  for (std::size_t at = 0; const std::uint32_t count : column.counts())
    rows += holds(column.values[at++].text()) ? count : 0;
  return rows;
}

// Text with a year and other digits, or three pairs of digits as in 31.01.24.
bool is_like_a_date(std::string_view text, const Profile& dates) {
  constexpr std::size_t kLongest = 40;
  if (text.size() == 8 && text[2] == text[5] && (text[2] == '.' || text[2] == '-'))
    return std::ranges::count_if(text, absl::ascii_isdigit) == 6;
  if (text.size() > kLongest || std::ranges::count_if(text, absl::ascii_isdigit) <= 4) return false;
  for (std::size_t at = 0; at + 4 <= text.size(); ++at) {
    if ((at > 0 && absl::ascii_isdigit(text[at - 1])) || !is_digits(text.substr(at, 4))) continue;
    const double year = std::stod(std::string(text.substr(at, 4)));
    if (year >= year_at(dates.least) - kYearsBefore && year <= year_at(dates.most) + kYearsAfter) return true;
  }
  return false;
}

// Whether numbers lie among the dates, if they count from `zero` in units of so many seconds.
bool lie_among(const Profile& numbers, double zero, double unit, const Profile& dates) {
  const double most = (numbers.most - zero) * unit;
  return (numbers.least - zero) * unit > std::max(dates.least - (kYearsBefore * kYear), kYear) &&
         most > dates.least - kYear && most < dates.most + (kYearsAfter * kYear);
}

// 202401, or 20240131.
bool has_months(const Column& column, int days) {
  return std::ranges::all_of(column.values, [&](const Value& value) {
    const std::int64_t month = whole_number_in(value).value_or(days) / days % 100;
    return month >= 1 && month <= 12;
  });
}

}  // namespace

HiddenTimes hidden_times_in(const DraftColumn& column, const Profile& dates) {
  constexpr double kSerialOf1970 = 25'569;
  const Profile& profile = column.profile;
  if (column.role || profile.has_dates() || profile.filled() == 0) return HiddenTimes::None;
  if (profile.words + profile.digit_words > profile.numbers()) {
    const std::size_t like_dates =
        rows_where(*column.source, [&](std::string_view text) { return is_like_a_date(text, dates); });
    return 2 * like_dates > profile.filled() ? HiddenTimes::Likely : HiddenTimes::None;
  }
  if (column.has_identifier_name()) return HiddenTimes::None;
  const bool is_named = is_name_of_times(column.source->name);
  const bool is_spelled_out =
      (lie_among(profile, 19'700'000, kYear / 10'000, dates) && has_months(*column.source, 100)) ||
      (lie_among(profile, 197'000, kYear / 100, dates) && has_months(*column.source, 1));
  const bool counts_from_1970 = std::ranges::any_of(
      std::array{1.0, 1e-3, 1e-6, 1e-9}, [&](double unit) { return lie_among(profile, 0, unit, dates); });
  const bool has_later_years = lie_among(profile, 1970, kYear, dates) && profile.most >= year_at(dates.least);
  if (is_spelled_out || counts_from_1970 || (is_named && has_later_years)) return HiddenTimes::Likely;
  // A spreadsheet's days look like prices and postcodes.
  return !lie_among(profile, kSerialOf1970, kSecondsPerDay, dates) ? HiddenTimes::None
         : is_named                                                ? HiddenTimes::Likely
                                                                   : HiddenTimes::Possible;
}

bool holds_times_of_day(const DraftColumn& column) {
  const auto is_clock = [](std::string_view text) {
    const std::size_t colon = text.find(':');
    return colon <= 2 && is_digits(text.substr(0, colon)) && is_digits(text.substr(colon + 1, 2));
  };
  return !column.role && column.profile.words > 0 &&
         rows_where(*column.source, is_clock) == column.profile.filled();
}

bool has_whole_days(const Column& dates) {
  return std::ranges::all_of(dates.values, [](const Value& value) {
    return !value.is_number() || std::fmod(value.number(), kSecondsPerDay) == 0;
  });
}

}  // namespace hotpack::runtime
