// Ctrl-C and termination end the process at once, but never in the middle of a line or a saved file.
#pragma once

#include "hotpack/engine.hpp"

namespace hotpack::cli {

void handle_interrupts();

// While one lives, an interrupt waits for its end. A second interrupt does not. For the main thread.
class Uninterrupted {
 public:
  Uninterrupted();
  ~Uninterrupted();
  Uninterrupted(const Uninterrupted&) = delete;
  Uninterrupted& operator=(const Uninterrupted&) = delete;
};

// While one lives, the first interrupt only cancels the engine's call. A second does not wait for that.
class Interruptible {
 public:
  explicit Interruptible(Engine& engine);
  ~Interruptible();
  Interruptible(const Interruptible&) = delete;
  Interruptible& operator=(const Interruptible&) = delete;

  // The one that has come, or 0.
  static int signal();
};

// As the signal's default action does, so that the shell sees why.
[[noreturn]] void end_by_signal(int number);

}  // namespace hotpack::cli
