#include "runtime/python/core/shared_engine.hpp"

#include <atomic>

namespace hotpack::python {
namespace {

std::atomic<unsigned long> main_thread = 0;

void raise_pending_signal() {
  if (PyErr_CheckSignals() != 0) throw py::error_already_set();
}

}  // namespace

void note_main_thread() {
  main_thread = py::module_::import("threading").attr("main_thread")().attr("ident").cast<unsigned long>();
  const py::cpp_function in_child([] { main_thread = PyThread_get_thread_ident(); });
  py::module_::import("os").attr("register_at_fork")(py::arg("after_in_child") = in_child);
}

SharedEngine::SharedEngine(const Options& options) : engine_(options) {
  engine_.on_warning([this](const std::string& message) { warnings_.push_back(message); });
  engine_.on_poll([this] { run_signal_handlers(); });
}

// Python only notes a signal, and runs its handler when the main thread asks.
void SharedEngine::run_signal_handlers() {
  if (PyThread_get_thread_ident() != main_thread || (interruption_ && cancels_once_)) return;
  try {
    const py::gil_scoped_acquire held;
    if (!interruption_) raise_pending_signal();
  } catch (const py::error_already_set&) {
    interruption_ = std::current_exception();
  }
  if (interruption_) engine_.cancel();
}

void SharedEngine::run(const std::function<void()>& work) {
  constexpr std::chrono::milliseconds kLockTimeout{50};
  std::unique_lock lock(mutex_, std::try_to_lock);
  while (!lock) {
    raise_pending_signal();
    const py::gil_scoped_release released;
    static_cast<void>(lock.try_lock_for(kLockTimeout));
  }
  if (depth_ == 0) {
    garbage_.clear();
    cancels_once_ = false;
  }
  std::exception_ptr failure;
  ++depth_;
  try {
    const py::gil_scoped_release released;
    work();
  } catch (...) {
    failure = std::current_exception();
  }
  if (--depth_ == 0 && interruption_) failure = std::exchange(interruption_, nullptr);
  const std::vector<std::string> warnings = std::exchange(warnings_, {});
  lock.unlock();
  raise_pending_signal();
  for (const std::string& message : warnings)
    py::module_::import("hotpack.errors").attr("warn")(py::bytes(message));
  if (failure) std::rethrow_exception(failure);
}

}  // namespace hotpack::python
