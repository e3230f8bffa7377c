#include "runtime/learn/language/table_modes.hpp"

#include "runtime/learn/language/join_tree.hpp"
#include "runtime/learn/models/path.hpp"

namespace hotpack::learn {
namespace {

// A row that is one of many keeps variables for its columns, each of a type of its own, so that later tests
// can ask more of that very row or go on from it. A row that is the only one is simply looked up again.
class TableModeMaker {
 public:
  TableModeMaker(Language& language, const Settings& settings, const Dataset& data)
      : language_(language),
        data_(data),
        tree_(data, settings.named("table_join", 3)),
        kept_(tree_.joins().size()) {
    for (const TypedVariable& key : data.keys) types_.emplace(key.variable.name(), key.type);
    for (std::size_t join = 1; join < kept_.size(); ++join) keep_columns(join);
  }

  void make() {
    for (std::size_t join = 0; join < kept_.size(); ++join) {
      if (join > 0)
        add_for_each_start(join, std::nullopt,
                           [&](JoinGoals& goals, std::size_t start) { add_path(goals, start, join, {}); });
      for (const std::size_t column : columns_by_name(*tree_.joins()[join].table)) {
        if (join > 0 ? std::ranges::count(tree_.joins()[join].on, column,
                                          &std::pair<std::size_t, std::size_t>::second) == 0
                     : tree_.in_head(column).has_value())
          add_column(join, column);
      }
    }
  }

 private:
  // Adds the goals of one mode, from the row of this join on.
  using AddGoals = std::function<void(JoinGoals&, std::size_t start)>;

  static bool is_tested(const Schema::Column& column) {
    return column.role == Schema::Role::Category || column.role == Schema::Role::Quantity ||
           column.role == Schema::Role::Time;
  }

  void keep_columns(std::size_t join) {
    constexpr std::size_t kMostKept = 24;
    const Join& step = tree_.joins()[join];
    std::vector<std::size_t>& kept = kept_[join];
    if (step.is_to_one()) return;
    for (const std::size_t column : columns_by_name(*step.table)) {
      if (is_tested(step.table->columns[column]) && kept.size() < kMostKept) kept.push_back(column);
    }
    for (const Join& child : tree_.joins()) {
      for (const auto& [theirs, own] : child.parent == join ? child.on : decltype(child.on)())
        kept.push_back(theirs);
    }
    for (const std::size_t column : kept)
      types_.try_emplace(tree_.variable(join, column).name(),
                         Term::atom(tree_.variable(join, column).name()));
  }

  void add_path(JoinGoals& goals, std::size_t start, std::size_t join,
                const JoinGoals::Arguments& arguments) const {
    goals.add_path(start, join, arguments, [&](std::size_t each) { return kept_[each]; });
  }

  void add_column(std::size_t join, std::size_t column) {
    const Schema::Column& described = tree_.joins()[join].table->columns[column];
    const bool is_date = described.type == Schema::Type::Date || described.role == Schema::Role::Time;
    const bool is_age = is_date && tree_.moment();
    if (described.role == Schema::Role::Category) {
      const Term variable = tree_.variable(join, column);
      const std::size_t reached = add_reached(
          variable, {join, column}, [&](JoinGoals& goals) { goals.add_path(0, join, {{column, variable}}); });
      return add_equality(join, column, constant_, ColumnUse{reached, ColumnUse::Kind::Equal});
    }
    if (is_tested(described) && (join > 0 || described.role != Schema::Role::Time))
      add_comparisons(join, column, is_age);
    // That a date is missing could tell that it never came.
    if (described.has_gaps && described.role != Schema::Role::Ignored && (!is_age || join == 0))
      add_equality(join, column, Term::atom(""), std::nullopt);
  }

  void add_equality(std::size_t join, std::size_t column, const Term& value, std::optional<ColumnUse> use) {
    add_for_each_start(
        join, column,
        [&](JoinGoals& goals, std::size_t start) {
          start == join ? goals.add_test(Term::compound("=", {tree_.variable(join, column), value}))
                        : add_path(goals, start, join, {{column, value}});
        },
        use);
  }

