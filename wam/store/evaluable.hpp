// An arithmetic function.
#pragma once

#include <string_view>

#include "wam/term/number.hpp"

namespace hotpack::wam {

class Machine;

struct Evaluable {
  std::string_view name;
  std::size_t arity;
  Number (*apply)(Machine& machine, const Number* arguments);
  // Whether its value can change from call to call.
  bool has_effects = false;
};

}  // namespace hotpack::wam
