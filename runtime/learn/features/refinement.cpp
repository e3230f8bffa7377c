// The features to start with, and those that are near a given one.
#include "runtime/learn/features/feature.hpp"

namespace hotpack::learn {
namespace {

// Those that take a window, from the most telling.
std::vector<Statistic> statistics_of(const Attribute& attribute) {
  if (!attribute.is_measured || attribute.role == Schema::Role::Ignored) return {};
  if (attribute.role == Schema::Role::Quantity)
    return attribute.is_age ? std::vector<Statistic>()
                            : std::vector{Statistic::Mean, Statistic::Sum, Statistic::Max, Statistic::Min};
  return {Statistic::Distinct};
}

// Those that look at the last or the first row.
std::vector<Statistic> ends_of(const RowScope& scope, const Attribute& attribute) {
  if (!attribute.is_measured) return {};
  if (attribute.is_age) return {Statistic::SinceLast, Statistic::SinceFirst};
  return scope.time && attribute.role == Schema::Role::Quantity ? std::vector{Statistic::Latest}
                                                                : std::vector<Statistic>();
}

bool takes_window(const Feature& feature) {
  return feature.statistic >= Statistic::Count && feature.statistic <= Statistic::Min;
}
bool adds_up(const Feature& feature) {
  return feature.statistic >= Statistic::Count && feature.statistic <= Statistic::Sum;
}

Feature with_usual_end(Feature feature, const RowScope& scope) {
  feature.ends_at_last_row = scope.has_pauses && takes_window(feature) && !adds_up(feature) &&
                             feature.width != Feature::kAllTime && !feature.divisor_width;
  return feature;
}

// It would be the same for all rows.
bool is_fixed(const Feature& feature, const RowScope& scope) {
  return feature.has_attribute() && std::ranges::any_of(feature.conditions, [&](std::size_t at) {
           return scope.conditions[at].attribute == feature.attribute &&
                  scope.conditions[at].kind == RowCondition::Kind::Equal;
         });
}

std::vector<Feature> own_features(const RowScope& own) {
  std::vector<Feature> features;
  for (std::size_t at = 0; const Attribute& attribute : own.attributes) {
    if (attribute.role == Schema::Role::Quantity) {
      for (const Statistic statistic :
           attribute.has_several_values ? statistics_of(attribute) : std::vector{Statistic::Value})
        features.push_back({0, statistic, at});
    }
    ++at;
  }
  const auto rank_of = [&](std::size_t condition) { return own.conditions[condition].rank; };
  for (const std::size_t condition : sorted_by(indices(own.conditions.size()), rank_of))
    features.push_back({.scope = 0, .statistic = Statistic::Holds, .conditions = {condition}});
  return features;
}

class Variants {
 public:
  Variants(const Feature& feature, const RowScope& scope) : feature_(feature), scope_(scope) {}

  std::vector<Feature> make() {
    if (takes_window(feature_)) add_windows();
    add_conditions();
    if (adds_up(feature_) || feature_.statistic == Statistic::Mean) add_ratios();
    add_statistics();
    return std::move(made_);
  }

 private:
  void add(const auto& change) {
    Feature variant = feature_;
    change(variant);
    std::ranges::sort(variant.conditions);
    if (!takes_window(variant)) variant.width = Feature::kAllTime;
    if (!adds_up(variant) || variant.conditions.empty()) variant.is_share = false;
    if (variant.divisor_width <= variant.width || variant.statistic > Statistic::Mean)
      variant.divisor_width.reset();
    const bool keeps_end = variant.statistic == feature_.statistic && variant.width != Feature::kAllTime &&
                           !variant.is_share && !variant.divisor_width &&
                           feature_ != with_usual_end(feature_, scope_);
    if (!is_fixed(variant, scope_)) made_.push_back(keeps_end ? variant : with_usual_end(variant, scope_));
  }

  void add_windows() {
    const auto is_near = [&](double width) {
      return width < 2 * feature_.width && 2 * width > feature_.width;
    };
    std::vector<double> widths = united(scope_.first_widths, filtered(scope_.widths, is_near));
    widths.push_back(Feature::kAllTime);
    for (const double width : widths) add([&](Feature& variant) { variant.width = width; });
    if (feature_.width == Feature::kAllTime || feature_.is_share || feature_.divisor_width) return;
    made_.push_back(feature_);
    made_.back().ends_at_last_row = !feature_.ends_at_last_row;
  }

