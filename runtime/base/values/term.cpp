#include "hotpack/term.hpp"

#include "runtime/base/values/stored_terms.hpp"
#include "wam/term/hash_table.hpp"
#include "wam/term/number.hpp"
#include "wam/text/unicode.hpp"

namespace hotpack {

struct Term::Node {
  Kind kind;
  std::string name = {};
  wam::Number number = {};
  std::vector<Term> arguments = {};
  std::size_t hash = 0;
  bool ground = true;

  Node(Kind its_kind, std::string its_name, std::vector<Term> its_arguments = {})
      : kind(its_kind), name(std::move(its_name)), arguments(std::move(its_arguments)) {
    runtime::require_utf8(name);
  }
  explicit Node(wam::Number value)
      : kind(wam::is_float(value) ? Kind::Float : Kind::Integer), number(std::move(value)) {}
  Node(Node&&) = default;

  // Empties the nodes that die with this one before they do, so that a long list does not recurse. It must
  // not allocate, so the arguments still to go wait in the node that has just been emptied.
  ~Node() {
    while (!arguments.empty()) {
      std::shared_ptr<Node> last = std::move(arguments.back().node_);
      if (last.use_count() != 1 || last->arguments.empty()) {
        arguments.pop_back();
        continue;
      }
      // Whichever thread held it before has finished reading it.
      std::shared_ptr<Node>(last).reset();
      arguments.swap(last->arguments);
      if (last->arguments.size() == 1) continue;
      last->arguments.back() = std::move(arguments.front());
      arguments.front().node_ = std::move(last);
    }
  }

  gc::Word number_bits() const {
    if (const auto* big = std::get_if<wam::BigInt>(&number)) return big->get_ui();
    return std::bit_cast<gc::Word>(kind == Kind::Float ? std::bit_cast<std::int64_t>(std::get<double>(number))
                                                       : std::get<std::int64_t>(number));
  }

