// What a cell of text may be: a number as people and spreadsheets spell it, a gap, a label.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "hotpack/data.hpp"

namespace hotpack::runtime {

// The other of the two may group thousands.
enum class DecimalMark : std::uint8_t { Point, Comma };

struct SpelledNumber {
  // As C spells it.
  std::string text;
  bool has_fraction = false;
  // With its thousands grouped, or its sign as brackets or behind it: 1,250 or 1 250, (3) or 3-.
  bool is_dressed = false;
  bool is_grouped_by_mark = false;
  // Such as the $ of $12. It counts as dress.
  std::string_view currency = {};

  bool is_integer() const { return text.find_first_of(".eE") == std::string::npos; }
  double value() const;
};

// 007 is none: as a number it would lose its zeros.
std::optional<SpelledNumber> read_number(std::string_view field, DecimalMark mark);
std::optional<SpelledNumber> read_any_number(std::string_view field);

// Whether it is one of these words, which are in lower case, in any case.
bool is_spelled_as(std::string_view field, std::initializer_list<std::string_view> words);
bool is_digits(std::string_view field);
// Empty, or such as NA, ? and #DIV/0!.
bool is_missing(std::string_view field);
// A number with a unit behind it, such as 12% or 3 kg.
bool is_measure(std::string_view field);
// Letters and digits together, such as 1ABC.
bool is_code(std::string_view field);
// None unless it is pos or neg, in full too, 1 or 0 or -1, true or false, or yes or no.
Label label_in(std::string_view written);
// The same for a category, which may also say y or n.
Label truth_in(std::string_view written);

}  // namespace hotpack::runtime
