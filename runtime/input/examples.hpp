// The examples, and the files that list them.
#pragma once

#include <vector>

#include "hotpack/hotpack.hpp"
#include "wam/store/database.hpp"
#include "wam/text/source.hpp"

namespace hotpack::runtime {

using gc::Cell;
using gc::Word;

struct Example {
  // Interned.
  Cell term;
  std::uint32_t model = wam::kNoModel;
  Label label = Label::None;
};

class Examples {
 public:
  // Listed examples win over model blocks, even if the list is empty.
  std::span<const Example> all() const { return listed_ ? *listed_ : models_; }

  // Returns the block's number.
  std::size_t add_model(Cell term);
  // Adds nothing if it throws SourceError.
  void read(wam::Source source, wam::Database& database);

 private:
  std::optional<std::vector<Example>> listed_;
  std::vector<Example> models_;
};

}  // namespace hotpack::runtime
