// A batch's answers as lines, one for each query.
#pragma once

#include <fmt/format.h>

#include <chrono>
#include <future>

#include "runtime/cli/commands.hpp"

namespace hotpack::cli {

class AnswerPrinter {
 public:
  // If `prompt`, each batch is written at once. Otherwise small batches are gathered for a moment.
  AnswerPrinter(const Engine& engine, Format format, bool prompt)
      : engine_(engine), format_(format), prompt_(prompt) {}

  // `first_number` is that of the batch's first query in its file. A large batch is printed on another
  // thread, while the next is evaluated, and a later call throws what goes wrong there.
  void add(const Batch& batch, const Coverage& coverage, std::size_t first_number);
  void flush();

 private:
  void add_lines(const Batch& batch, const Coverage& coverage, std::size_t first_number);
  void write();

  const Engine& engine_;
  Format format_;
  bool prompt_;
  fmt::memory_buffer lines_;
  std::chrono::steady_clock::time_point flushed_at_ = std::chrono::steady_clock::now();
  // While it is valid, the other thread owns the two above.
  std::future<void> printing_;
};

}  // namespace hotpack::cli
