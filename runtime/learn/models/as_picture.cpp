// A tree as a picture: for Graphviz to lay out, or laid out here as SVG.
#include <fmt/core.h>

#include <algorithm>

#include "runtime/base/files/escapes.hpp"
#include "runtime/learn/models/labels.hpp"

namespace hotpack {
namespace {

std::vector<std::string> lines_of(const Tree& tree, const Tree::Node& node) {
  if (node.is_leaf()) return {tree::leaf_text(tree, node)};
  std::vector<std::string> lines;
  lines.reserve(node.test.size());
  for (const Term& goal : node.test)
    lines.push_back(goal.argument_text() + (&goal == &node.test.back() ? " ?" : ","));
  return lines;
}

const char* fill_of(const Tree& tree, const Tree::Node& node) {
  if (!node.is_leaf()) return "#ffffff";
  return tree::colour_of_class(tree.is_regression() ? 0 : tree::predicted_class(tree, node));
}

// Each subtree has a band of its own, as wide as its widest level needs.
class SvgLayout {
 public:
  explicit SvgLayout(const Tree& tree) : tree_(tree), boxes_(tree.nodes().size()) {
    measure(0);
    place(0, 0, kGap);
  }

  std::string draw() const {
    std::string svg = tree::svg_opening(boxes_[0].band, bottom_ + kGap, "middle");
    for (std::size_t at = 0; at < boxes_.size(); ++at) {
      const Tree::Node& node = tree_.nodes()[at];
      if (!node.is_leaf())
        svg += edge(boxes_[at], boxes_[node.yes], "yes") + edge(boxes_[at], boxes_[node.no], "no");
      svg += box(boxes_[at], fill_of(tree_, node));
    }
    return svg + "</svg>\n";
  }

 private:
  static constexpr std::size_t kCharacter = 8;
  static constexpr std::size_t kLine = 18;
  static constexpr std::size_t kPadding = 8;
  static constexpr std::size_t kGap = 16;
  static constexpr std::size_t kDrop = 44;

  struct Box {
    std::vector<std::string> lines;
    std::size_t width = 0;
    std::size_t height = 0;
    std::size_t band = 0;
    std::size_t centre = 0;
    std::size_t top = 0;
  };

  std::size_t measure(std::size_t at) {
    const Tree::Node& node = tree_.nodes()[at];
    Box& box = boxes_[at];
    box.lines = lines_of(tree_, node);
    for (const std::string& line : box.lines)
      box.width = std::max(box.width, (line.size() * kCharacter) + (2 * kPadding));
    box.height = (box.lines.size() * kLine) + kPadding;
    return box.band = std::max(box.width + kGap, node.is_leaf() ? 0 : measure(node.yes) + measure(node.no));
  }

  void place(std::size_t at, std::size_t left, std::size_t top) {
    const Tree::Node& node = tree_.nodes()[at];
    Box& box = boxes_[at];
    box.top = top;
    box.centre = left + (box.band / 2);
    bottom_ = std::max(bottom_, top + box.height);
    if (node.is_leaf()) return;
    const std::size_t first = left + ((box.band - boxes_[node.yes].band - boxes_[node.no].band) / 2);
    place(node.yes, first, top + box.height + kDrop);
    place(node.no, first + boxes_[node.yes].band, top + box.height + kDrop);
    const std::size_t margin = (box.width + kGap) / 2;
    box.centre = std::clamp((boxes_[node.yes].centre + boxes_[node.no].centre) / 2, left + margin,
                            left + box.band - margin);
  }

  static std::string edge(const Box& from, const Box& to, const char* answer) {
    const std::size_t bend = to.top - (kDrop * 2 / 3);
    return fmt::format(
        "<path d=\"M{} {}V{}H{}V{}\" fill=\"none\" stroke=\"#777777\"/><text x=\"{}\" y=\"{}\" "
        "fill=\"#555555\">{}</text>\n",
        from.centre, from.top + from.height, bend, to.centre, to.top, to.centre + kLine, to.top - kPadding,
        answer);
  }

  static std::string box(const Box& box, const char* fill) {
    std::string svg =
        fmt::format(R"(<rect x="{}" y="{}" width="{}" height="{}" rx="4" fill="{}" stroke="#555555"/>)",
                    box.centre - (box.width / 2), box.top, box.width, box.height, fill);
    std::size_t baseline = box.top;
    for (const std::string& line : box.lines)
      svg += fmt::format(R"(<text x="{}" y="{}">{}</text>)", box.centre, baseline += kLine,
                         runtime::escape_for_xml(line));
    return svg + '\n';
  }

  const Tree& tree_;
  std::vector<Box> boxes_;
  std::size_t bottom_ = 0;
};

}  // namespace

std::string Tree::dot() const {
  std::string dot =
      "digraph tree {\n  ordering=out;\n  node [shape=box, style=\"rounded,filled\", fontname=monospace];\n";
  for (std::size_t at = 0; at < nodes_.size(); ++at) {
    const Node& node = nodes_[at];
    std::string label;
    for (const std::string& line : lines_of(*this, node))
      label += (label.empty() ? "" : "\\n") + runtime::escape_for_dot(line);
    dot += fmt::format("  n{} [label=\"{}\", fillcolor=\"{}\"];\n", at + 1, label, fill_of(*this, node));
    if (!node.is_leaf())
      dot += fmt::format("  n{0} -> n{1} [label=yes];\n  n{0} -> n{2} [label=no];\n", at + 1, node.yes + 1,
                         node.no + 1);
  }
  return dot + "}\n";
}

std::string Tree::svg() const { return SvgLayout(*this).draw(); }

}  // namespace hotpack
