#include "runtime/subsume/flat_clause.hpp"

#include "runtime/base/values/tokens.hpp"
#include "wam/text/unicode.hpp"

namespace hotpack::runtime::subsume {
namespace {

constexpr std::size_t kMaxGoals = 5000;

bool has_functor(const TermToken& token, std::string_view name, std::uint32_t arity) {
  return token.kind == (arity == 0 ? Term::Kind::Atom : Term::Kind::Compound) && token.arity() == arity &&
         token.text == name;
}

// Whether an equal constant could be written with another token.
bool needs_normal_form(const TermToken& token) {
  return (token.kind == Term::Kind::Integer && !token.text.empty()) || !wam::is_ascii(token.text) ||
         (token.kind == Term::Kind::Compound && token.number == 0);
}

}  // namespace

std::size_t Symbols::Hash::operator()(const Key& key) const {
  return std::rotl(wam::mix(wam::NameTraits()(key.text) + key.kind, key.value), 32);
}

std::uint32_t Symbols::number_of(const TermToken& token, bool is_head) {
  Key key{token.text, token.arity(), (2 * std::uint32_t(token.kind)) + (is_head ? 1 : 0)};
  if (token.kind == Term::Kind::Integer) key.value = static_cast<std::uint64_t>(token.whole);
  if (token.kind == Term::Kind::Float) key.value = std::bit_cast<std::uint64_t>(token.real);
  std::size_t next = 0;
  for (const Symbols* symbols = this; symbols != nullptr; symbols = symbols->outer_) {
    if (const auto known = symbols->numbers_.find(key); known != symbols->numbers_.end())
      return known->second;
    next += symbols->numbers_.size();
  }
  char* const text = reinterpret_cast<char*>(texts_.allocate((key.text.size() / sizeof(gc::Cell)) + 1));
  key.text = {text, key.text.copy(text, key.text.size())};
  return numbers_.try_emplace(key, static_cast<std::uint32_t>(next)).first->second;
}

FlatClause::FlatClause(const TermSource& source, Symbols& symbols) {
  const auto* const tokens = std::get_if<TermTokens>(&source);
  if (tokens != nullptr && std::ranges::none_of(*tokens, needs_normal_form)) {
    check_tokens(*tokens);
    read(*tokens, symbols);
  } else {
    read(TokenList(to_term(source)).tokens(), symbols);
  }
}

void FlatClause::read(TermTokens tokens, Symbols& symbols) {
  const bool is_query = has_functor(tokens.front(), "?-", 1) || has_functor(tokens.front(), ":-", 1);
  has_head_ = !is_query && !has_functor(tokens.front(), ",", 2);
  if (is_query || has_functor(tokens.front(), ":-", 2)) tokens = tokens.subspan(1);
  nodes_.reserve(tokens.size());
  wam::CellNumbers variables;
  if (has_head_) tokens = add_literal(tokens, true, symbols, variables);
  if (tokens.size() == 1 && has_functor(tokens.front(), "true", 0)) tokens = {};
  while (!tokens.empty())
    tokens = has_functor(tokens.front(), ",", 2) ? tokens.subspan(1)
                                                 : add_literal(tokens, false, symbols, variables);
  variables_ = variables.size();
}

TermTokens FlatClause::add_literal(TermTokens tokens, bool is_head, Symbols& symbols,
                                   wam::CellNumbers& variables) {
  if (tokens.front().kind != Term::Kind::Atom && tokens.front().kind != Term::Kind::Compound)
    throw Error("a head or a goal must be an atom or a compound term, and " +
                leaf_term(tokens.front()).text() + " is not");
  if (starts_.size() == kMaxGoals + (has_head_ ? 1 : 0))
    throw Error("subsumption takes clauses of at most " + std::to_string(kMaxGoals) + " goals");
  starts_.push_back(static_cast<std::uint32_t>(nodes_.size()));
  // The compounds that have been started, each with the number of arguments that it still lacks.
  absl::InlinedVector<std::pair<std::uint32_t, std::uint32_t>, 8> open;
  for (std::size_t taken = 0;;) {
    const TermToken& token = tokens[taken++];
    const auto place = static_cast<std::uint32_t>(nodes_.size());
    nodes_.push_back(token.kind == Term::Kind::Variable
                         ? Node{variables.of(gc::Cell::integer(token.number)), 0}
                         : Node{symbols.number_of(token, is_head && taken == 1), 1});
    if (token.arity() > 0) {
      open.emplace_back(place, token.arity());
      continue;
    }
    for (; !open.empty() && --open.back().second == 0; open.pop_back())
      nodes_[open.back().first].size = place + 1 - open.back().first;
    if (open.empty()) return tokens.subspan(taken);
  }
}

bool match(Subterm pattern, Subterm target, std::uint32_t bound, std::span<Subterm> values) {
  const Node* next = target.data();
  for (const Node node : pattern) {
    if (!node.is_variable()) {
      if (next->is_variable() || next->number != node.number) return false;
      ++next;
      continue;
    }
    const Subterm value = subterm_at(next);
    next += value.size();
    if (node.number == bound) {
      values[bound++] = value;
    } else if (!std::ranges::equal(values[node.number], value)) {
      return false;
    }
  }
  return true;
}

}  // namespace hotpack::runtime::subsume