  // But for the arguments. Floats are the same when their bits are, as for unification.
  bool same_top(const Node& other) const {
    return hash == other.hash && kind == other.kind && name == other.name &&
           arguments.size() == other.arguments.size() &&
           (kind == Kind::Float ? number_bits() == other.number_bits() : number == other.number);
  }
};

Term::Term(Node node) : node_(std::make_shared<Node>(std::move(node))) {
  gc::Word hash = wam::mix(wam::NameTraits()(node_->name) + gc::Word(node_->kind), node_->number_bits());
  node_->ground = node_->kind != Kind::Variable;
  for (const Term& argument : node_->arguments) {
    hash = wam::mix(hash, argument.hash());
    node_->ground &= argument.is_ground();
  }
  node_->hash = hash ^ (hash >> 32);
}

Term::Term() : Term(Node(Kind::Atom, "[]")) {}

Term Term::variable(std::string name) {
  runtime::require_utf8(name);
  const std::u32string codes = wam::decode_utf8(name);
  const auto is_word = [](char32_t code) { return wam::is_alphanumeric(wam::classify(code)); };
  if (codes.empty() || wam::classify(codes.front()) != wam::CharClass::Upper ||
      !std::ranges::all_of(codes, is_word))
    throw Error("'" + name + "' is not the name of a variable");
  return Term(Node(Kind::Variable, std::move(name)));
}

Term Term::atom(std::string name) { return Term(Node(Kind::Atom, std::move(name))); }

Term Term::string(std::string text) { return Term(Node(Kind::String, std::move(text))); }

Term Term::integer(std::int64_t value) { return Term(Node(value)); }

Term Term::integer(std::string_view digits) {
  const std::size_t start = digits.starts_with('-') ? 1 : 0;
  if (digits.size() == start || digits.find_first_not_of("0123456789", start) != std::string_view::npos)
    throw Error("'" + std::string(digits) + "' is not an integer");
  constexpr int kDecimal = 10;
  return Term(Node(wam::narrow(wam::BigInt(std::string(digits), kDecimal))));
}

Term Term::floating(double value) { return Term(Node(value)); }

Term Term::compound(std::string name, std::vector<Term> arguments) {
  const Kind kind = arguments.empty() ? Kind::Atom : Kind::Compound;
  return Term(Node(kind, std::move(name), std::move(arguments)));
}

Term Term::list(std::span<const Term> items) {
  Term rest;
  for (; !items.empty(); items = items.first(items.size() - 1)) rest = compound(".", {items.back(), rest});
  return rest;
}

Term Term::conjunction(std::span<const Term> goals) {
  if (goals.empty()) return atom("true");
  Term rest = goals.back();
  for (auto goal = goals.rbegin() + 1; goal != goals.rend(); ++goal) rest = compound(",", {*goal, rest});
  return rest;
}

Term Term::clause(const Term& head, std::span<const Term> goals) {
  return compound(":-", {head, conjunction(goals)});
}

Term::Kind Term::kind() const { return node_->kind; }

bool Term::is_ground() const { return node_->ground; }

const std::string& Term::name() const { return node_->name; }

std::span<const Term> Term::arguments() const { return node_->arguments; }

const Term& Term::operator[](std::size_t argument) const {
  if (argument >= arity()) throw Error("this term has no argument " + std::to_string(argument));
  return node_->arguments[argument];
}

std::optional<std::int64_t> Term::as_integer() const {
  const auto* const value = std::get_if<std::int64_t>(&node_->number);
  return kind() == Kind::Integer && value != nullptr ? std::optional(*value) : std::nullopt;
}

std::optional<double> Term::as_double() const {
  return is_number() ? std::optional(wam::to_double(node_->number)) : std::nullopt;
}

std::optional<std::vector<Term>> Term::as_list() const {
  std::vector<Term> items;
  const Term* rest = this;
  for (; rest->is(".", 2); rest = &(*rest)[1]) items.push_back((*rest)[0]);
  return rest->is("[]", 0) ? std::optional(std::move(items)) : std::nullopt;
}

std::vector<Term> Term::conjuncts() const {
  std::vector<Term> goals;
  for (std::vector<const Term*> pending{this}; !pending.empty();) {
    const Term& term = *pending.back();
    pending.pop_back();
    if (term.is(",", 2)) {
      pending.insert(pending.end(), {&term[1], &term[0]});
    } else {
      goals.push_back(term);
    }
  }
  return goals;
}

std::vector<Term> Term::variables() const {
  std::vector<Term> found;
  HashSet<std::string_view, wam::NameTraits> names;
  names.insert("_");
  for (absl::InlinedVector<const Term*, 16> pending{this}; !pending.empty();) {
    const Term& term = *pending.back();
    pending.pop_back();
    if (term.is_ground()) continue;
    if (term.is_variable() && names.insert(term.name()).second) found.push_back(term);
    for (std::size_t argument = term.arity(); argument-- > 0;) pending.push_back(&term[argument]);
  }
  return found;
}

Term Term::replace(const std::function<std::optional<Term>(const Term&)>& replacement) const {
  struct Unfinished {
    const Term* original;
    std::vector<Term> arguments;
  };
  absl::InlinedVector<Unfinished, 4> stack;
  for (const Term* next = this;; next = &(*stack.back().original)[stack.back().arguments.size()]) {
    std::optional<Term> replaced = replacement(*next);
    if (!replaced && next->arity() > 0) {
      stack.push_back({next, {}});
      stack.back().arguments.reserve(next->arity());
      continue;
    }
    for (Term made = std::move(replaced).value_or(*next);; stack.pop_back()) {
      if (stack.empty()) return made;
      auto& [original, arguments] = stack.back();
      arguments.push_back(std::move(made));
      if (arguments.size() < original->arity()) break;
      const bool unchanged =
          std::ranges::equal(arguments, original->arguments(), {}, &Term::node_, &Term::node_);
      // NOLINTNEXTLINE(performance-move-const-arg): compound() takes them by value
      made = unchanged ? *original : compound(original->name(), std::move(arguments));
    }
  }
}

std::size_t Term::hash() const { return node_->hash; }

bool Term::operator==(const Term& other) const {
  for (absl::InlinedVector<std::pair<const Node*, const Node*>, 16> pending{{node_.get(), other.node_.get()}};
       !pending.empty();) {
    const auto [left, right] = pending.back();
    pending.pop_back();
    if (left == right) continue;
    if (!left->same_top(*right)) return false;
    for (std::size_t at = 0; at < left->arguments.size(); ++at)
      pending.emplace_back(left->arguments[at].node_.get(), right->arguments[at].node_.get());
  }
  return true;
}

std::string Term::digits() const { return kind() == Kind::Integer ? wam::to_text(node_->number) : ""; }

}  // namespace hotpack
