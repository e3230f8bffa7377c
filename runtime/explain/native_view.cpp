#include "runtime/explain/native_view.hpp"

#include "cfjit/native/backend_loader.hpp"
#include "cfjit/native/units.hpp"
#include "runtime/explain/pack_view.hpp"

namespace hotpack::runtime {

std::vector<ShapeListing> list_native_units(wam::Machine& machine, const cfjit::PackPlan& plan,
                                            const cfjit::Settings& settings) {
  const std::unique_ptr<cfjit::NativeBackend> backend = cfjit::load_llvm_backend();
  cfjit::PackState state(machine, plan, settings);
  const cfjit::Units units(state);
  std::vector<ShapeListing> listings;
  std::map<cfjit::Shape, std::size_t> known;
  for (std::uint32_t branch = 0; branch < plan.branches.size(); ++branch) {
    if (units.root_of(branch) != branch || plan.branches[branch].kind == cfjit::StepKind::OpenEnd) continue;
    const auto [entry, is_new] = known.try_emplace(units.describe(branch).shape, listings.size());
    if (is_new) backend->compile(entry->first, &listings.emplace_back().code);
    listings[entry->second].branches += (is_new ? "" : ", ") + PackView::name_of(branch);
  }
  return listings;
}

}  // namespace hotpack::runtime
