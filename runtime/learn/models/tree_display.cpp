// A tree for people: as an outline, for Graphviz to lay out, or laid out here as SVG.
#include "runtime/learn/models/drawing.hpp"

namespace hotpack {
namespace learn {
namespace {

// As in "pos [80/82]", or "1.25 [82, sd 0.3]".
std::string leaf_text(const Tree& tree, const Tree::Node& leaf) {
  if (tree.is_regression())
    return fmt::format("{:.5g} [{}, sd {:.3g}]", leaf.prediction.as_double().value_or(0), leaf.examples,
                       leaf.deviation);
  return fmt::format("{} [{}/{}]", leaf.prediction.text(),
                     leaf.counts[index_of(tree.target().classes, leaf.prediction)], leaf.examples);
}

std::size_t depth_below(const Tree& tree, std::size_t place) {
  const Tree::Node& node = tree.nodes()[place];
  return node.is_leaf() ? 0 : 1 + std::max(depth_below(tree, node.yes), depth_below(tree, node.no));
}

void add_outline(std::string& text, const Tree& tree, std::size_t place, const std::string& margin,
                 const std::string& step) {
  const Tree::Node& node = tree.nodes()[place];
  if (node.is_leaf()) {
    text += leaf_text(tree, node) + '\n';
    return;
  }
  text += goals_text(node.test) + " ?\n" + margin + "+--yes: ";
  add_outline(text, tree, node.yes, margin + '|' + step, step);
  text += margin + "+--no:  ";
  add_outline(text, tree, node.no, margin + ' ' + step, step);
}

std::vector<std::string> lines_of(const Tree& tree, const Tree::Node& node) {
  if (node.is_leaf()) return {leaf_text(tree, node)};
  return transformed(node.test, [&](const Term& goal) {
    return goal.argument_text() + (&goal == &node.test.back() ? " ?" : ",");
  });
}

const char* fill_of(const Tree& tree, const Tree::Node& node) {
  return node.is_leaf() ? colour_of_class(index_of(tree.target().classes, node.prediction)) : kWhite;
}

// Each subtree has a band of its own, as wide as its widest level needs.
class SvgLayout {
 public:
  explicit SvgLayout(const Tree& tree) : tree_(tree), boxes_(tree.nodes().size()) {}

  std::string draw() {
    measure(0);
    place(0, 0, kGap);
    std::string svg;
    for (std::size_t at = 0; at < boxes_.size(); ++at) {
      const Tree::Node& node = tree_.nodes()[at];
      if (!node.is_leaf())
        svg += edge(boxes_[at], boxes_[node.yes], "yes") + edge(boxes_[at], boxes_[node.no], "no");
      svg += box(boxes_[at], fill_of(tree_, node));
    }
    return svg_picture(boxes_[0].band, bottom_ + kGap, "middle", svg);
  }

 private:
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
      box.width = std::max(box.width, (line.size() * kCharacterWidth) + (2 * kPadding));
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
}  // namespace learn

std::string Tree::text() const {
  std::string text = target_.head ? target_.head->text() + '\n' : "";
  // Branches hang under their test, as in TILDE, unless the lines would then grow too long.
  constexpr std::size_t kDeep = 9;
  learn::add_outline(text, *this, 0, "", learn::depth_below(*this, 0) < kDeep ? "       " : " ");
  return text;
}

std::string Tree::dot() const {
  std::string dot;
  for (std::size_t at = 0; at < nodes_.size(); ++at) {
    const Node& node = nodes_[at];
    dot += learn::dot_node(fmt::format("n{}", at + 1), learn::lines_of(*this, node), true,
                           learn::fill_of(*this, node));
    if (!node.is_leaf())
      dot += fmt::format("  n{0} -> n{1} [label=yes];\n  n{0} -> n{2} [label=no];\n", at + 1, node.yes + 1,
                         node.no + 1);
  }
  return learn::dot_graph("tree", "ordering=out", dot);
}

std::string Tree::svg() const { return learn::SvgLayout(*this).draw(); }

}  // namespace hotpack
