#include "runtime/base/values/stored_terms.hpp"

#include "wam/term/number.hpp"
#include "wam/term/string.hpp"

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

}  // namespace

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
    if (from->is_number()) {
      *to = wam::make_number(arena, number_of(*from));
    } else if (from->is_string()) {
      *to = wam::make_string(arena, from->name());
    } else if (from->is_variable()) {
      const std::size_t slot =
          from->name() == "_" ? names.size() : slots.try_emplace(from->name(), names.size()).first->second;
      if (slot == names.size()) names.push_back(from->name());
      *to = Cell::slot(slot);
    } else if (from->arity() == 0) {
      *to = atoms.intern(from->name());
    } else {
      if (from->arity() > Cell::kMaxArity)
        throw Error("a term may have at most " + std::to_string(Cell::kMaxArity) + " arguments");
      *to = wam::allocate_compound(arena, Cell::functor(atoms.intern(from->name()), from->arity()));
      for (std::size_t at = from->arity(); at-- > 0;)
        pending.emplace_back(&(*from)[at], &to->arguments()[at]);
    }
  }
  return {root, static_cast<std::uint32_t>(names.size())};
}

}  // namespace hotpack::runtime
