"""A grouped bar chart of speed-ups, as SVG."""
import math
from collections.abc import Mapping
from html import escape

COLOURS = ["#b9c4d0", "#3b7dd8", "#c9d8b6", "#4a9a4a", "#e8833a"]
LEFT, WIDTH, BAR, GAP, TOP = 130, 520, 15, 16, 64


def _text(x: float, y: float, words: str, style: str = "") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" {style}>{escape(words)}</text>'


def bar_chart(title: str, groups: Mapping[str, Mapping[str, float]]) -> str:
    """Each group has one bar for each series; a series may be missing from some groups."""
    series = list(dict.fromkeys(name for bars in groups.values() for name in bars))
    colour = dict(zip(series, COLOURS))
    scale = WIDTH / math.ceil(max(value for bars in groups.values() for value in bars.values()))
    parts = [_text(10, 22, title, 'font-size="15" font-weight="bold"')]
    for position, name in enumerate(series):
        x = LEFT + 112 * position
        parts += [f'<rect x="{x}" y="36" width="12" height="12" fill="{colour[name]}"/>', _text(x + 17, 46, name)]
    y = TOP
    for group, bars in groups.items():
        parts.append(_text(LEFT - 10, y + len(bars) * BAR / 2 + 4, group, 'text-anchor="end"'))
        for name, value in bars.items():
            length = value * scale
            parts.append(f'<rect x="{LEFT}" y="{y}" width="{length:.1f}" height="{BAR - 2}" fill="{colour[name]}"/>')
            parts.append(_text(LEFT + length + 5, y + BAR - 4, f"{value:.2f}×"))
            y += BAR
        y += GAP
    one = f"{LEFT + scale:.0f}"
    parts.insert(0, f'<path d="M{one} {TOP - 6}V{y - GAP + 4}" stroke="#888" stroke-dasharray="3"/>')
    size = f'width="{LEFT + WIDTH + 60}" height="{y}"'
    return "\n".join([f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" font-size="12">',
                      f'<rect {size} fill="white"/>', *parts, "</svg>\n"])
