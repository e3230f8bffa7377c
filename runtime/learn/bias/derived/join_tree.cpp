#include "runtime/learn/bias/derived/join_tree.hpp"

#include <absl/strings/ascii.h>

namespace hotpack::learn {
namespace {

Term goal_of_row(const Schema::Table& table, const JoinGoals::Arguments& given) {
  std::vector<Term> arguments(table.columns.size(), Term::variable());
  for (const auto& [column, argument] : given) arguments[column] = argument;
  return Term::compound(table.name, std::move(arguments));
}

const std::string& table_in(const Term& join) { return (join.is("-", 2) ? join[0] : join).name(); }

// The join to the rows that a column links to, on that column first. It is in no tree. It has no table if the
// column links nowhere, or to the examples.
Join join_along(const Schema& schema, const Schema::Table& from, std::size_t column) {
  const std::optional<Schema::Reference>& link = from.columns[column].link;
  const Schema::Table* const table = link && !link->table.empty() ? schema.find(link->table) : nullptr;
  const auto key = table != nullptr && link ? table->place_of(link->column) : std::nullopt;
  if (!key) return {};
  Join join{0, table, {{column, *key}}};
  // A column that is no key is a part of one, with the others that the two tables share.
  if (table->columns[*key].role != Schema::Role::Link) return join;
  const auto are_shared = [&](const Schema::Column& own, const Schema::Column& theirs) {
    return own.is_followed() && (own.link == Schema::Reference{table->name, theirs.name} ||
                                 (own.link && own.link == theirs.link && own.name == theirs.name));
  };
  for (const std::size_t own : columns_by_name(from)) {
    for (const std::size_t theirs : columns_by_name(*table)) {
      if (own != column && theirs != *key && are_shared(from.columns[own], table->columns[theirs]))
        join.on.emplace_back(own, theirs);
    }
  }
  return join;
}

}  // namespace

JoinTree::JoinTree(const Dataset& data, std::span<const SourceTerm> declared) : data_(&data) {
  const Schema::Table* const examples = schema().find("");
  if (examples == nullptr || !data.target.head ||
      std::max<std::size_t>(data.target.head->arity(), 1) != examples->columns.size())
    throw Error("the schema of this language does not describe these examples");
  joins_.push_back({0, examples});
  if (const auto column = examples->place_of(Schema::Role::Time)) moment_ = in_head(*column);
  for (const SourceTerm& join : declared) add_declared(join);
}

void JoinTree::add_declared(const SourceTerm& declared) {
  const auto& [term, place] = declared;
  const std::size_t parent = index_of(names_, term[0]);
  if (parent == size())
    throw_at(place, "in this join, {} is neither the examples nor the end of an earlier join",
             term[0].text());
  Join join{parent, table_in(term[1]).empty() ? nullptr : schema().find(table_in(term[1]))};
  if (join.table == nullptr) throw_at(place, "in this join, the schema has no table {}", term[1].text());
  for (const Term& equal : term[2].as_list().value_or(std::vector<Term>())) {
    const auto column_of = [&](const Schema::Table& table, std::size_t side) {
      const auto column = equal.is("=", 2) ? table.place_of(equal[side].name()) : std::nullopt;
      if (column && (parent != 0 || side != 0 || in_head(*column))) return *column;
      throw_at(declared.place, "in this join, {} names no column of {}", equal.text(), table.name);
    };
    join.on.emplace_back(column_of(table(parent), 0), column_of(*join.table, 1));
  }
  if (join.on.empty())
    throw_at(place, "in this join, expected a list of columns that are equal, such as [parcel = parcel]");
  joins_.push_back(std::move(join));
  names_.push_back(term[1]);
}

void JoinTree::add(Join join) {
  const Term name = Term::atom(join.table->name);
  const std::int64_t earlier = std::ranges::count(names_, name.name(), table_in);
  names_.push_back(earlier == 0 ? name : Term::compound("-", {name, Term::integer(earlier + 1)}));
  joins_.push_back(std::move(join));
}

std::string JoinTree::text(std::size_t join) const {
  const std::size_t parent = joins_[join].parent;
  const std::vector<Term> equals = transformed(joins_[join].on, [&](EqualColumns equal) {
    return Term::compound("=", {Term::atom(table(parent).columns[equal.first].name),
                                Term::atom(table(join).columns[equal.second].name)});
  });
  return Term::compound("table_join", {names_[parent], names_[join], Term::list(equals)}).clause_text();
}

bool JoinTree::goes_back(std::size_t join, const Join& next) const {
  const Join& from = joins_[join];
  const auto undoes = [&](EqualColumns equal) {
    return contains(from.on, EqualColumns(equal.second, equal.first));
  };
  return join != 0 && joins_[from.parent].table == next.table && std::ranges::all_of(next.on, undoes);
}

std::vector<std::size_t> JoinTree::path(std::size_t ancestor, std::size_t join) const {
  std::vector<std::size_t> joins;
  for (; join != ancestor; join = joins_[join].parent) joins.insert(joins.begin(), join);
  return joins;
}

std::optional<Term> JoinTree::in_head(std::size_t column) const {
  const Term head = data_->target.head.value_or(Term());
  const Term& argument = head.arity() == 0 ? head : head[column];
  return argument.is_variable() && !is_anonymous(argument) ? std::optional(argument) : std::nullopt;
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
  if (contains(data_->keys, variable, &TypedVariable::variable)) return 0;
  return std::nullopt;
}

std::vector<Term> JoinTree::not_later(const Term& time) const {
  return {Term::compound("number", {time}), Term::compound("=<", {time, moment_.value_or(Term())})};
}

JoinGoals::JoinGoals(const JoinTree& tree, std::size_t ancestor, std::size_t join, const Arguments& arguments,
                     std::span<const std::vector<std::size_t>> kept)
    : path(tree.path(ancestor, join)), tree_(tree) {
  for (std::size_t at = 0; at < path.size(); ++at) {
    Arguments wanted = path[at] == join ? arguments : Arguments();
    std::vector<std::size_t> columns = kept.empty() ? std::vector<std::size_t>() : kept[path[at]];
    if (path[at] != join) append(columns, std::views::keys(tree[path[at + 1]].on));
    for (const std::size_t column : columns) wanted.try_emplace(column, tree.variable(path[at], column));
    add_join(path[at], std::move(wanted));
  }
}

void JoinGoals::add_guards(const std::vector<Term>& more) {
  append(goals, more);
  guards += more.size();
}

// The goals that hold if a row is known at the moment. A row without a time of its own is no older than the
// rows that it links to. They are looked up and not ruled out, so that it stays hidden if they are removed.
// A row that is only looked up has no `join`.
std::vector<Term> JoinGoals::visibility_of(const Schema::Table& table, Arguments& arguments,
                                           std::vector<const Schema::Table*> passed,
                                           std::optional<std::size_t> join) {
  const auto variable_for = [&](std::size_t column) {
    return join ? tree_.variable(*join, column)
                : Term::variable(fmt::format("Linked{}_{}", last_join_, ++unnamed_));
  };
  if (const std::optional<std::size_t> time = table.place_of(Schema::Role::Time))
    return tree_.not_later(arguments.try_emplace(*time, variable_for(*time)).first->second);
  passed.push_back(&table);
  std::vector<Term> conditions;
  std::vector<std::size_t> looked_up;
  for (const std::size_t column : columns_by_name(table)) {
    const Join lookup = join_along(tree_.schema(), table, column);
    const Schema::Table* const linked = lookup.table;
    const bool is_way_back = join && tree_.goes_back(*join, lookup);
    if (linked == nullptr || is_way_back || contains(passed, linked) || contains(looked_up, column)) continue;
    Arguments theirs;
    for (const auto& [own, key] : lookup.on)
      theirs.try_emplace(key, arguments.contains(own) ? arguments.at(own) : variable_for(own));
    const Term link = theirs.at(lookup.on.front().second);
    std::vector<Term> there = visibility_of(*linked, theirs, passed, std::nullopt);
    if (there.empty() || !link.is_variable()) continue;
    for (const auto& [own, key] : lookup.on) {
      arguments.try_emplace(own, theirs.at(key));
      if (const auto& target = table.columns[own].link; target && target->table == linked->name)
        looked_up.push_back(own);
    }
    there.insert(there.begin(), goal_of_row(*linked, theirs));
    if (table.columns[column].has_gaps)
      there = {Term::compound(";", {Term::compound("==", {link, Term::atom("")}), Term::conjunction(there)})};
    append(conditions, there);
  }
  return conditions;
}

bool JoinGoals::has_time(const Schema::Table& table) {
  Arguments none;
  return !visibility_of(table, none, {}, std::nullopt).empty();
}

void JoinGoals::add_join(std::size_t join, Arguments arguments) {
  const Join& step = tree_[last_join_ = join];
  // New data keeps the gaps in a key apart from all others, if the schema has none there.
  const auto is_whole_key = [&](std::size_t of, std::size_t column) {
    const Schema::Column& described = tree_.table(of).columns[column];
    return described.role == Schema::Role::Key && !described.has_gaps;
  };
  for (const auto& [theirs, own] : step.on) {
    arguments[own] = tree_.variable(step.parent, theirs);
    if (!tree_[step.parent].is_on(theirs) && !is_whole_key(step.parent, theirs) && !is_whole_key(join, own))
      add_guards({Term::compound("\\==", {arguments[own], Term::atom("")})});
  }
  std::vector<Term> visibility;
  if (tree_.moment()) visibility = visibility_of(*step.table, arguments, {}, join);
  goals.push_back(goal_of_row(*step.table, arguments));
  add_guards(visibility);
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
