#include "wam/store/modules.hpp"

#include <fmt/core.h>

namespace hotpack::wam {

Cell Modules::private_functor(AtomScope& atoms, Cell module, Cell functor) {
  const AtomTable& names = atoms.table();
  return Cell::functor(atoms.intern(fmt::format("${}:{}", names.name(module), names.name(functor.name()))),
                       functor.arity());
}

void Modules::note_predicate(AtomScope& atoms, Cell functor) {
  const std::string_view name = atoms.table().name(functor.name());
  const std::size_t colon = name.starts_with('$') ? name.find(':') : std::string_view::npos;
  if (colon == std::string_view::npos) return;
  const Cell module = atoms.intern(name.substr(1, colon - 1));
  private_[{module, Cell::functor(atoms.intern(name.substr(colon + 1)), functor.arity())}] = functor;
  set_owner(functor, module);
  user_has_private_ |= module == atoms::kUser;
}

Cell Modules::some_module_hiding(Cell functor) const {
  const auto found =
      std::ranges::find(private_, functor, [](const auto& entry) { return entry.first.second; });
  return found != private_.end() ? found->first.first : Cell();
}

}  // namespace hotpack::wam
