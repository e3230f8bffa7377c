#include "runtime/learn/models/drawing.hpp"

namespace hotpack::learn {

const char* colour_of_class(std::size_t place) {
  constexpr std::array kColours{"#cfe3f5", "#fbdcc0", "#d3ecd0", "#e6d7f0",
                                "#f8efbd", "#f6d0d6", "#cdeeea", "#e2e2e2"};
  return kColours[place % kColours.size()];
}

std::string svg_picture(std::size_t width, std::size_t height, const char* anchor, std::string_view content) {
  return fmt::format(
      R"(<svg xmlns="http://www.w3.org/2000/svg" width="{0}" height="{1}" viewBox="0 0 {0} {1}" )"
      R"(font-family="monospace" font-size="13" text-anchor="{2}">)"
      "\n<rect width=\"{0}\" height=\"{1}\" fill=\"#ffffff\"/>\n{3}</svg>\n",
      width, height, anchor, content);
}

std::string bar_chart(std::string_view title, std::span<const Bar> bars) {
  constexpr std::size_t kMargin = 16;
  constexpr std::size_t kRow = 42;
  std::size_t width = title.size() * kCharacterWidth;
  std::size_t top = kMargin + 10;
  std::string drawn;
  if (!title.empty())
    drawn = fmt::format("<text x=\"{}\" y=\"{}\" font-weight=\"bold\">{}</text>\n", kMargin,
                        std::exchange(top, kMargin + kRow), runtime::escape_for_xml(title));
  for (const auto& [caption, note, stretches] : bars) {
    drawn += fmt::format(R"(<text x="{}" y="{}">{}</text>)", kMargin, top, runtime::escape_for_xml(caption));
    std::size_t length = 0;
    for (const auto& [stretch, place] : stretches)
      drawn += fmt::format(R"(<rect x="{}" y="{}" width="{}" height="13" fill="{}" stroke="#555555"/>)",
                           kMargin + std::exchange(length, length + stretch), top + 6, stretch,
                           colour_of_class(place));
    drawn += fmt::format("<text x=\"{}\" y=\"{}\" fill=\"#555555\">{}</text>\n",
                         kMargin + length + kCharacterWidth, top + 17, runtime::escape_for_xml(note));
    width =
        std::max({width, caption.size() * kCharacterWidth, length + ((note.size() + 1) * kCharacterWidth)});
    top += kRow;
  }
  return svg_picture(width + (2 * kMargin), top, "start", drawn);
}

std::string dot_graph(std::string_view name, std::string_view layout, std::string_view content) {
  return fmt::format(
      "digraph {} {{\n{}  node [shape=box, style=\"rounded,filled\", fontname=monospace];\n{}}}\n", name,
      layout.empty() ? "" : fmt::format("  {};\n", layout), content);
}

std::string dot_node(std::string_view name, std::span<const std::string> lines, bool is_centred,
                     const char* fill) {
  return fmt::format("  {} [label=\"{}{}\", fillcolor=\"{}\"];\n", name,
                     fmt::join(transformed(lines, runtime::escape_for_dot), is_centred ? "\\n" : "\\l"),
                     is_centred ? "" : "\\l", fill);
}

}  // namespace hotpack::learn
