// A feature of an example: some of its rows, chosen by a window and by conditions, and what is measured of
// them.
#pragma once

#include "runtime/learn/bias/derived/join_tree.hpp"

namespace hotpack::learn {

// Something that is known of a row: one of its columns, a column of what it links to, or what a rule says.
struct Attribute {
  struct Origin {
    std::size_t join;
    // Without one, the goals of the join are enough.
    std::optional<std::size_t> column = {};
  };

  // As in "products.department".
  std::string name;
  // Ignored if it has no value, and only holds or not.
  Schema::Role role;
  std::vector<Origin> origins;
  Term variable = Term::variable();
  // The call that gives the variable, from the columns of the origins.
  std::optional<Term> rule = {};
  // A date counts by its age at the moment, which means the same for examples of any time.
  bool is_age = false;
  bool may_be_missing = false;
  // Not so for the rows on the way, which have features of their own.
  bool is_measured = true;
  bool has_several_values = false;
};

struct RowCondition {
  enum class Kind : std::uint8_t { Holds, Equal, Above, AtMost };

  std::size_t attribute;
  Kind kind;
  Term constant = {};
  // Those of rank 0 are tried first. A threshold without one is only tried in place of another.
  std::optional<std::size_t> rank = 0;
};

// The rows that one join gives an example. The first scope is the example itself, with its only rows.
struct RowScope {
  std::size_t join;
  // As in "transactions", and ", via orders".
  std::string name = {};
  std::string way = {};
  std::vector<Attribute> attributes = {};
  std::vector<RowCondition> conditions = {};
  // The attribute that is the time of its rows, if the examples have a moment.
  std::optional<std::size_t> time = {};
  // The times of linked rows that have never been later than that. Comparing them with it hides as much as
  // comparing them with the moment, and lets all the examples of an entity share their rows.
  std::vector<Term> earlier_times = {};
  // The widths of its windows, ascending; and those to start with.
  std::vector<double> widths = {};
  std::vector<double> first_widths = {};
  // Whether its table has been silent for longer than a window, as between seasons. A mean would then be
  // missing for everyone, so its window usually ends at the last row.
  bool has_pauses = false;
  // Of evaluating a feature, where one with few rows costs 1.
  double cost = 1;
};

enum class Statistic : std::uint8_t {
  // These two are of the example itself.
  Holds,
  Value,
  Count,
  Distinct,
  Sum,
  Mean,
  Max,
  Min,
  // The mean over the rows of the latest time.
  Latest,
  SinceLast,
  SinceFirst,
};

struct Feature {
  static constexpr double kAllTime = kInfinite;

  bool has_attribute() const { return statistic != Statistic::Holds && statistic != Statistic::Count; }
  auto operator<=>(const Feature&) const = default;

  // Attributes and conditions are places in the scope's.
  std::size_t scope;
  Statistic statistic;
  std::size_t attribute = 0;
  double width = kAllTime;
  // Ascending.
  std::vector<std::size_t> conditions = {};
  // Whether the window ends at the last of the rows, and not at the moment.
  bool ends_at_last_row = false;
  // It may be divided by the same without its conditions, or by the same in a wider window.
  bool is_share = false;
  std::optional<double> divisor_width = {};
};

// The goals whose solutions are the rows of a scope that meet the conditions, with variables for the
// attributes. `window` has any further bounds on their time.
std::vector<Term> goals_of_rows(const JoinTree& tree, const RowScope& scope,
                                std::span<const std::size_t> attributes,
                                std::span<const std::size_t> conditions = {},
                                std::span<const Term> window = {});
// With its goals, its value and its description.
Ensemble::Test test_of(const JoinTree& tree, const RowScope& scope, const Feature& feature);
// As in "sum of transactions.sales_value, last 28 days, where products.department is PRODUCE".
std::string description_of(const JoinTree& tree, const RowScope& scope, const Feature& feature);
// Whether moments are seconds since 1970, and not plain numbers.
bool has_dates(const JoinTree& tree);

// With their attributes. Throws InputError for a table_rule/1 that is not one.
std::vector<RowScope> scopes_of(const Problem& problem, const JoinTree& tree);
// Gives a scope the conditions, windows and cost that suit the rows of the problem's examples.
void survey_rows(const Problem& problem, const JoinTree& tree, RowScope& scope);

// Whether it is among the few that a scope has without any choice of constants, or of an unusual window.
bool is_plain(const Feature& feature, const RowScope& scope);
// From the simplest.
std::vector<Feature> first_features(std::span<const RowScope> scopes, std::size_t scope);
// Those that differ in one thing, but have no further condition.
std::vector<Feature> variants_of(const Feature& feature, const RowScope& scope);
// Those with one of these conditions more.
std::vector<Feature> narrowed(const Feature& feature, const RowScope& scope,
                              std::span<const std::size_t> conditions);

}  // namespace hotpack::learn
