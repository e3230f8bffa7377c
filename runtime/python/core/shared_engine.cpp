#include "runtime/python/core/shared_engine.hpp"

#include <atomic>
#include <csignal>

namespace hotpack::python {
namespace {

unsigned long main_thread = 0;
// Python only notes a signal, and acts when its own code next runs. So while the main thread is in an
// engine, a handler in front of Python's cancels that engine.
std::atomic<Engine*> interruptible = nullptr;
struct sigaction pythons_action;

void on_ctrl_c(int number) {
  if (Engine* const engine = interruptible) engine->cancel();
  pythons_action.sa_handler(number);
}

class CtrlCWatch {
 public:
  explicit CtrlCWatch(Engine& engine) {
    if (PyThread_get_thread_ident() != main_thread || interruptible != nullptr) return;
    sigaction(SIGINT, nullptr, &pythons_action);
    if (pythons_action.sa_handler == SIG_IGN || pythons_action.sa_handler == SIG_DFL ||
        (pythons_action.sa_flags & SA_SIGINFO) != 0)
      return;
    struct sigaction ours = pythons_action;
    ours.sa_handler = on_ctrl_c;
    interruptible = &engine;
    watching_ = sigaction(SIGINT, &ours, nullptr) == 0;
  }
  ~CtrlCWatch() {
    if (!watching_) return;
    sigaction(SIGINT, &pythons_action, nullptr);
    interruptible = nullptr;
  }
  CtrlCWatch(const CtrlCWatch&) = delete;
  CtrlCWatch& operator=(const CtrlCWatch&) = delete;

 private:
  bool watching_ = false;
};

void raise_pending_signal() {
  if (PyErr_CheckSignals() != 0) throw py::error_already_set();
}

}  // namespace

void note_main_thread() {
  main_thread = py::module_::import("threading").attr("main_thread")().attr("ident").cast<unsigned long>();
}

SharedEngine::SharedEngine(const Options& options) : engine_(options) {
  engine_.on_warning([this](const std::string& message) { warnings_.push_back(message); });
}

void SharedEngine::run(const std::function<void()>& work) {
  constexpr std::chrono::milliseconds kPatience{50};
  std::unique_lock lock(mutex_, std::try_to_lock);
  while (!lock) {
    raise_pending_signal();
    const py::gil_scoped_release released;
    static_cast<void>(lock.try_lock_for(kPatience));
  }
  if (depth_ == 0) garbage_.clear();
  std::exception_ptr failure;
  ++depth_;
  try {
    const CtrlCWatch watch(engine_);
    const py::gil_scoped_release released;
    work();
  } catch (...) {
    failure = std::current_exception();
  }
  --depth_;
  const std::vector<std::string> warnings = std::exchange(warnings_, {});
  lock.unlock();
  raise_pending_signal();
  for (const std::string& message : warnings)
    py::module_::import("hotpack.errors").attr("warn")(py::bytes(message));
  if (failure) std::rethrow_exception(failure);
}

}  // namespace hotpack::python
