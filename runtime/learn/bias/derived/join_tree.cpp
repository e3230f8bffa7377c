#include "runtime/learn/bias/derived/join_tree.hpp"

#include <absl/strings/ascii.h>

namespace hotpack::learn {
namespace {

Term goal_of_row(const Schema::Table& table, const JoinGoals::Arguments& given) {
  std::vector<Term> arguments(table.columns.size(), Term::variable());
  for (const auto& [column, argument] : given) arguments[column] = argument;
  return Term::compound(table.name, std::move(arguments));
}

std::vector<Term> not_later(const Term& time, const Term& moment) {
  return {Term::compound("number", {time}), Term::compound("=<", {time, moment})};
}

// The rows of another table that a row links to.
struct LinkedRows {
  const Schema::Table* table = nullptr;
  // The row's columns and theirs, from that of the link on.
  std::vector<EqualColumns> on = {};
};

// Without a table if the column links nowhere, or to the examples.
LinkedRows rows_named_by(const Schema& schema, const Schema::Table& from, std::size_t column) {
  const std::optional<Schema::Reference>& link = from.columns[column].link;
  const Schema::Table* const table = link && !link->table.empty() ? schema.find(link->table) : nullptr;
  const std::optional<std::size_t> key =
      table != nullptr && link ? table->place_of(link->column) : std::nullopt;
  if (!key) return {};
  LinkedRows rows{table, {{column, *key}}};
  // A column that is no key is a part of one, with the others that the two tables share.
  if (table->columns[*key].role != Schema::Role::Link) return rows;
  for (const std::size_t own : columns_by_name(from)) {
    for (const std::size_t theirs : columns_by_name(*table)) {
      if (own != column && theirs != *key && from.columns[own].is_followed() &&
          (from.columns[own].link == Schema::Reference{table->name, table->columns[theirs].name} ||
           (from.columns[own].link && from.columns[own].link == table->columns[theirs].link &&
            from.columns[own].name == table->columns[theirs].name)))
        rows.on.emplace_back(own, theirs);
    }
  }
  return rows;
}

}  // namespace

bool Join::is_to_one() const {
  return on.empty() || std::ranges::any_of(on, [&](const auto& equal) {
           return table->columns[equal.second].role == Schema::Role::Key;
         });
}

JoinTree::JoinTree(const Dataset& data, std::span<const SourceTerm> declared) : data_(&data) {
  const Schema::Table* const examples = schema().find("");
  if (examples == nullptr || !data.target.head ||
      std::max<std::size_t>(data.target.head->arity(), 1) != examples->columns.size())
    throw Error("the schema of this language does not describe these examples");
  joins_.push_back({0, examples});
  if (const std::optional<std::size_t> column = examples->place_of(Schema::Role::Time))
    moment_ = in_head(*column);
  for (const SourceTerm& join : declared) add_declared(join);
}

void JoinTree::add_declared(const SourceTerm& declared) {
  const auto& [term, place] = declared;
  const auto fail = [&, &at = place](const std::string& fault) {
    throw InputError(at, "in this join, " + fault);
  };
  std::size_t parent = 0;
  while (parent < joins_.size() && name_of(parent) != term[0]) ++parent;
  if (parent == joins_.size())
    fail(term[0].text() + " is neither the examples nor the end of an earlier join");
  const std::string& name = (term[1].is("-", 2) ? term[1][0] : term[1]).name();
  Join join{parent, name.empty() ? nullptr : schema().find(name)};
  if (join.table == nullptr) fail("the schema has no table " + term[1].text());
  for (const Term& equal : term[2].as_list().value_or(std::vector<Term>())) {
    const auto column_of = [&](const Schema::Table& table, std::size_t side) {
      const std::optional<std::size_t> column =
          equal.is("=", 2) ? table.place_of(equal[side].name()) : std::nullopt;
      if (!column || (parent == 0 && side == 0 && !in_head(*column)))
        fail(fmt::format("{} names no column of {}", equal.text(), table.name));
      return column.value_or(0);
    };
    join.on.emplace_back(column_of(*joins_[parent].table, 0), column_of(*join.table, 1));
  }
  if (join.on.empty()) fail("expected a list of columns that are equal, such as [parcel = parcel]");
  declared_names_.emplace(joins_.size(), term[1]);
  add(std::move(join));
}

Term JoinTree::name_of(std::size_t join) const {
  if (declared_names_.contains(join)) return declared_names_.at(join);
  const auto name_at = [&](std::size_t at) { return at == 0 ? "examples" : joins_[at].table->name; };
  std::int64_t number = 1;
  for (std::size_t earlier = 0; earlier < join; ++earlier)
    number += name_at(earlier) == name_at(join) ? 1 : 0;
  return number == 1 ? Term::atom(name_at(join))
                     : Term::compound("-", {Term::atom(name_at(join)), Term::integer(number)});
}

std::string JoinTree::text(std::size_t join) const {
  const std::size_t parent = joins_[join].parent;
  const std::vector<Term> equals = transformed(joins_[join].on, [&](EqualColumns equal) {
    return Term::compound("=", {Term::atom(table(parent).columns[equal.first].name),
                                Term::atom(table(join).columns[equal.second].name)});
  });
  return Term::compound("table_join", {name_of(parent), name_of(join), Term::list(equals)}).clause_text();
}

std::vector<std::size_t> JoinTree::path(std::size_t ancestor, std::size_t join) const {
  std::vector<std::size_t> joins;
  for (; join != ancestor; join = joins_[join].parent) joins.insert(joins.begin(), join);
  return joins;
}

std::optional<Term> JoinTree::in_head(std::size_t column) const {
  const Term head = data_->target.head.value_or(Term());
  const Term& argument = head.arity() == 0 ? head : head[column];
  return argument.is_variable() && argument.name() != "_" ? std::optional(argument) : std::nullopt;
}

Term JoinTree::variable(std::size_t join, std::size_t column) const {
  if (join == 0) return in_head(column).value_or(Term::variable());
  for (const auto& [theirs, own] : joins_[join].on) {
    if (own == column) return variable(joins_[join].parent, theirs);
  }
  return Term::variable(fmt::format("Join{}_{}", join, column));
}

std::optional<std::size_t> JoinTree::join_of(const Term& variable) const {
  constexpr std::string_view kStart = "Join";
  if (variable.name().starts_with(kStart)) return std::stoul(variable.name().substr(kStart.size()));
  return contains(data_->keys, variable, &TypedVariable::variable) ? std::optional<std::size_t>(0)
                                                                   : std::nullopt;
}

void JoinGoals::add_guard(Term goal) {
  goals_.push_back(std::move(goal));
  ++guards_;
}

void JoinGoals::add_not_later(const Term& time) {
  for (Term& goal : not_later(time, tree_.moment().value_or(Term()))) add_guard(std::move(goal));
}

// The goals that hold if a row is known at the moment. A row without a time of its own is no older than the
// rows that it links to. They are looked up and not ruled out, so that it stays hidden if they are removed.
std::vector<Term> JoinGoals::visibility_of(const Schema::Table& table, Arguments& arguments,
                                           std::vector<const Schema::Table*> passed,
                                           const std::function<Term(std::size_t)>& variable_for,
                                           const Join* entered) {
  const auto argument_at = [&](std::size_t column) {
    return arguments.try_emplace(column, variable_for(column)).first->second;
  };
  if (const std::optional<std::size_t> time = table.place_of(Schema::Role::Time))
    return not_later(argument_at(*time), tree_.moment().value_or(Term()));
  passed.push_back(&table);
  std::vector<Term> goals;
  std::vector<std::size_t> looked_up;
  for (const std::size_t column : columns_by_name(table)) {
    const auto [linked, on] = rows_named_by(tree_.schema(), table, column);
    if (linked == nullptr || contains(passed, linked) || contains(looked_up, column)) continue;
    if (entered != nullptr && tree_[entered->parent].table == linked && entered->is_reverse_of(on)) continue;
    const auto unnamed = [&](std::size_t /*column*/) {
      return Term::variable(fmt::format("Linked{}", ++unnamed_));
    };
    Arguments theirs;
    for (const auto& [own, key] : on)
      theirs.try_emplace(key, arguments.contains(own) ? arguments.at(own) : variable_for(own));
    const Term link = theirs.at(on.front().second);
    std::vector<Term> there = visibility_of(*linked, theirs, passed, unnamed, nullptr);
    if (there.empty() || !link.is_variable()) continue;
    for (const auto& [own, key] : on) {
      arguments.try_emplace(own, theirs.at(key));
      if (const auto& target = table.columns[own].link; target && target->table == linked->name)
        looked_up.push_back(own);
    }
    there.insert(there.begin(), goal_of_row(*linked, theirs));
    if (table.columns[column].has_gaps)
      there = {Term::compound(";", {Term::compound("==", {link, Term::atom("")}), Term::conjunction(there)})};
    append(goals, there);
  }
  return goals;
}

bool JoinGoals::has_time(const Schema::Table& table) {
  Arguments none;
  return !visibility_of(
              table, none, {}, [](std::size_t /*column*/) { return Term::variable(); }, nullptr)
              .empty();
}

void JoinGoals::add_join(std::size_t join, Arguments arguments) {
  const Join& step = tree_[join];
  const Schema::Table& parent = tree_.table(step.parent);
  for (const auto& [theirs, own] : step.on) {
    const Schema::Column& from = parent.columns[theirs];
    const Schema::Column& to = step.table->columns[own];
    const Term value = arguments[own] = tree_.variable(step.parent, theirs);
    // New data keeps the gaps in a key apart from all others, if the schema has none there.
    const auto is_whole_key = [](const Schema::Column& column) {
      return column.role == Schema::Role::Key && !column.has_gaps;
    };
    if (!tree_[step.parent].is_on(theirs) && !is_whole_key(from) && !is_whole_key(to))
      add_guard(Term::compound("\\==", {value, Term::atom("")}));
  }
  const auto variable_for = [&](std::size_t column) { return tree_.variable(join, column); };
  std::vector<Term> guards =
      tree_.moment() ? visibility_of(*step.table, arguments, {}, variable_for, &step) : std::vector<Term>();
  goals_.push_back(goal_of_row(*step.table, arguments));
  for (Term& guard : guards) add_guard(std::move(guard));
}

void JoinGoals::add_path(std::size_t ancestor, std::size_t join, const Arguments& arguments,
                         const std::function<std::vector<std::size_t>(std::size_t)>& more) {
  const std::vector<std::size_t> path = tree_.path(ancestor, join);
  for (std::size_t at = 0; at < path.size(); ++at) {
    Arguments wanted = at + 1 == path.size() ? arguments : Arguments();
    std::vector<std::size_t> columns = more ? more(path[at]) : std::vector<std::size_t>();
    for (const auto& [theirs, own] : at + 1 < path.size() ? tree_[path[at + 1]].on : decltype(Join::on)())
      columns.push_back(theirs);
    for (const std::size_t column : columns) wanted.try_emplace(column, tree_.variable(path[at], column));
    add_join(path[at], std::move(wanted));
  }
}

std::vector<std::size_t> columns_by_name(const Schema::Table& table) {
  const auto letters = [&](std::size_t column) {
    std::string name = table.has_names ? absl::AsciiStrToLower(table.columns[column].name) : "";
    std::erase_if(name, [](unsigned char letter) { return absl::ascii_ispunct(letter) || letter == ' '; });
    return name;
  };
  const std::vector<std::size_t> columns = indices(table.columns.size());
  const std::vector<std::string> names = transformed(columns, letters);
  return sorted_by(columns, [&](std::size_t column) { return std::string_view(names[column]); });
}

}  // namespace hotpack::learn
