#include "runtime/cli/terminal.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cstdlib>

namespace hotpack::cli {
namespace {

std::atomic<bool> bar_is_shown = false;

std::string_view environment(const char* name) {
  const char* const value = std::getenv(name);  // NOLINT(concurrency-mt-unsafe): nothing here sets any
  return value != nullptr ? value : "";
}

bool is_terminal() { return isatty(STDERR_FILENO) != 0 && environment("TERM") != "dumb"; }

std::string styled(std::string_view text, const char* style) {
  return is_terminal() && environment("NO_COLOR").empty() ? fmt::format("\033[{}m{}\033[0m", style, text)
                                                          : std::string(text);
}

// If standard error is gone, there is nowhere to say so.
void write_error(std::string_view text) {
  [[maybe_unused]] const ssize_t written = write(STDERR_FILENO, text.data(), text.size());
}

}  // namespace

void report_warning(const std::string& message) {
  constexpr std::string_view kWord = "warning:";
  std::string line = message + '\n';
  if (const std::size_t at = line.find(kWord); at != std::string::npos)
    line.replace(at, kWord.size(), styled(kWord, "1;33"));
  ProgressBar::erase();
  write_error(line);
}

void report_error(const std::string& place, const std::string& message) {
  ProgressBar::erase();
  write_error(styled(place, "1;31") + message + '\n');
}

ProgressBar::ProgressBar(const char* activity)
    : activity_(activity),
      wanted_(is_terminal()),
      next_(std::chrono::steady_clock::now() + std::chrono::milliseconds(500)) {}

void ProgressBar::show(double done) {
  constexpr std::size_t kWidth = 30;
  if (!wanted_ || std::chrono::steady_clock::now() < next_) return;
  next_ = std::chrono::steady_clock::now() + std::chrono::milliseconds(100);
  const std::string filled(static_cast<std::size_t>(std::clamp(done, 0.0, 1.0) * kWidth), '#');
  bar_is_shown = true;
  write_error(fmt::format("\r{} [{:<{}}] {:3.0f}%{}", activity_, filled, kWidth, 100 * done,
                          note_.empty() ? "" : "  " + note_ + "\033[K"));
}

void ProgressBar::erase() {
  if (bar_is_shown.exchange(false)) write_error("\r\033[K");
}

void ProgressBar::make_way_for_output() {
  if (bar_is_shown && isatty(STDOUT_FILENO) != 0) erase();
}

}  // namespace hotpack::cli
