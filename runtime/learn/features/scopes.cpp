// The sets of rows that a schema gives an example, and what can be known of each row.
#include "runtime/learn/features/feature.hpp"

namespace hotpack::learn {
namespace {

using Role = Schema::Role;

class ScopeMaker {
 public:
  ScopeMaker(const JoinTree& tree, std::size_t join) : tree_(tree), scope_{join} {
    // Those of the example's own rows are the same for all its others.
    for (std::size_t other = 0; other < tree.size(); ++other) {
      const std::size_t owner = owner_of(other);
      if (owner == join || (owner != 0 && contains(path_, owner))) joins_.push_back(other);
    }
  }

  RowScope make(std::span<const SourceTerm> rules) {
    scope_.name = table_name(scope_.join);
    std::vector<std::string> way;
    for (const std::size_t step : path_) {
      if (step != scope_.join) way.push_back(table_name(step));
    }
    if (!way.empty()) scope_.way = fmt::format(", via {}", fmt::join(way, " and "));
    if (scope_.join > 0) add_time();
    for (const std::size_t join :
         sorted_by(joins_, [&](std::size_t one) { return owner_of(one) != scope_.join; })) {
      if (scope_.join == 0 && join > 0)
        scope_.attributes.push_back({table_name(join), Role::Ignored, {{join}}});
      for (const std::size_t column : columns_by_name(tree_.table(join))) add_column(join, column);
    }
    for (const SourceTerm& rule : rules) add_rule(rule);
    return std::move(scope_);
  }

 private:
  // The last join on the way that gives many rows, or else the examples.
  std::size_t owner_of(std::size_t join) const {
    return join == 0 || !tree_[join].is_to_one() ? join : owner_of(tree_[join].parent);
  }

  // With the columns that it is joined by, if another join from the same row leads to the same table.
  std::string table_name(std::size_t join) const {
    const Join& own = tree_[join];
    const auto is_twin = [&](std::size_t other) {
      return other != join && tree_[other].table == own.table &&
             owner_of(tree_[other].parent) == owner_of(own.parent);
    };
    std::string name = plain_text(own.table->name);
    if (join == 0 || std::ranges::none_of(indices(tree_.size()), is_twin)) return name;
    const auto column_name = [&](EqualColumns equal) {
      return plain_text(own.is_to_one() ? tree_.table(own.parent).columns[equal.first].name
                                        : own.table->columns[equal.second].name);
    };
    return fmt::format("{} (by {})", name, fmt::join(transformed(own.on, column_name), " and "));
  }

  std::string column_name(std::size_t join, std::size_t column) const {
    return (join == 0 ? "" : table_name(join) + '.') + plain_text(tree_.table(join).columns[column].name);
  }

  // That of its own rows, or else of the nearest that they link to or lie under.
  void add_time() {
    for (const std::size_t join : std::views::reverse(path_)) {
      if (owner_of(join) == 0) return;
      const std::vector<Term> goals = JoinGoals(tree_, tree_[join].parent, join).goals;
      const auto guard = std::ranges::find_if(goals, [](const Term& goal) { return goal.is("=<", 2); });
      if (guard == goals.end()) continue;
      const std::optional<std::size_t> column = tree_.table(join).place_of(Role::Time);
      scope_.time = scope_.attributes.size();
      scope_.attributes.push_back(
          {.name = column ? column_name(join, *column) : "times of " + table_name(join),
           .role = Role::Time,
           .origins = {{join}},
           .variable = (*guard)[0],
           .is_age = true});
      return;
    }
  }

