// Checks that a saved model is refused, and why, once a part of it is changed.
#pragma once

#include <gmock/gmock.h>

#include "hotpack/hotpack.hpp"

namespace hotpack::tests {

// `Saved` is Tree or Model. The file is called m.pl in the messages.
template <typename Saved>
auto refusals_of(const std::string& whole) {
  return [whole](std::string_view from, std::string_view to, const char* message) {
    const std::string text = std::string(whole).replace(whole.find(from), from.size(), to);
    EXPECT_THAT([&] { Saved::parse(text, "m.pl"); },
                testing::ThrowsMessage<InputError>(testing::HasSubstr(message)));
  };
}

}  // namespace hotpack::tests
