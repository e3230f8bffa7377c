#include "runtime/read/triples/triple_facts.hpp"

#include "runtime/base/collections/ranges.hpp"

namespace hotpack::runtime {
namespace {

using gc::Cell;

// Of a built-in that facts hide, and of a name that they cannot have at all.
constexpr std::string_view kHidingPrefix = "$user:";
constexpr std::string_view kRenamingPrefix = "$relation ";

}  // namespace

Cell TripleFacts::functor_for(std::string_view relation) {
  constexpr std::array<std::string_view, 5> kConnectives{":-", "-->", ":", ".", "=>"};
  wam::AtomScope& atoms = database_.atoms();
  const Cell functor = stand_in_(Cell::functor(atoms.intern(relation), 2));
  const wam::Predicate* const known = database_.find(functor);
  const bool is_taken =
      (known != nullptr && known->core) || contains(kConnectives, relation) || relation.starts_with('$');
  return is_taken ? Cell::functor(atoms.intern(std::string(kRenamingPrefix).append(relation)), 2) : functor;
}

void TripleFacts::add(const TripleNames& triple) {
  wam::AtomScope& atoms = database_.atoms();
  const auto [entry, is_new] = places_.try_emplace(atoms.intern(triple[1]), relations_.size());
  if (is_new) relations_.push_back({functor_for(triple[1])});
  relations_[entry->second].pairs.push_back({atoms.intern(triple[0]), atoms.intern(triple[2])});
}

std::vector<Cell> TripleFacts::commit() {
  const auto key_of = [](std::span<const Cell> pair) {
    return (std::uint64_t{pair[0].atom_index()} << 32) | pair[1].atom_index();
  };
  for (Relation& relation : relations_) {
    HashSet<std::uint64_t> known;
    if (const wam::Predicate* const earlier = database_.find_defined_by_user(relation.functor)) {
      earlier->definition->for_each_clause(wam::kNoModel, [&](const wam::ClauseSource& clause) {
        if (clause.body == wam::atoms::kTrue && std::ranges::all_of(clause.head, &Cell::is_atom))
          known.insert(key_of(clause.head));
      });
    }
    wam::Arena arena;
    for (const Pair& pair : std::exchange(relation.pairs, {})) {
      if (!known.insert(key_of(pair)).second) continue;
      database_.add_clause({wam::make_term(arena, relation.functor.name(), pair)}, wam::Module::User);
      arena.clear();
    }
  }
  return transformed(relations_, &Relation::functor);
}

std::string_view relation_name(const wam::Database& database, Cell functor) {
  const std::string_view name = database.atom_table().name(functor.name());
  for (const std::string_view prefix : {kHidingPrefix, kRenamingPrefix}) {
    if (name.starts_with(prefix)) return name.substr(prefix.size());
  }
  return name;
}

}  // namespace hotpack::runtime
