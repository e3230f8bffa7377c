#include "runtime/learn/models/effects_display.hpp"

#include "runtime/learn/models/drawing.hpp"

namespace hotpack::learn {
namespace {

// The effects of one test on one output.
class Curve {
 public:
  Curve(const Ensemble& ensemble, const Ensemble::Test& of) : test(of), classes_(ensemble.target().classes) {
    // Of two classes it is pos, or else the second. Of more, it is the one that changes most with the value.
    const auto change_of = [&](std::size_t place) {
      const auto [least, most] = std::ranges::minmax(transformed(
          std::span(of.effects).subspan(first()), [&](const auto& one) { return one.prediction[place]; }));
      return most - least;
    };
    output = classes_.size() == 2 ? (classes_[0].is("pos", 0) ? 0 : 1)
                                  : std::ranges::max(indices(ensemble.outputs()), {}, change_of);
  }

  std::size_t size() const { return test.effects.size(); }
  double at(std::size_t point) const { return test.effects[point].prediction[output]; }
  // A number that is missing is no point of the line.
  bool is_apart(std::size_t point) const { return test.value && !test.effects[point].value; }
  // The point that the last is compared with.
  std::size_t first() const { return is_apart(0) && size() > 2 ? 1 : 0; }

  std::string value_text(std::size_t point) const {
    constexpr double kThousands = 1e3;
    constexpr double kMillions = 1e6;
    const std::optional<double> value = test.effects[point].value;
    if (!test.value) return value ? "yes" : "no";
    if (!value) return "missing";
    const bool is_long = std::abs(*value) >= kThousands - 1 && std::abs(*value) < kMillions;
    return is_long ? fmt::format("{:.0f}", *value) : fmt::format("{:.3g}", *value);
  }
  std::string prediction_text(std::size_t point) const {
    return classes_.empty() ? fmt::format("{:.4g}", at(point)) : fmt::format("{:.0f}%", 100 * at(point));
  }
  std::string class_text() const { return classes_.empty() ? "" : ' ' + classes_[output].text(); }

  const Ensemble::Test& test;
  std::size_t output = 0;

 private:
  std::span<const Term> classes_;
};

std::vector<Curve> curves_of(const Ensemble& ensemble, std::size_t most) {
  std::vector<Curve> curves;
  for (const std::size_t place : ensemble.most_important(most)) {
    if (!ensemble.tests()[place].effects.empty()) curves.emplace_back(ensemble, ensemble.tests()[place]);
  }
  return curves;
}

constexpr std::size_t kChartMargin = 16;
constexpr std::size_t kPointsApart = 68;
constexpr std::size_t kCurveHeight = 56;
constexpr std::size_t kLineHeight = 18;

// Its points are equal shares of the examples apart. `share_of` gives a prediction's height, from 0 to 1.
std::string curve_drawing(const Curve& curve, std::size_t top,
                          const std::function<double(double)>& share_of) {
  const std::size_t bottom = top + (2 * kLineHeight) + kCurveHeight;
  std::string line;
  std::string marks;
  for (std::size_t point = 0; point < curve.size(); ++point) {
    const std::size_t x = kChartMargin + (kPointsApart / 2) + (point * kPointsApart);
    const std::size_t y = bottom - kLineHeight / 3 - std::lround(share_of(curve.at(point)) * kCurveHeight);
    if (!curve.is_apart(point)) line += fmt::format("{},{} ", x, y);
    marks += fmt::format(
        R"(<circle cx="{0}" cy="{1}" r="3.5" fill="{2}" stroke="#2b6cb0"/><text x="{0}" y="{3}" fill="#2b6cb0">{4}</text>)"
        R"(<text x="{0}" y="{5}" fill="#555555">{6}</text>)",
        x, y, curve.is_apart(point) ? kWhite : "#2b6cb0", y - (kLineHeight / 2), curve.prediction_text(point),
        bottom + kLineHeight - 4, curve.value_text(point));
  }
  return fmt::format(
      R"(<path d="M{} {}h{}" stroke="#bbbbbb"/><polyline points="{}" fill="none" stroke="#2b6cb0" stroke-width="2"/>)"
      R"(<g font-size="11" text-anchor="middle">{}</g>)"
      "\n",
      kChartMargin, bottom, curve.size() * kPointsApart, line, marks);
}

}  // namespace

bool has_effects(const Ensemble& ensemble) { return !curves_of(ensemble, 1).empty(); }

std::string effects_table(const Ensemble& ensemble) {
  std::vector<std::array<std::string, 4>> rows{{"importance", "its value", "the prediction", "feature"}};
  for (const Curve& curve : curves_of(ensemble, kTestsShown)) {
    const std::size_t first = curve.first();
    const std::size_t last = curve.size() - 1;
    rows.push_back({fmt::format("{:.1f}%", 100 * curve.test.importance),
                    fmt::format("{} to {}", curve.value_text(first), curve.value_text(last)),
                    fmt::format("{} to {}{}", curve.prediction_text(first), curve.prediction_text(last),
                                curve.class_text()),
                    name_of(curve.test)});
  }
  const auto width_of = [&](std::size_t column) {
    return std::ranges::max(transformed(rows, [&](const auto& row) { return row[column].size(); }));
  };
  std::string table;
  for (const auto& [importance, values, predictions, name] : rows)
    table += fmt::format("  {:>10}  {:<{}}  {:<{}}  {}\n", importance, values, width_of(1), predictions,
                         width_of(2), name);
  return table;
}

std::string effects_chart(const Ensemble& ensemble, std::string_view title) {
  constexpr std::size_t kCurvesShown = 8;
  const std::vector<Curve> curves = curves_of(ensemble, kCurvesShown);
  double least = std::numeric_limits<double>::max();
  double most = -least;
  for (const Curve& curve : curves) {
    for (std::size_t point = 0; point < curve.size(); ++point) {
      least = std::min(least, curve.at(point));
      most = std::max(most, curve.at(point));
    }
  }
  const auto share_of = [&](double value) {
    return most > least ? ((value / 2) - (least / 2)) / ((most / 2) - (least / 2)) : 0;
  };
  std::size_t width = title.size() * kCharacterWidth;
  std::size_t top = kChartMargin + (kLineHeight / 2);
  std::string drawn = fmt::format("<text x=\"{}\" y=\"{}\" font-weight=\"bold\">{}</text>\n", kChartMargin,
                                  top, runtime::escape_for_xml(title));
  top += 2 * kLineHeight;
  for (const Curve& curve : curves) {
    const std::string name = name_of(curve.test);
    const std::string note = fmt::format("importance {:.1f}%{}", 100 * curve.test.importance,
                                         ensemble.is_regression() ? "" : "; chance of" + curve.class_text());
    drawn += fmt::format(R"(<text x="{}" y="{}">{} <tspan fill="#555555">({})</tspan></text>)", kChartMargin,
                         top, runtime::escape_for_xml(name), runtime::escape_for_xml(note));
    drawn += curve_drawing(curve, top, share_of);
    width = std::max({width, (name.size() + note.size() + 3) * kCharacterWidth, curve.size() * kPointsApart});
    top += kCurveHeight + (9 * kLineHeight / 2);
  }
  return svg_picture(width + (2 * kChartMargin), top - kLineHeight, "start", drawn);
}

}  // namespace hotpack::learn
