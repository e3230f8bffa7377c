// Readies an engine for a model. Its tables are held to the model's schema from now on, and for as long as
// this lives it has the rules that the model brings and the data does not define.
#pragma once

#include "runtime/api/state.hpp"

namespace hotpack::runtime {

class ModelInUse {
 public:
  // Throws InputError if the tables do not fit, and then leaves them to their own schema.
  ModelInUse(Engine::Impl& engine, const Tree::Target& target);
  ~ModelInUse() { drop_rules(); }
  ModelInUse(const ModelInUse&) = delete;
  ModelInUse& operator=(const ModelInUse&) = delete;

 private:
  void add_rules(const Tree::Target& target);
  void drop_rules() noexcept;

  Engine::Impl& engine_;
  std::vector<gc::Cell> added_;
};

}  // namespace hotpack::runtime
