// How a run of the emulator ends.
#pragma once

#include "wam/engine/budget.hpp"
#include "wam/term/term.hpp"

namespace hotpack::wam {

enum class Outcome : std::uint8_t { Failure, Success, Stopped };

// Why a run was Stopped.
struct Stop {
  StopCause cause = StopCause::Error;
  // For an Error, what was thrown and not caught.
  OwnedTerm ball;
  // For a Halt.
  int exit_status = 0;
};

// A Prolog exception on its way to the emulator. Nothing collects meanwhile.
struct Thrown {
  Cell ball;
};

}  // namespace hotpack::wam
