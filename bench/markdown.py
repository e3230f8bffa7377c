"""Tables, and the marked places in a page where the benchmarks write them."""
import re
from collections.abc import Iterable, Sequence
from pathlib import Path


def table(heading: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [heading, ["---"] * len(heading), *rows]
    return "".join("| " + " | ".join(cells) + " |\n" for cells in lines)


def figure(value: float) -> str:
    """Three significant digits, and never an exponent."""
    if value >= 100:
        return f"{value:,.0f}"
    return f"{value:#.3g}".rstrip(".") if value >= 0.001 else f"{value:.4f}"


def ratio(slower: float, faster: float) -> str:
    return figure(slower / faster) + "×"


def replace_section(page: Path, name: str, text: str) -> None:
    start, end = f"<!-- bench:{name} -->\n", "<!-- /bench -->"
    pattern = re.compile(re.escape(start) + ".*?" + re.escape(end), re.DOTALL)
    updated, count = pattern.subn(lambda _: start + text + end, page.read_text())
    if count != 1:
        raise SystemExit(f"{page} has {count} places for {name}, not one")
    page.write_text(updated)