  void add_column(std::size_t join, std::size_t column) {
    const Schema::Column& described = tree_.table(join).columns[column];
    const Term variable = tree_.variable(join, column);
    const bool is_known =
        join == 0 ? is_anonymous(variable) || described.role == Role::Time
                  : tree_[join].is_on(column) || contains(scope_.attributes, variable, &Attribute::variable);
    if (is_known || described.role == Role::Ignored || described.role == Role::Key) return;
    const bool is_date = described.type == Schema::Type::Date || described.role == Role::Time;
    const bool is_age = is_date && tree_.moment() && described.role != Role::Category;
    // That a date is missing could tell that it never came.
    scope_.attributes.push_back({.name = column_name(join, column),
                                 .role = described.role == Role::Time ? Role::Quantity : described.role,
                                 .origins = {{join, column}},
                                 .variable = variable,
                                 .is_age = is_age,
                                 .may_be_missing = described.has_gaps && (!is_age || join == 0),
                                 .is_measured = owner_of(join) == scope_.join});
  }

  // The first of the scope's columns that holds the keys of Table:Column.
  std::optional<Attribute::Origin> origin_of(const SourceTerm& rule, const Term& key) const {
    const std::string table = key.is(":", 2) && !key[0].is("examples", 0) ? key[0].name() : "";
    const Schema::Table* const described = tree_.schema().find(table);
    if (!key.is(":", 2) || described == nullptr || !described->place_of(key[1].name()))
      throw_at(rule.place, "in this rule, expected moment, value or a table:column of the schema, found {}",
               key.text());
    const Schema::Reference home = tree_.schema().home_of({table, key[1].name()});
    for (const std::size_t join : joins_) {
      const Schema::Table& own = tree_.table(join);
      for (const std::size_t column : columns_by_name(own)) {
        const bool is_own = join == 0 ? tree_.in_head(column).has_value() : !tree_[join].is_on(column);
        if (is_own && tree_.schema().home_of({join == 0 ? "" : own.name, own.columns[column].name}) == home)
          return Attribute::Origin{join, column};
      }
    }
    return std::nullopt;
  }

  void add_rule(const SourceTerm& rule) {
    const Term& declared = rule.term[0];
    Attribute attribute{plain_text(declared.name()), Role::Ignored, {}};
    std::vector<Term> arguments;
    for (const Term& argument : declared.arguments()) {
      if (argument.is("value", 0) && attribute.role == Role::Ignored) {
        // The survey finds out whether its values are numbers.
        attribute.role = Role::Category;
        attribute.variable = Term::variable(fmt::format("Rule{}", scope_.attributes.size()));
        arguments.push_back(attribute.variable);
      } else if (argument.is("moment", 0)) {
        if (!tree_.moment()) throw_at(rule.place, "this rule needs a moment, and the examples have none");
        if (scope_.join > 0) return;
        arguments.push_back(tree_.moment().value_or(Term()));
      } else {
        const std::optional<Attribute::Origin> origin = origin_of(rule, argument);
        if (!origin) return;
        attribute.origins.push_back(*origin);
        arguments.push_back(tree_.variable(origin->join, origin->column.value_or(0)));
      }
    }
    if (attribute.origins.empty())
      throw_at(rule.place, "this rule needs a key, as in premium(products:product_id)");
    attribute.rule = Term::compound(declared.name(), std::move(arguments));
    scope_.attributes.push_back(std::move(attribute));
  }

  const JoinTree& tree_;
  RowScope scope_;
  std::vector<std::size_t> path_ = tree_.path(0, scope_.join);
  // Those that have one row for each of the scope's.
  std::vector<std::size_t> joins_;
};

}  // namespace

std::vector<RowScope> scopes_of(const Problem& problem, const JoinTree& tree) {
  const std::vector<SourceTerm> rules = problem.settings.named("table_rule", 1);
  for (const auto& [term, place] : rules) {
    if (!term[0].is_callable() || !problem.engine.is_defined(term[0].name(), term[0].arity()))
      throw_at(place, "expected a rule that is defined, found {}", term[0].text());
  }
  std::vector<RowScope> scopes;
  for (std::size_t join = 0; join < tree.size(); ++join) {
    if (join == 0 || !tree[join].is_to_one()) scopes.push_back(ScopeMaker(tree, join).make(rules));
  }
  return scopes;
}

}  // namespace hotpack::learn
