// What the pictures of all kinds of model are drawn with: as SVG, and for Graphviz.
#pragma once

#include "runtime/base/files/escapes.hpp"
#include "runtime/learn/models/model_parts.hpp"

namespace hotpack::learn {

inline constexpr std::size_t kCharacterWidth = 8;
inline constexpr const char* kWhite = "#ffffff";

const char* colour_of_class(std::size_t place);
// On white. Its text is anchored at its "start" or its "middle".
std::string svg_picture(std::size_t width, std::size_t height, const char* anchor, std::string_view content);

// A bar under its caption, with a note beside it.
struct Bar {
  std::string caption;
  std::string note;
  // The width of each stretch, and the class that it has the colour of.
  std::vector<std::pair<std::size_t, std::size_t>> stretches;
};
// The title may be empty.
std::string bar_chart(std::string_view title, std::span<const Bar> bars);

// `layout` is one of Graphviz's attributes of a graph, or empty.
std::string dot_graph(std::string_view name, std::string_view layout, std::string_view content);
// Its lines are centred, or else start at the left.
std::string dot_node(std::string_view name, std::span<const std::string> lines, bool is_centred,
                     const char* fill);

}  // namespace hotpack::learn
