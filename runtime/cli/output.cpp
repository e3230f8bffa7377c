#include "runtime/cli/output.hpp"

#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstdio>
#include <system_error>

#include "hotpack/error.hpp"
#include "runtime/cli/interrupts.hpp"
#include "runtime/cli/terminal.hpp"

namespace hotpack::cli {

namespace {

[[noreturn]] void fail_to_print(int why) {
  // The signal would have done this, had the parent not set it to be ignored.
  if (why == EPIPE) end_by_signal(SIGPIPE);
  throw Error("cannot write the output: " + std::generic_category().message(why));
}

}  // namespace

void print(std::string_view lines) {
  if (!lines.empty()) ProgressBar::make_way_for_output();
  const Uninterrupted guard;
  while (!lines.empty()) {
    const ssize_t written = write(STDOUT_FILENO, lines.data(), lines.size());
    if (written < 0 && errno != EINTR) fail_to_print(errno);
    if (written > 0) lines.remove_prefix(static_cast<std::size_t>(written));
  }
}

void flush_standard_output() {
  if (std::fflush(stdout) != 0) fail_to_print(errno);
  // An earlier write has failed, and its reason is gone.
  if (std::ferror(stdout) != 0) fail_to_print(EIO);
}

std::string as_field(const std::string& term) {
  const bool is_number = term.starts_with('-') && term.size() > 1 && term[1] >= '0' && term[1] <= '9' &&
                         Term::parse(term).is_number();
  return term.size() > 1 && term.find_first_of("=+-@") == 0 && !is_number ? '(' + term + ')' : term;
}

std::string quoted_field(const std::string& term) {
  std::string field = "\"";
  for (const char letter : as_field(term)) field.append(letter == '"' ? 2 : 1, letter);
  return field + '"';
}

}  // namespace hotpack::cli
