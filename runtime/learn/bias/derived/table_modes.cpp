// The modes of a language that follows a schema.
#include "runtime/learn/bias/bias.hpp"
#include "runtime/learn/bias/derived/join_tree.hpp"

namespace hotpack::learn {
namespace {

// A row that is one of many keeps variables for its columns, each of a type of its own, so that later tests
// can ask more of that very row or go on from it. A row that is the only one is simply looked up again.
class TableModeMaker {
 public:
  TableModeMaker(const Problem& problem, Bias& bias) : problem_(problem), bias_(bias) {}

  void make() {
    for (const auto& [key, type] : problem_.data.keys) types_.emplace(key.name(), terms_.add(type));
    for (std::size_t join = 1; join < kept_.size(); ++join) keep_columns(join);
    for (std::size_t join = 0; join < kept_.size(); ++join) {
      for (const std::size_t start : join > 0 ? starts_of(join, std::nullopt) : std::vector<std::size_t>())
        add_mode(JoinGoals(tree_, start, join, {}, kept_), std::nullopt);
      for (const std::size_t column : columns_by_name(tree_.table(join))) {
        if (join > 0 ? !tree_[join].is_on(column) : tree_.in_head(column).has_value())
          add_column(join, column);
      }
    }
  }

 private:
  static bool is_tested(const Schema::Column& column) {
    return column.role == Schema::Role::Category || column.role == Schema::Role::Quantity ||
           column.role == Schema::Role::Time;
  }

  void keep_columns(std::size_t join) {
    constexpr std::size_t kMostKept = 24;
    const Join& step = tree_[join];
    if (step.is_to_one()) return;
    const auto is_worth_keeping = [&](std::size_t column) { return is_tested(step.table->columns[column]); };
    std::vector<std::size_t>& kept = kept_[join];
    kept = first_of(filtered(columns_by_name(*step.table), is_worth_keeping), kMostKept);
    for (std::size_t child = join + 1; child < tree_.size(); ++child) {
      if (tree_[child].parent == join) append(kept, std::views::keys(tree_[child].on));
    }
    for (const std::size_t column : kept) {
      const std::string name = tree_.variable(join, column).name();
      types_.try_emplace(name, terms_.atom(name));
    }
  }

  void add_column(std::size_t join, std::size_t column) {
    const Schema::Column& described = tree_.table(join).columns[column];
    const bool is_date = described.type == Schema::Type::Date || described.role == Schema::Role::Time;
    const bool is_age = is_date && tree_.moment();
    if (described.role == Schema::Role::Category) {
      const std::size_t reached = add_reached(join, column, tree_.variable(join, column), {});
      return add_equality(join, column, constant_, ColumnUse{reached, ColumnUse::Kind::Equal});
    }
    if (is_tested(described) && (join > 0 || described.role != Schema::Role::Time))
      add_comparisons(join, column, is_age);
    // That a date is missing could tell that it never came.
    if (described.has_gaps && described.role != Schema::Role::Ignored && (!is_age || join == 0))
      add_equality(join, column, Term::atom(""), std::nullopt);
  }

  void add_equality(std::size_t join, std::size_t column, const Term& value, std::optional<ColumnUse> use) {
    for (const std::size_t start : starts_of(join, column)) {
      JoinGoals test(tree_, start, join, {{column, value}}, kept_);
      if (start == join) test.goals.push_back(Term::compound("=", {tree_.variable(join, column), value}));
      add_mode(test, use);
    }
  }

  // A date counts by its age at the moment, which means the same for examples of any time.
  void add_comparisons(std::size_t join, std::size_t column, bool is_age) {
    const Term variable = tree_.variable(join, column);
    const Term compared = is_age ? Term::variable("Age") : variable;
    const bool is_time = tree_.table(join).columns[column].role == Schema::Role::Time;
    std::vector<Term> guards;
    // Another date of a row may have been filled in after the moment.
    if (is_age && !is_time && join > 0) guards = tree_.not_later(variable);
    if (!is_age || join == 0) guards.push_back(Term::compound("number", {variable}));
    const Term age = Term::compound("-", {tree_.moment().value_or(Term()), variable});
    if (is_age) guards.push_back(Term::compound("is", {compared, age}));
    const std::size_t reached = add_reached(join, column, compared, guards);
    using enum ColumnUse::Kind;
    for (const ColumnUse::Kind kind : {Above, AtMost}) {
      for (const std::size_t start : starts_of(join, column)) {
        JoinGoals test(tree_, start, join, {{column, variable}}, kept_);
        test.add_guards(guards);
        test.goals.push_back(Term::compound(kind == Above ? ">" : "=<", {compared, constant_}));
        add_mode(test, ColumnUse{reached, kind});
      }
    }
  }

  std::size_t add_reached(std::size_t join, std::size_t column, const Term& value,
                          const std::vector<Term>& guards) {
    JoinGoals way(tree_, 0, join, {{column, tree_.variable(join, column)}});
    way.add_guards(guards);
    bias_.columns.push_back({value, query_of(problem_.data.target.head, way.goals), {join, column}});
    return bias_.columns.size() - 1;
  }

  // A test may start from the example, or from a row on the way that a query has already.
  std::vector<std::size_t> starts_of(std::size_t join, std::optional<std::size_t> column) const {
    std::vector<std::size_t> starts{0};
    for (const std::size_t on_way : tree_.path(0, join)) {
      if (on_way == join ? column && contains(kept_[join], *column) : !kept_[on_way].empty())
        starts.push_back(on_way);
    }
    return starts;
  }

  void add_mode(const JoinGoals& test, std::optional<ColumnUse> use) {
    Mode mode{.place = {"<tables>"},
              .literals = test.goals,
              .guards = test.guards,
              .follows_schema = true,
              .column = use};
    for (const Term& variable : Term::conjunction(mode.literals).variables()) {
      const auto type = types_.find(variable.name());
      const std::optional<std::size_t> owner = tree_.join_of(variable);
      const bool is_old = owner && !contains(test.path, *owner);
      // It would need a column of an earlier row that has no variable.
      if (is_old && type == types_.end()) return;
      if (variable != constant_)
        mode.slots.push_back({variable.name(),
                              is_old ? Slot::Kind::Input : Slot::Kind::Output,
                              {type != types_.end() ? type->second : TermTable::kLocal}});
    }
    if (use) mode.slots.push_back({constant_.name(), Slot::Kind::Listed});
    mode.number_variables(terms_);
    bias_.declare(bias_.modes.emplace_back(std::move(mode)));
  }

  const Term constant_ = Term::variable("Constant");
  const Problem& problem_;
  Bias& bias_;
  TermTable& terms_ = problem_.terms;
  JoinTree tree_{problem_.data, problem_.settings.named("table_join", 3)};
  // By join: the columns that its rows keep variables for.
  std::vector<std::vector<std::size_t>> kept_{tree_.size()};
  // By the name of such a variable, or of one of the head.
  std::map<std::string, TermId> types_;
};

}  // namespace

void read_table_modes(const Problem& problem, Bias& bias) { TableModeMaker(problem, bias).make(); }

}  // namespace hotpack::learn
