// `hotpack explain`: each batch's pack and code.
#include <fmt/core.h>

#include "runtime/cli/commands.hpp"
#include "runtime/cli/output.hpp"

namespace hotpack::cli {

int explain(Engine& engine, QueryReader queries, const Explanation& what) {
  for (std::size_t number = 1; const std::optional<Batch> batch = queries.next(); ++number) {
    if (number > 1 && what.format == Explanation::Format::Text)
      print(fmt::format("==== Batch {}\n\n", number));
    print(engine.explain(*batch, what));
  }
  return kDone;
}

}  // namespace hotpack::cli
