// A heap term as text, within the machine's budget.
#pragma once

#include "wam/engine/machine.hpp"
#include "wam/text/writer.hpp"

namespace hotpack::wam {

std::string term_text(Machine& machine, Cell term, WriteOptions options);

}  // namespace hotpack::wam
