#include "runtime/base/files/escapes.hpp"

#include <algorithm>

namespace hotpack::runtime {
namespace {

using Escapes = std::initializer_list<std::pair<std::string_view, std::string_view>>;

std::string escaped(std::string_view text, Escapes escapes) {
  std::string safe;
  while (!text.empty()) {
    const auto* const found =
        std::ranges::find_if(escapes, [&](const auto& escape) { return text.starts_with(escape.first); });
    safe += found != escapes.end() ? found->second : text.substr(0, 1);
    text.remove_prefix(found != escapes.end() ? found->first.size() : 1);
  }
  return safe;
}

// Graphviz reads entities too, and passes on to its SVG the two characters that XML has no way to write.
std::string escaped_in_both(std::string_view text) {
  return escaped(text, {{"&", "&amp;"}, {"\uFFFE", "\uFFFD"}, {"\uFFFF", "\uFFFD"}});
}

}  // namespace

std::string escape_for_dot(std::string_view text) {
  return escaped(escaped_in_both(text), {{"\\", "\\\\"}, {"\"", "\\\""}, {"\n", "\\n"}});
}

std::string escape_for_xml(std::string_view text) {
  return escaped(escaped_in_both(text), {{"<", "&lt;"}, {">", "&gt;"}});
}

}  // namespace hotpack::runtime
