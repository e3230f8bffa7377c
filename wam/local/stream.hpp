// A Prolog stream. Text input goes through a Reader, so that terms and characters can be read in turn.
#pragma once

#include <cstdio>
#include <memory>
#include <optional>

#include "wam/text/reader.hpp"

namespace hotpack::wam {

struct Stream {
  enum class Mode : std::uint8_t { Read, Write, Append };
  enum class AtEnd : std::uint8_t { Error, EofCode, Reset };
  struct Close {
    void operator()(std::FILE* file) const { std::fclose(file); }
  };

  Mode mode = Mode::Write;
  bool binary = false;
  AtEnd at_end = AtEnd::EofCode;
  bool past_end = false;
  // An atom, or none.
  Cell file_name = {};
  std::vector<Cell> aliases = {};

  std::optional<Reader> reader = {};
  // For output and for bytes. Output without a file is gathered in `captured`.
  std::FILE* file = nullptr;
  std::unique_ptr<std::FILE, Close> owned_file = {};
  std::string captured = {};
  std::size_t column = 0;

  bool is_input() const { return mode == Mode::Read; }
};

}  // namespace hotpack::wam