  // A date counts by its age at the moment, which means the same for examples of any time.
  void add_comparisons(std::size_t join, std::size_t column, bool is_age) {
    const Term variable = tree_.variable(join, column);
    const Term compared = is_age ? Term::variable("Age") : variable;
    const bool is_time = tree_.joins()[join].table->columns[column].role == Schema::Role::Time;
    const auto add_guards = [&](JoinGoals& goals) {
      // Another date of a row may have been filled in after the moment.
      if (is_age && !is_time && join > 0) goals.add_not_later(variable);
      if (!is_age || join == 0) goals.add_guard(Term::compound("number", {variable}));
      if (is_age)
        goals.add_guard(Term::compound(
            "is", {compared, Term::compound("-", {tree_.moment().value_or(Term()), variable})}));
    };
    const std::size_t reached = add_reached(compared, {join, column}, [&](JoinGoals& goals) {
      goals.add_path(0, join, {{column, variable}});
      add_guards(goals);
    });
    for (const auto& [name, kind] :
         {std::pair(">", ColumnUse::Kind::Above), std::pair("=<", ColumnUse::Kind::AtMost)}) {
      const Term comparison = Term::compound(name, {compared, constant_});
      add_for_each_start(
          join, column,
          [&](JoinGoals& goals, std::size_t start) {
            add_path(goals, start, join, {{column, variable}});
            add_guards(goals);
            goals.add_test(comparison);
          },
          ColumnUse{reached, kind});
    }
  }

  std::size_t add_reached(const Term& variable, std::pair<std::size_t, std::size_t> places,
                          const std::function<void(JoinGoals&)>& add_goals) {
    JoinGoals goals(tree_);
    add_goals(goals);
    language_.columns.push_back({variable, tree::query_of(data_.target.head, goals.goals()), places});
    return language_.columns.size() - 1;
  }

  // A test may start from the example, or from a row on the way that a query has already.
  void add_for_each_start(std::size_t join, std::optional<std::size_t> column, const AddGoals& add_goals,
                          std::optional<ColumnUse> use = {}) {
    std::vector<std::size_t> starts{0};
    for (const std::size_t on_way : tree_.path(0, join)) {
      if (on_way == join ? column && std::ranges::count(kept_[join], *column) > 0 : !kept_[on_way].empty())
        starts.push_back(on_way);
    }
    for (const std::size_t start : starts) {
      JoinGoals goals(tree_);
      add_goals(goals, start);
      add_mode(goals, tree_.path(start, join), use);
    }
  }

  void add_mode(const JoinGoals& goals, const std::vector<std::size_t>& joined,
                std::optional<ColumnUse> use) {
    RefinementMode mode{.place = {"<tables>"},
                        .goals = goals.goals(),
                        .declaration = language_.declarations++,
                        .guards = goals.guards(),
                        .column = use};
    for (const Term& variable : Term::conjunction(mode.goals).variables()) {
      const auto type = types_.find(variable.name());
      const std::optional<std::size_t> owner = tree_.join_of(variable);
      const bool is_old = owner && std::ranges::count(joined, *owner) == 0;
      // It would need a column of an earlier row that has no variable.
      if (is_old && type == types_.end()) return;
      if (variable != constant_)
        mode.markers.push_back({variable.name(),
                                is_old ? PlaceMarker::Kind::Old : PlaceMarker::Kind::New,
                                {type != types_.end() ? type->second : Term::atom("unused")}});
    }
    if (use) mode.markers.push_back({constant_.name(), PlaceMarker::Kind::Listed});
    language_.modes.push_back(std::move(mode));
  }

  const Term constant_ = Term::variable("Constant");
  Language& language_;
  const Dataset& data_;
  JoinTree tree_;
  // By join: the columns that its rows keep variables for.
  std::vector<std::vector<std::size_t>> kept_;
  // By the name of such a variable, or of one of the head.
  std::map<std::string, Term> types_;
};

}  // namespace

void add_table_modes(Language& language, const Settings& settings, const Dataset& data) {
  TableModeMaker(language, settings, data).make();
}

void type_keys_apart(const Settings& settings, Dataset& data) {
  const bool has_other_modes = !settings.named("rmode", 1).empty() || !settings.named("modeb", 2).empty();
  for (TypedVariable& key : data.keys) {
    if (!has_other_modes || !key.type.is_ground()) key.type = Term::atom("key" + key.variable.name());
  }
}

}  // namespace hotpack::learn
