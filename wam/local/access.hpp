// What a goal can reach outside the engine. It can always read files, and never run a program.
#pragma once

namespace hotpack::wam {

struct Access {
  // If not, its input is empty and its output goes to standard error.
  bool console = false;
  bool writes_files = false;
};

}  // namespace hotpack::wam
