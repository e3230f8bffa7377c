#include "runtime/cli/output.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <system_error>

#include "hotpack/error.hpp"
#include "runtime/cli/interrupts.hpp"
#include "runtime/cli/terminal.hpp"

namespace hotpack::cli {

namespace {

// If it returns false, errno says why.
bool write_lines(int descriptor, std::string_view lines) {
  const Uninterrupted guard;
  while (!lines.empty()) {
    const ssize_t written = write(descriptor, lines.data(), lines.size());
    if (written < 0 && errno != EINTR) return false;
    if (written > 0) lines.remove_prefix(static_cast<std::size_t>(written));
  }
  return true;
}

}  // namespace

void print(std::string_view lines) {
  if (!lines.empty()) ProgressBar::make_way_for_output();
  if (write_lines(STDOUT_FILENO, lines)) return;
  // The signal would have done this, had the parent not set it to be ignored.
  if (errno == EPIPE) end_by_signal(SIGPIPE);
  throw Error("cannot write the output: " + std::generic_category().message(errno));
}

OutputFile::OutputFile(std::string path)
    : path_(std::move(path)),
      descriptor_(open(path_.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666)) {
  if (descriptor_ < 0) fail();
}

OutputFile::~OutputFile() { close(descriptor_); }

void OutputFile::print(std::string_view lines) const {
  if (!write_lines(descriptor_, lines)) fail();
}

void OutputFile::fail() const {
  throw InputError({path_}, "cannot write this file: " + std::generic_category().message(errno));
}

std::string as_field(const std::string& term) {
  const bool is_number = term.starts_with('-') && term.size() > 1 && term[1] >= '0' && term[1] <= '9' &&
                         Term::parse(term).is_number();
  return term.size() > 1 && term.find_first_of("=+-@") == 0 && !is_number ? '(' + term + ')' : term;
}

}  // namespace hotpack::cli
