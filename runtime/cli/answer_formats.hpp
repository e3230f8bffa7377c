// A batch's answers as lines, one for each query.
#pragma once

#include <fmt/format.h>

#include <chrono>

#include "runtime/cli/commands.hpp"

namespace hotpack::cli {

class AnswerPrinter {
 public:
  // If `prompt`, each batch is written at once. Otherwise small batches are gathered for a moment.
  AnswerPrinter(const Engine& engine, Format format, bool prompt)
      : engine_(engine), format_(format), prompt_(prompt) {}

  // `first_number` is that of the batch's first query in its file.
  void add(const Batch& batch, const Coverage& coverage, std::size_t first_number);
  void flush();

 private:
  const Engine& engine_;
  Format format_;
  bool prompt_;
  fmt::memory_buffer lines_;
  std::chrono::steady_clock::time_point flushed_at_ = std::chrono::steady_clock::now();
};

}  // namespace hotpack::cli
