#include "runtime/base/values/stored_terms.hpp"

#include "runtime/base/values/tokens.hpp"
#include "wam/term/cell_numbers.hpp"
#include "wam/term/number.hpp"
#include "wam/term/string.hpp"
#include "wam/text/unicode.hpp"

namespace hotpack::runtime {
namespace {

using gc::Cell;

Term leaf_to_public(Cell cell, const wam::AtomTable& atoms, std::span<const std::string> names) {
  if (cell.is_atom()) return Term::atom(std::string(atoms.name(cell)));
  if (cell.is_string()) return Term::string(std::string(wam::string_of(cell)));
  if (cell.is_slot()) {
    const std::size_t number = cell.slot_number();
    return Term::variable(number < names.size() ? names[number] : '_' + std::to_string(number + 1));
  }
  const wam::Number number = wam::number_of(cell);
  if (const auto* value = std::get_if<std::int64_t>(&number)) return Term::integer(*value);
  return wam::is_float(number) ? Term::floating(std::get<double>(number))
                               : Term::integer(wam::to_text(number));
}

wam::Number number_of(const Term& term) {
  if (term.kind() == Term::Kind::Float) return term.as_double().value_or(0);
  if (const std::optional<std::int64_t> value = term.as_integer()) return *value;
  return wam::BigInt(term.digits());
}

Cell new_compound(wam::Arena& arena, Cell name, std::size_t arity) {
  if (arity > Cell::kMaxArity)
    throw Error("a term may have at most " + std::to_string(Cell::kMaxArity) + " arguments");
  return wam::allocate_compound(arena, Cell::functor(name, arity));
}

Cell intern_name(wam::AtomScope& atoms, std::string_view name) {
  // It is half of all the names in a rule.
  if (name == ",") return wam::atoms::kComma;
  require_utf8(name);
  return atoms.intern(name);
}

// For a number or a string.
Cell store_constant(wam::Arena& arena, const Term& term) {
  return term.is_string() ? wam::make_string(arena, term.name()) : wam::make_number(arena, number_of(term));
}

}  // namespace

void require_utf8(std::string_view name) {
  if (!wam::is_utf8(name))
    throw Error("names must be UTF-8, and '" + wam::replace_bad_bytes(name) + "' is not");
}

Term to_public(Cell stored, const wam::AtomTable& atoms, std::span<const std::string> names) {
  struct Unfinished {
    Cell original;
    std::vector<Term> arguments;
  };
  absl::InlinedVector<Unfinished, 4> stack;
  for (Cell next = stored;; next = stack.back().original.argument(stack.back().arguments.size())) {
    if (next.is_compound()) {
      stack.push_back({next, {}});
      continue;
    }
    for (Term made = leaf_to_public(next, atoms, names);; stack.pop_back()) {
      if (stack.empty()) return made;
      auto& [original, arguments] = stack.back();
      arguments.push_back(std::move(made));
      if (arguments.size() < original.arguments().size()) break;
      made = Term::compound(std::string(atoms.name(wam::functor_of(original).name())), std::move(arguments));
    }
  }
}

wam::StoredTerm to_stored(const Term& term, wam::Arena& arena, wam::AtomScope& atoms,
                          std::vector<std::string>& names) {
  names.clear();
  HashMap<std::string_view, std::size_t, wam::NameTraits> slots;
  Cell root;
  for (absl::InlinedVector<std::pair<const Term*, Cell*>, 16> pending{{&term, &root}}; !pending.empty();) {
    const auto [from, to] = pending.back();
    pending.pop_back();
    if (from->is_number() || from->is_string()) {
      *to = store_constant(arena, *from);
    } else if (from->is_variable()) {
      const std::size_t slot =
          from->name() == "_" ? names.size() : slots.try_emplace(from->name(), names.size()).first->second;
      if (slot == names.size()) names.push_back(from->name());
      *to = Cell::slot(slot);
    } else if (from->arity() == 0) {
      *to = atoms.intern(from->name());
    } else {
      *to = new_compound(arena, atoms.intern(from->name()), from->arity());
      for (std::size_t at = from->arity(); at-- > 0;)
        pending.emplace_back(&(*from)[at], &to->arguments()[at]);
    }
  }
  return {root, static_cast<std::uint32_t>(names.size())};
}

wam::StoredTerm to_stored(TermTokens tokens, wam::Arena& arena, wam::AtomScope& atoms,
                          std::vector<std::string>* names) {
  check_tokens(tokens);
  wam::CellNumbers slots;
  Cell root;
  std::span<Cell> rest(&root, 1);
  absl::InlinedVector<std::span<Cell>, 8> pending;
  for (const TermToken& token : tokens) {
    if (rest.empty()) {
      rest = pending.back();
      pending.pop_back();
    }
    Cell& cell = rest.front();
    rest = rest.subspan(1);
    if (token.kind == Term::Kind::Variable) {
      cell = Cell::slot(slots.of(Cell::integer(token.number)));
      if (names != nullptr && names->size() < slots.size()) names->push_back(name_of_variable(token));
    } else if (token.kind == Term::Kind::Atom || token.kind == Term::Kind::Compound) {
      cell = intern_name(atoms, token.text);
    } else {
      cell = token.kind == Term::Kind::Integer && token.text.empty()
                 ? wam::make_number(arena, token.whole)
                 : store_constant(arena, leaf_term(token));
    }
    if (token.arity() == 0) continue;
    cell = new_compound(arena, cell, token.arity());
    if (!rest.empty()) pending.push_back(rest);
    rest = cell.arguments();
  }
  return {root, slots.size()};
}

}  // namespace hotpack::runtime
