// The modes of a language that follows a schema.
#include "runtime/learn/bias/derived/join_tree.hpp"
#include "runtime/learn/bias/readers.hpp"

namespace hotpack::learn {
namespace {

// A row that is one of many keeps variables for its columns, each of a type of its own, so that later tests
// can ask more of that very row or go on from it. A row that is the only one is simply looked up again.
class TableModeMaker {
 public:
  TableModeMaker(const Problem& problem, Bias& bias)
      : bias_(bias),
        terms_(problem.engine.terms),
        data_(problem.data),
        tree_(data_, problem.settings.named("table_join", 3)) {
    for (const TypedVariable& key : data_.keys) types_.emplace(key.variable.name(), terms_.add(key.type));
    for (std::size_t join = 1; join < kept_.size(); ++join) keep_columns(join);
  }

  void make() {
    for (std::size_t join = 0; join < kept_.size(); ++join) {
      if (join > 0)
        add_for_each_start(join, std::nullopt,
                           [&](JoinGoals& goals, std::size_t start) { add_path(goals, start, join, {}); });
      for (const std::size_t column : columns_by_name(tree_.table(join))) {
        if (join > 0 ? !tree_[join].is_on(column) : tree_.in_head(column).has_value())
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
    const Join& step = tree_[join];
    std::vector<std::size_t>& kept = kept_[join];
    if (step.is_to_one()) return;
    for (const std::size_t column : columns_by_name(*step.table)) {
      if (is_tested(step.table->columns[column]) && kept.size() < kMostKept) kept.push_back(column);
    }
    for (std::size_t child = join + 1; child < tree_.size(); ++child) {
      if (tree_[child].parent == join) append(kept, std::views::keys(tree_[child].on));
    }
    for (const std::size_t column : kept) {
      const std::string name = tree_.variable(join, column).name();
      types_.try_emplace(name, terms_.atom(name));
    }
  }

  void add_path(JoinGoals& goals, std::size_t start, std::size_t join,
                const JoinGoals::Arguments& arguments) const {
    goals.add_path(start, join, arguments, [&](std::size_t each) { return kept_[each]; });
  }

  void add_column(std::size_t join, std::size_t column) {
    const Schema::Column& described = tree_.table(join).columns[column];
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
    const bool is_time = tree_.table(join).columns[column].role == Schema::Role::Time;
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
    bias_.columns.push_back({variable, query_of(data_.target.head, goals.goals()), places});
    return bias_.columns.size() - 1;
  }

  // A test may start from the example, or from a row on the way that a query has already.
  void add_for_each_start(std::size_t join, std::optional<std::size_t> column, const AddGoals& add_goals,
                          std::optional<ColumnUse> use = {}) {
    std::vector<std::size_t> starts{0};
    for (const std::size_t on_way : tree_.path(0, join)) {
      if (on_way == join ? column && contains(kept_[join], *column) : !kept_[on_way].empty())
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
    Mode mode{.place = {"<tables>"}, .literals = goals.goals(), .guards = goals.guards(), .column = use};
    for (const Term& variable : Term::conjunction(mode.literals).variables()) {
      const auto type = types_.find(variable.name());
      const std::optional<std::size_t> owner = tree_.join_of(variable);
      const bool is_old = owner && !contains(joined, *owner);
      // It would need a column of an earlier row that has no variable.
      if (is_old && type == types_.end()) return;
      if (variable != constant_)
        mode.slots.push_back({variable.name(),
                              is_old ? Slot::Kind::Input : Slot::Kind::Output,
                              {type != types_.end() ? type->second : terms_.atom("unused")}});
    }
    if (use) mode.slots.push_back({constant_.name(), Slot::Kind::Listed});
    mode.number_variables(terms_);
    bias_.declare(bias_.modes.emplace_back(std::move(mode)));
  }

  const Term constant_ = Term::variable("Constant");
  Bias& bias_;
  TermTable& terms_;
  const Dataset& data_;
  JoinTree tree_;
  // By join: the columns that its rows keep variables for.
  std::vector<std::vector<std::size_t>> kept_{tree_.size()};
  // By the name of such a variable, or of one of the head.
  std::map<std::string, TermId> types_;
};

}  // namespace

void read_table_modes(const Problem& problem, Bias& bias) { TableModeMaker(problem, bias).make(); }

}  // namespace hotpack::learn
