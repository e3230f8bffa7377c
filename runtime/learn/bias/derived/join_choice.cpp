// Chooses the joins of a derived language.
#include <unordered_set>

#include "runtime/learn/bias/derived/join_tree.hpp"

namespace hotpack::learn {
namespace {

class JoinChooser {
 public:
  explicit JoinChooser(const Problem& problem) : engine_(problem.engine), data_(problem.data) {}

  JoinTree choose(const std::set<std::string>& hidden, const Warn& warn) {
    constexpr std::size_t kDeepest = 6;
    find_events();
    auto tables = std::views::filter(tree_.schema().tables, [&](const Schema::Table& table) {
      return !hidden.contains(indicator_of(table.name, table.columns.size()));
    });
    for (std::size_t depth = 1, first = 0; depth <= kDeepest; ++depth) {
      const std::size_t end = tree_.size();
      for (const Schema::Table& table : tables) add_joins_to(table, first, end, depth);
      first = end;
    }
    for (const Schema::Table& table : tables) {
      const std::string usual = table.remark.empty() ? "no join of the language leads to it" : table.remark;
      const std::string& reason = reasons_.try_emplace(&table, usual).first->second;
      if (!tree_.reaches(table)) warn(fmt::format("warning: table {} gives no test: {}", table.name, reason));
    }
    return std::move(tree_);
  }

 private:
  static constexpr std::size_t kExamplesAsked = 50;

  Schema::Reference home_of(const Schema::Table& table, std::size_t column) const {
    return tree_.schema().home_of({&table == tree_[0].table ? "" : table.name, table.columns[column].name});
  }

  // A key that differs in every example, as an order's does, names something that happens at its moment.
  void find_events() {
    const Schema::Table& examples = tree_.table(0);
    const auto values_in = [&](std::size_t column) {
      std::unordered_set<Term> values;
      for (const ExampleNumber example : data_.examples) values.insert(engine_.example(example)[column]);
      return values.size();
    };
    const std::optional<std::size_t> moment = examples.place_of(Schema::Role::Time);
    if (!moment || examples.columns.size() == 1 || values_in(*moment) == 1) return;
    for (std::size_t column = 0; column < examples.columns.size(); ++column) {
      // A few examples may have been entered twice.
      if (examples.columns[column].is_followed() && 10 * values_in(column) > 9 * data_.examples.size())
        events_.push_back(home_of(examples, column));
    }
  }

  // Whether it would come to the rows of other such examples, with no time to tell the later ones by.
  bool sees_other_events(const Join& join) const {
    const auto is_event = [&](std::size_t column) { return contains(events_, home_of(*join.table, column)); };
    return !join.is_to_one() && std::ranges::any_of(indices(join.table->columns.size()), is_event) &&
           std::ranges::none_of(join.on, is_event, &EqualColumns::second) &&
           !JoinGoals(tree_).has_time(*join.table);
  }

  std::vector<EqualColumns> linked_columns(const Schema::Table& table, std::size_t parent) const {
    const Join& from = tree_[parent];
    std::vector<EqualColumns> equals;
    const std::vector<std::size_t> own_columns = columns_by_name(table);
    for (const std::size_t theirs : columns_by_name(*from.table)) {
      const Schema::Column& column = from.table->columns[theirs];
      if (!column.is_followed() && column.role != Schema::Role::Time) continue;
      if (parent == 0 && !tree_.in_head(theirs)) continue;
      for (const std::size_t own : own_columns) {
        const bool is_itself = &table == from.table && own == theirs &&
                               (column.role != Schema::Role::Link || !is_own_row(parent));
        if (!is_itself && table.columns[own].role != Schema::Role::Ignored &&
            home_of(*from.table, theirs) == home_of(table, own))
          equals.emplace_back(theirs, own);
      }
    }
    return equals;
  }

  // On one column, or on two at once where both link: a result's race and driver name one row of qualifying.
  std::vector<Join> joins_to(const Schema::Table& table, std::size_t parent) const {
    const Join& from = tree_[parent];
    const std::vector<EqualColumns> equals = linked_columns(table, parent);
    // The join that came here has led from the same value to every other table.
    const auto is_new = [&](const EqualColumns& equal) { return !from.is_on(equal.first); };
    std::vector<Join> singles;
    std::vector<Join> pairs;
    for (auto one = equals.begin(); one != equals.end(); ++one) {
      if (is_new(*one)) singles.push_back({parent, &table, {*one}});
      for (auto other = one + 1; other != equals.end(); ++other) {
        const Join both{parent, &table, {*one, *other}};
        if (&table != from.table && one->first != other->first && one->second != other->second &&
            (is_new(*one) || is_new(*other)) && (parent == 0 || !both.is_to_one()))
          pairs.push_back(both);
      }
    }
    const bool wants_all = parent == 0 || pairs.empty();
    append(pairs, filtered(singles, [&](const Join& join) { return wants_all || leads_to_parts(join); }));
    return pairs;
  }

