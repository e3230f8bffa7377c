"""Bar charts of speed-ups, as SVG."""
import math
from collections.abc import Mapping, Sequence
from html import escape
from typing import NamedTuple

COLOURS = ["#b9c4d0", "#3b7dd8", "#c9d8b6", "#4a9a4a", "#e8833a"]
LEFT, WIDTH, BAR, GAP, TOP = 130, 520, 15, 16, 64


class Bar(NamedTuple):
    name: str
    value: float
    caption: str


def _text(x: float, y: float, words: str, style: str = "") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" {style}>{escape(words)}</text>'


def _svg(width: int, height: int, parts: Sequence[str]) -> str:
    size = f'width="{width}" height="{height}"'
    return "\n".join([f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" font-size="12">',
                      f'<rect {size} fill="white"/>', *parts, "</svg>\n"])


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
    return _svg(LEFT + WIDTH + 60, y, parts)


def headed_chart(title: str, groups: Mapping[str, Sequence[Bar]]) -> str:
    """Named bars on one scale, under a heading for each group. It is narrow enough to stand beside another picture."""
    left, width = 150, 240
    scale = width / max(bar.value for bars in groups.values() for bar in bars)
    parts = [_text(10, 22, title, 'font-size="15" font-weight="bold"')]
    y = 32
    for heading, bars in groups.items():
        parts.append(_text(10, y + 14, heading, 'font-style="italic" fill="#444"'))
        y += 22
        for bar in bars:
            length = bar.value * scale
            parts += [_text(left - 8, y + BAR - 4, bar.name, 'text-anchor="end"'),
                      f'<rect x="{left}" y="{y}" width="{length:.1f}" height="{BAR - 2}" fill="{COLOURS[1]}"/>',
                      _text(left + length + 5, y + BAR - 4, bar.caption, 'font-weight="bold"')]
            y += BAR + 1
        y += 6
    return _svg(left + width + 50, y, parts)
