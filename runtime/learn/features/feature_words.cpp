// A feature in plain words.
#include "runtime/base/values/dates.hpp"
#include "runtime/learn/features/feature.hpp"

namespace hotpack::learn {
namespace {

// As in "28 days", or "hour".
std::string width_text(double width, bool are_seconds) {
  constexpr double kDay = runtime::kSecondsPerDay;
  constexpr std::array<std::pair<double, const char*>, 5> kUnits{
      {{365 * kDay, "year"}, {kDay, "day"}, {3600, "hour"}, {60, "minute"}, {1, "second"}}};
  for (const auto& [seconds, unit] : kUnits) {
    if (!are_seconds || std::fmod(width, seconds) != 0) continue;
    return width == seconds ? unit : fmt::format("{} {}s", width / seconds, unit);
  }
  return fmt::format("{}", width);
}

std::string condition_text(const RowScope& scope, const RowCondition& condition) {
  const Attribute& attribute = scope.attributes[condition.attribute];
  const Term& constant = condition.constant;
  const std::string value =
      constant.kind() == Term::Kind::Atom ? plain_text(constant.name()) : constant.text();
  switch (condition.kind) {
    case RowCondition::Kind::Holds: return attribute.name + (attribute.rule ? " holds" : " has a row");
    case RowCondition::Kind::Equal: return attribute.name + " is " + (constant.is("", 0) ? "missing" : value);
    case RowCondition::Kind::Above: return attribute.name + " > " + value;
    case RowCondition::Kind::AtMost: break;
  }
  return attribute.name + " <= " + value;
}

std::string statistic_text(const RowScope& scope, const Feature& feature, bool are_seconds) {
  // In the order of Statistic.
  constexpr std::array kWords{"",
                              "",
                              "number of ",
                              "number of different ",
                              "sum of ",
                              "mean of ",
                              "maximum of ",
                              "minimum of ",
                              "latest ",
                              " since the last ",
                              " since the first "};
  const std::string words = kWords[static_cast<std::size_t>(feature.statistic)];
  if (!feature.has_attribute()) return words + scope.name;
  const Attribute& attribute = scope.attributes[feature.attribute];
  const std::string unit = are_seconds ? "days" : "time";
  if (feature.statistic == Statistic::Value && attribute.is_age) return unit + " since " + attribute.name;
  const bool is_age = feature.statistic >= Statistic::SinceLast;
  if (is_age && scope.time == feature.attribute) return unit + words + "of " + scope.name;
  // A column of another table does not say whose rows are measured.
  const bool is_own = scope.join == 0 || (attribute.origins.front().join == scope.join && !attribute.rule);
  return (is_age ? unit : "") + words + attribute.name + (is_own ? "" : " in " + scope.name);
}

}  // namespace

std::string description_of(const JoinTree& tree, const RowScope& scope, const Feature& feature) {
  const bool are_seconds = has_dates(tree);
  const auto condition_at = [&](std::size_t at) { return condition_text(scope, scope.conditions[at]); };
  std::string conditions = fmt::to_string(fmt::join(transformed(feature.conditions, condition_at), " and "));
  if (feature.statistic == Statistic::Holds) return conditions;
  const auto window_text = [&](double width) {
    return width == Feature::kAllTime ? "all time" : "last " + width_text(width, are_seconds);
  };
  std::string text = statistic_text(scope, feature, are_seconds) + scope.way;
  if (feature.width != Feature::kAllTime) text += ", " + window_text(feature.width);
  if (feature.divisor_width) text += " over " + window_text(*feature.divisor_width);
  if (feature.ends_at_last_row) text += " up to the latest";
  if (!conditions.empty()) text += (feature.is_share ? ", share where " : ", where ") + conditions;
  return text;
}

}  // namespace hotpack::learn
