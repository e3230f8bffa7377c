// Where warnings go.
#pragma once

#include <functional>
#include <string>

namespace hotpack::runtime {

using Warn = std::function<void(const std::string& message)>;

}  // namespace hotpack::runtime
