// Gives the engine's exceptions their public types.
#pragma once

#include "runtime/base/values/stored_terms.hpp"
#include "wam/code/clause.hpp"

namespace hotpack {

template <typename Work>
auto with_public_errors(Work work) {
  try {
    return work();
  } catch (const wam::SourceError& error) {
    throw InputError(runtime::to_public(error.place()), error.message());
  } catch (const wam::ClauseError& error) {
    throw Error(error.what());
  }
}

}  // namespace hotpack
