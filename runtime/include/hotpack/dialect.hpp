// Which Prolog a text was written for.
#pragma once

#include <array>
#include <cstdint>

namespace hotpack {

// Under Iso, "text" is a list of codes. Under Swi it is a string.
enum class Dialect : std::uint8_t { Iso, Swi };

// As the command line and set_option() spell the values, in their order.
inline constexpr std::array kDialectNames{"iso", "swi"};

}  // namespace hotpack
