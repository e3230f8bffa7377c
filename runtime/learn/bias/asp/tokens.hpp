// The words and signs of an ASP text.
#pragma once

#include "hotpack/error.hpp"

#include <cstdint>
#include <string_view>
#include <vector>

namespace hotpack::learn::asp {

struct Token {
  // A directive, such as #count, is a sign.
  enum class Kind : std::uint8_t { Name, Variable, Number, String, Sign, End };

  Kind kind;
  // Without quotes.
  std::string_view text;
  unsigned line;
  unsigned column;
};

// The last is of the kind End. They refer to the text. Throws InputError.
std::vector<Token> tokens_of(std::string_view text, const std::string& file);

}  // namespace hotpack::learn::asp