  // One less, or another threshold.
  void add_conditions() {
    for (std::size_t at = 0; at < feature_.conditions.size(); ++at) {
      const RowCondition& own = scope_.conditions[feature_.conditions[at]];
      add([&](Feature& variant) { std::erase(variant.conditions, feature_.conditions[at]); });
      for (std::size_t other = 0; other < scope_.conditions.size() && own.kind >= RowCondition::Kind::Above;
           ++other) {
        if (scope_.conditions[other].attribute == own.attribute && scope_.conditions[other].kind == own.kind)
          add([&](Feature& variant) { variant.conditions[at] = other; });
      }
    }
  }

  void add_ratios() {
    const auto divide = [&](bool is_share, std::optional<double> divisor_width) {
      add([&](Feature& variant) {
        variant.is_share = is_share;
        variant.divisor_width = divisor_width;
      });
    };
    divide(false, std::nullopt);
    divide(true, std::nullopt);
    for (const double width : scope_.first_widths) {
      if (width >= 2 * feature_.width) divide(false, width);
    }
    divide(false, Feature::kAllTime);
  }

  void add_statistics() {
    const auto measure = [&](Statistic statistic, std::size_t attribute) {
      add([&](Feature& variant) {
        variant.statistic = statistic;
        variant.attribute = attribute;
      });
    };
    measure(Statistic::Count, 0);
    for (std::size_t at = 0; at < scope_.attributes.size(); ++at) {
      for (const Statistic statistic : ends_of(scope_, scope_.attributes[at])) measure(statistic, at);
      for (const Statistic statistic : statistics_of(scope_.attributes[at])) measure(statistic, at);
    }
  }

  const Feature& feature_;
  const RowScope& scope_;
  std::vector<Feature> made_;
};

}  // namespace

bool is_plain(const Feature& feature, const RowScope& scope) {
  return scope.join == 0 || (feature.conditions.empty() && feature == with_usual_end(feature, scope) &&
                             (!feature.divisor_width || adds_up(feature)));
}

std::vector<Feature> first_features(std::span<const RowScope> scopes, std::size_t scope) {
  const RowScope& rows = scopes[scope];
  if (rows.join == 0) return own_features(rows);
  std::vector<double> widths{Feature::kAllTime};
  // From the middle outwards, so that those of a wide table are spread over what it can afford.
  const std::size_t middle = rows.first_widths.size() / 2;
  for (const std::size_t at : sorted_by(indices(rows.first_widths.size()), [&](std::size_t one) {
         return std::pair((one + middle) % 2, std::max(one, middle) - std::min(one, middle));
       }))
    widths.push_back(rows.first_widths[at]);
  std::vector<std::pair<std::size_t, Feature>> ranked;
  for (std::size_t window = 0; const double width : widths) {
    ranked.emplace_back(0, Feature{scope, Statistic::Count, 0, width});
    for (std::size_t at = 0; at < rows.attributes.size(); ++at) {
      for (const Statistic statistic : ends_of(rows, rows.attributes[at])) {
        if (window == 0) ranked.emplace_back(1, Feature{scope, statistic, at});
      }
      for (std::size_t rank = window; const Statistic statistic : statistics_of(rows.attributes[at])) {
        if (statistic <= Statistic::Mean || window < 2)
          ranked.emplace_back(++rank, with_usual_end({scope, statistic, at, width}, rows));
      }
    }
    ++window;
  }
  return transformed(sorted_by(ranked, &std::pair<std::size_t, Feature>::first),
                     &std::pair<std::size_t, Feature>::second);
}

std::vector<Feature> variants_of(const Feature& feature, const RowScope& scope) {
  return scope.join == 0 ? std::vector<Feature>() : Variants(feature, scope).make();
}

std::vector<Feature> narrowed(const Feature& feature, const RowScope& scope,
                              std::span<const std::size_t> conditions) {
  constexpr std::size_t kMostConditions = 3;
  std::vector<Feature> features;
  if (scope.join == 0 || feature.conditions.size() == kMostConditions ||
      feature.statistic == Statistic::Latest)
    return features;
  for (const std::size_t condition : conditions) {
    const RowCondition& added = scope.conditions[condition];
    // Only the two ends of a range go together.
    const auto clashes = [&](std::size_t at) {
      const RowCondition& own = scope.conditions[at];
      return own.attribute == added.attribute &&
             (own.kind == added.kind || std::min(own.kind, added.kind) < RowCondition::Kind::Above);
    };
    Feature variant = feature;
    variant.conditions = united(feature.conditions, {condition});
    if (std::ranges::none_of(feature.conditions, clashes) && !is_fixed(variant, scope))
      features.push_back(std::move(variant));
  }
  return features;
}

}  // namespace hotpack::learn