  // From the joins between `first` and `end`. One that gives many rows multiplies the work of all tests, so a
  // table gets those from one parent only, and when it has been reached before only if they bring news. Those
  // that lead to parts are always taken.
  void add_joins_to(const Schema::Table& table, std::size_t first, std::size_t end, std::size_t depth) {
    constexpr std::size_t kMostJoins = 40;
    constexpr std::size_t kDeepestAgain = 3;
    constexpr std::size_t kMostRows = 2000;
    constexpr std::size_t kMostRowsAgain = 200;
    const bool is_again = tree_.reaches(table);
    std::vector<Join> chosen;
    // With the columns that they join on, and the examples that they find rows for.
    std::vector<std::pair<std::pair<std::size_t, std::size_t>, Join>> rated;
    for (std::size_t parent = first; parent < end && (!is_again || tree_.size() < kMostJoins); ++parent) {
      for (Join& join : joins_to(table, parent)) {
        if (tree_.goes_back(parent, join) || sees_other_events(join) ||
            (is_again && !join.is_to_one() &&
             (depth > kDeepestAgain || !(brings_news(join) || leads_to_parts(join)))))
          continue;
        if (depth == 1 || join.is_to_one()) {
          chosen.push_back(std::move(join));
        } else if (const auto examples = examples_with_rows(join, is_again ? kMostRowsAgain : kMostRows)) {
          rated.emplace_back(std::pair(join.on.size(), *examples), std::move(join));
        }
      }
    }
    const auto best = std::ranges::max_element(rated, {}, [](const auto& one) { return one.first; });
    for (const auto& [rating, join] : rated) {
      if (is_again || join.parent == best->second.parent || leads_to_parts(join)) chosen.push_back(join);
    }
    for (Join& join : chosen) tree_.add(std::move(join));
  }

  bool is_own_row(std::size_t join) const {
    return join == 0 || (tree_[join].is_to_one() && is_own_row(tree_[join].parent));
  }

  // Whether it goes from each of many rows to the rows that belong to that, as from posts to their votes.
  bool leads_to_parts(const Join& join) const {
    const Join& from = tree_[join.parent];
    return !from.is_to_one() && from.table->columns[join.on.front().first].role == Schema::Role::Key;
  }

  // Whether it goes on from the example's own row, as to the other orders of its customer; from another thing
  // like the example, such as a friend; or along the edges of a graph.
  bool brings_news(const Join& join) const {
    const Schema::Reference home = home_of(*join.table, join.on.front().second);
    const auto columns_at_home = [&](const Schema::Table& table) {
      const auto home_at = [&](std::size_t column) { return home_of(table, column); };
      return std::ranges::count(indices(table.columns.size()), home, home_at);
    };
    return join.on.size() == 1 && (is_own_row(join.parent) || columns_at_home(tree_.table(0)) > 0 ||
                                   columns_at_home(*join.table) > 1);
  }

  // Of the sample. Empty if they see more rows than this on average.
  std::optional<std::size_t> examples_with_rows(const Join& join, std::size_t rows) {
    JoinTree longer = tree_;
    longer.add(join);
    const Term query = query_of(data_.target.head, JoinGoals(longer, 0, tree_.size()).goals);
    const std::size_t most = rows * sample_.size();
    const auto found = engine_.sample({Term(), query, sample_, most + 1, most + 1}, engine_.terms);
    if (found.solutions <= most) return std::ranges::count(found.values, false, &TermIds::empty);
    reasons_.try_emplace(
        join.table, "it has too many rows for each example; to join it anyway, add to the saved language " +
                        longer.text(tree_.size()));
    return std::nullopt;
  }

  Evaluator& engine_;
  const Dataset& data_;
  JoinTree tree_{data_};
  std::vector<ExampleNumber> sample_ = first_of(data_.ranked(), kExamplesAsked);
  std::vector<Schema::Reference> events_;
  // Why a table stays out, if it does.
  std::map<const Schema::Table*, std::string> reasons_;
};

}  // namespace

JoinTree choose_joins(const Problem& problem, const std::set<std::string>& hidden) {
  return JoinChooser(problem).choose(hidden, problem.warn);
}

}  // namespace hotpack::learn
