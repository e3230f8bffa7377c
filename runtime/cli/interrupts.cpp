#include "runtime/cli/interrupts.hpp"

#include <unistd.h>

#include <atomic>
#include <csignal>

#include "runtime/cli/terminal.hpp"

namespace hotpack::cli {
namespace {

constexpr int kIdle = 0;
constexpr int kWriting = -1;
// Or else the number of the signal that has come.
std::atomic<int> state = kIdle;
std::atomic<Engine*> engine_to_cancel = nullptr;
std::atomic<int> cancelling_signal = 0;

void on_interrupt(int number) {
  if (Engine* const engine = engine_to_cancel.exchange(nullptr)) {
    cancelling_signal = number;
    return engine->cancel();
  }
  if (state.exchange(number) != kWriting) end_by_signal(number);
}

}  // namespace

void handle_interrupts() {
  for (const int number : {SIGINT, SIGTERM}) {
    // A job in the background starts with Ctrl-C ignored, and should stay so.
    if (std::signal(number, on_interrupt) == SIG_IGN) std::signal(number, SIG_IGN);
  }
  // A write beyond `ulimit -f` then fails as one to a full disk does, with a message.
  std::signal(SIGXFSZ, SIG_IGN);
}

Uninterrupted::Uninterrupted() {
  int before = kIdle;
  if (!state.compare_exchange_strong(before, kWriting)) end_by_signal(before);
}

Uninterrupted::~Uninterrupted() {
  int before = kWriting;
  if (!state.compare_exchange_strong(before, kIdle)) end_by_signal(before);
}

Interruptible::Interruptible(Engine& engine) { engine_to_cancel = &engine; }

Interruptible::~Interruptible() { engine_to_cancel = nullptr; }

int Interruptible::signal() { return cancelling_signal; }

void end_by_signal(int number) {
  constexpr int kShellsOffset = 128;
  ProgressBar::erase();
  std::signal(number, SIG_DFL);
  sigset_t only;
  sigemptyset(&only);
  sigaddset(&only, number);
  pthread_sigmask(SIG_UNBLOCK, &only, nullptr);
  std::raise(number);
  _exit(kShellsOffset + number);
}

}  // namespace hotpack::cli
