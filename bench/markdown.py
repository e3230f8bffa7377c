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


def ms(seconds: float) -> str:
    return figure(1000 * seconds)


def ratio(slower: float, faster: float) -> str:
    return figure(slower / faster) + "×"


def _marks(name: str) -> tuple[str, str]:
    return f"<!-- bench:{name} -->\n", "<!-- /bench -->"


def read_table(page: Path, name: str) -> list[dict[str, str]]:
    """The rows at a marked place, by the heading of each column. There are none if the section was skipped."""
    start, end = _marks(name)
    section = page.read_text().split(start)[1].split(end)[0]
    lines = [[cell.strip() for cell in line.split("|")[1:-1]] for line in section.splitlines() if line.startswith("|")]
    return [dict(zip(lines[0], cells)) for cells in lines[2:]]


def replace_section(page: Path, name: str, text: str) -> None:
    start, end = _marks(name)
    pattern = re.compile(re.escape(start) + ".*?" + re.escape(end), re.DOTALL)
    rewritten, places = pattern.subn(lambda _: start + text + end, page.read_text())
    if places != 1:
        raise SystemExit(f"{page} has {places} places for {name}, not one")
    page.write_text(rewritten)
