#include "runtime/base/values/dates.hpp"

#include <absl/strings/ascii.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <chrono>

namespace hotpack::runtime {
namespace {

constexpr int kMinute = 60;
constexpr int kHour = 60 * kMinute;

class DateScanner {
 public:
  explicit DateScanner(std::string_view text) : rest_(text) {}

  DateReadings read() {
    const Part first = take_part();
    const char mark = rest_.empty() ? '\0' : rest_.front();
    if (first.is_none() || !take_any("-/. ")) return {};
    const Part second = take_part();
    // A month, as in 2021-03.
    if (rest_.empty() && first.digits == 4 && second.digits == 2 && mark == '-' && second.value <= 12)
      return either(first, second, {1, 1}, 0);
    take(",");
    if (second.is_none() || !take({&mark, 1})) return {};
    const Part third = take_part();
    const std::optional<double> time = take_time();
    const bool has_name = first.is_name || second.is_name;
    if (third.digits == 0 || !time || (mark == ' ' && !has_name)) return {};
    if (first.digits == 4) return either(first, second, third, *time);
    if (first.digits > 2 || second.digits > 2) return {};
    if (third.digits != 4) return {.has_form = third.digits == 2 && (has_name || mark == '/')};
    if (first.is_name) return either(third, first, second, *time);
    if (second.is_name || mark == '.') return either(third, second, first, *time);
    return {seconds_of(third, second, first, *time), seconds_of(third, first, second, *time), true};
  }

 private:
  // A number, or the name of a month.
  struct Part {
    int value = 0;
    std::size_t digits = 0;
    bool is_name = false;

    bool is_none() const { return digits == 0 && !is_name; }
  };

  static std::optional<double> seconds_of(Part year, Part month, Part day, double time) {
    using std::chrono::sys_days;
    if (month.digits > 2 || day.digits > 2) return std::nullopt;
    const std::chrono::year_month_day date = std::chrono::year(year.value) / month.value / day.value;
    return date.ok()
               ? std::optional(
                     (kSecondsPerDay * static_cast<double>(sys_days(date).time_since_epoch().count())) + time)
               : std::nullopt;
  }

  static DateReadings either(Part year, Part month, Part day, double time) {
    const std::optional<double> seconds = seconds_of(year, month, day, time);
    return {seconds, seconds, month.digits <= 2 && day.digits <= 2};
  }

  bool take(std::string_view word) {
    if (!std::ranges::equal(rest_.substr(0, word.size()), word, {}, absl::ascii_tolower)) return false;
    rest_.remove_prefix(word.size());
    return true;
  }

  bool take_any(std::string_view marks) {
    return std::ranges::any_of(marks, [&](const char& mark) { return take({&mark, 1}); });
  }

  Part take_digits(std::size_t most) {
    Part part;
    for (; part.digits < most && !rest_.empty() && absl::ascii_isdigit(rest_.front());
         ++part.digits, rest_.remove_prefix(1))
      part.value = (10 * part.value) + (rest_.front() - '0');
    return part;
  }

  Part take_part() {
    constexpr std::array<std::string_view, 12> kMonths{"january",   "february", "march",    "april",
                                                       "may",       "june",     "july",     "august",
                                                       "september", "october",  "november", "december"};
    if (const Part number = take_digits(4); !number.is_none()) return number;
    for (int number = 1; const std::string_view month : kMonths) {
      if (take(month) || take(month.substr(0, 3))) return {number, 0, true};
      ++number;
    }
    return {};
  }

  // All the rest, as seconds into the day in UTC.
  std::optional<double> take_time() {
    if (rest_.empty()) return 0;
    take(",");
    const bool is_apart = take_any("t ");
    int hour = take_digits(2).value;
    const Part minute = is_apart && take(":") ? take_digits(2) : Part();
    double second = 0;
    if (take(":") && rest_.size() >= 2 && absl::ascii_isdigit(rest_.front()))
      rest_ = {std::from_chars(rest_.begin(), rest_.end(), second, std::chars_format::fixed).ptr,
               rest_.end()};
    take(" ");
    if (const bool is_late = take("pm"); is_late || take("am")) hour = (hour % 12) + (is_late ? 12 : 0);
    const int offset = take_zone();
    if (minute.digits != 2 || hour > 24 || minute.value >= 60 || second >= 61 || !rest_.empty())
      return std::nullopt;
    return (hour * kHour) + (minute.value * kMinute) + second - offset;
  }

  int take_zone() {
    take(" ");
    for (const std::string_view name : {"z", "utc", "gmt"}) take(name);
    const int sign = rest_.starts_with('-') ? -1 : 1;
    if (!take_any("+-")) return 0;
    const int hours = take_digits(2).value;
    take(":");
    return sign * ((hours * kHour) + (take_digits(2).value * kMinute));
  }

  std::string_view rest_;
};

}  // namespace

DateReadings read_date(std::string_view text) { return DateScanner(text).read(); }

}  // namespace hotpack::runtime
