#include "runtime/learn/hypothesis/term_table.hpp"

namespace hotpack::learn {

TermTable::TermTable() {
  push({.nesting = 1, .term = Term::variable()});
  atom("$local");
}

TermId TermTable::push(Node node) {
  nodes_.push_back(std::move(node));
  return static_cast<TermId>(nodes_.size() - 1);
}

TermId TermTable::variable(std::size_t number) {
  while (variables_.size() <= number) {
    const auto next = static_cast<std::uint32_t>(variables_.size());
    variables_.push_back(push({.nesting = 1, .variables = {next}, .term = variable_at(next)}));
  }
  return variables_[number];
}

TermId TermTable::add_leaf(const Term& leaf, std::vector<std::string>& names) {
  if (!leaf.is_variable()) {
    if (const auto known = constants_.find(leaf); known != constants_.end()) return known->second;
    return constants_[leaf] = push({.outline = mixed(leaf.hash(), 1), .term = leaf});
  }
  return is_anonymous(leaf) ? kAnonymous : variable(index_adding(names, leaf.name()));
}

TermId TermTable::add(const Term& term, std::vector<std::string>& names) {
  struct Unfinished {
    const Term* original;
    std::vector<TermId> arguments;
  };
  std::vector<Unfinished> stack;
  for (const Term* next = &term;; next = &(*stack.back().original)[stack.back().arguments.size()]) {
    if (next->arity() > 0) {
      stack.push_back({next, {}});
      continue;
    }
    for (TermId made = add_leaf(*next, names);; stack.pop_back()) {
      if (stack.empty()) return made;
      auto& [original, arguments] = stack.back();
      arguments.push_back(made);
      if (arguments.size() < original->arity()) break;
      made = compound(add_leaf(Term::atom(original->name()), names), arguments);
      if (original->is_ground()) nodes_[made].term = *original;
    }
  }
}

TermId TermTable::add(const Term& term, std::size_t variables) {
  std::vector<std::string> names;
  while (names.size() < variables) names.push_back(variable_at(names.size()).name());
  return add(term, names);
}

TermId TermTable::compound(std::string_view name, const TermIds& arguments) {
  const TermId id = atom(std::string(name));
  return arguments.empty() ? id : compound(id, arguments);
}

TermId TermTable::compound(TermId name, std::span<const TermId> arguments) {
  absl::InlinedVector<TermId, 6> key{name};
  append(key, arguments);
  if (const auto known = compounds_.find(key); known != compounds_.end()) return known->second;
  Node node{.name = name, .outline = outline(name), .arguments = {arguments.begin(), arguments.end()}};
  for (const TermId argument : arguments) {
    const Node& part = nodes_[argument];
    if (part.nesting > 0) node.nesting = std::max(node.nesting, part.nesting + 1);
    node.outline = mixed(node.outline, part.outline);
    append(node.variables, part.variables);
  }
  if (node.nesting > kMaxNesting) throw_error("a variable of a mode may lie at most {} deep", kMaxNesting);
  const TermId id = push(std::move(node));
  return compounds_[std::move(key)] = id;
}

TermId TermTable::substitute(TermId pattern, std::span<const TermId> values) {
  const Node& node = nodes_[pattern];
  if (node.variables.empty()) return pattern;
  if (node.arguments.empty()) {
    const TermId value = values[node.variables.front()];
    return value != kUnbound ? value : kAnonymous;
  }
  absl::InlinedVector<TermId, 8> arguments;
  for (const TermId argument : node.arguments) arguments.push_back(substitute(argument, values));
  return compound(node.name, arguments);
}

bool TermTable::match(TermId pattern, TermId term, std::span<TermId> values) const {
  const Node& wanted = nodes_[pattern];
  if (wanted.nesting == 0) return pattern == term;
  if (pattern == kAnonymous) return true;
  if (wanted.arguments.empty()) {
    TermId& value = values[wanted.variables.front()];
    if (value == kUnbound) value = term;
    return value == term;
  }
  const Node& given = nodes_[term];
  return given.name == wanted.name &&
         std::ranges::equal(wanted.arguments, given.arguments,
                            [&](TermId part, TermId other) { return match(part, other, values); });
}

const Term& TermTable::term(TermId id) const {
  const Node& node = nodes_[id];
  if (node.term) return *node.term;
  return node.term.emplace(Term::compound(term(node.name).name(), terms(node.arguments)));
}

}  // namespace hotpack::learn
