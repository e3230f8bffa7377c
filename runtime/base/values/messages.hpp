// Errors and warnings whose text is formatted.
#pragma once

#include <fmt/format.h>

#include "hotpack/error.hpp"
#include "runtime/base/values/warn.hpp"

namespace hotpack::runtime {

template <typename... Values>
[[noreturn]] void throw_error(fmt::format_string<Values...> format, Values&&... values) {
  throw Error(fmt::format(format, std::forward<Values>(values)...));
}

template <typename... Values>
[[noreturn]] void throw_at(const Place& place, fmt::format_string<Values...> format, Values&&... values) {
  throw InputError(place, fmt::format(format, std::forward<Values>(values)...));
}

template <typename... Values>
void warn_at(const Warn& warn, const Place& place, fmt::format_string<Values...> format, Values&&... values) {
  warn(place.describe("warning: " + fmt::format(format, std::forward<Values>(values)...)));
}

}  // namespace hotpack::runtime
