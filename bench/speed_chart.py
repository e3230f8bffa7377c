"""The README's chart. It is drawn from the tables of performance.md, so it shows no figure that the page lacks."""
from pathlib import Path

from chart import Bar, headed_chart
from markdown import read_table


def _best_first(ratios: dict[str, str]) -> list[Bar]:
    bars = [Bar(name, float(text.rstrip("×").replace(",", "")), text) for name, text in ratios.items()]
    return sorted(bars, key=lambda bar: bar.value, reverse=True)


def speed_chart(docs: Path) -> str:
    page = docs / "performance.md"
    speed_ups = {row["workload"]: row["speed-up"] for row in read_table(page, "rivals")}
    facts = _best_first({name: text for name, text in speed_ups.items() if name not in ("rings", "lists")})
    rules = _best_first({name: text for name, text in speed_ups.items() if name in ("rings", "lists")})
    programs = _best_first({row["program"]: row["`auto`, warm"] for row in read_table(page, "classic")})
    groups = {"A learner's queries on tables of facts": facts,
              "A learner's queries on recursive rules": rules,
              f"Ordinary Prolog: the best and the worst of {len(programs)} programs": [programs[0], programs[-1]]}
    return headed_chart("Times as fast as SWI-Prolog", {heading: bars for heading, bars in groups.items() if bars})
