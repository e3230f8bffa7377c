#!/usr/bin/env python3
"""Runs the benchmarks and rewrites the tables of docs/performance.md and docs/graphs.md, and the charts."""
import argparse
import os
import re
import sys
from pathlib import Path

import database_tables
import graph_tables
import join_tables
import language_tables
import learning_tables
import loading_tables
import lookup_tables
import native_tables
import paper_tables
import popper_tables
import python_tables
import rule_tables
import speed_tables
import value_tables
from markdown import replace_section
from speed_chart import speed_chart

DOCS = Path(__file__).resolve().parent.parent / "docs"


def machine(_build: Path, _docs: Path) -> str:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    return f"Measured on {len(os.sched_getaffinity(0))} cores of {model[1] if model else 'an unknown processor'}.\n"


SECTIONS = {"machine": machine, **speed_tables.SECTIONS, **lookup_tables.SECTIONS, **native_tables.SECTIONS,
            **join_tables.SECTIONS, **language_tables.SECTIONS, "paper-machine": machine, **paper_tables.SECTIONS,
            **learning_tables.SECTIONS, **python_tables.SECTIONS, **popper_tables.SECTIONS, **rule_tables.SECTIONS,
            **loading_tables.SECTIONS, **value_tables.SECTIONS, **database_tables.SECTIONS, **graph_tables.SECTIONS}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="the build folder")
    parser.add_argument("sections", nargs="*", metavar="SECTION", help="only these of: " + ", ".join(SECTIONS))
    arguments = parser.parse_args()
    if unknown := set(arguments.sections) - set(SECTIONS):
        parser.error("no such section: " + ", ".join(sorted(unknown)))
    for name in arguments.sections or SECTIONS:
        print(f"Measuring {name}", file=sys.stderr, flush=True)
        text = SECTIONS[name](arguments.build.resolve(), DOCS)
        print(text, flush=True)
        replace_section(DOCS / ("graphs.md" if name in graph_tables.SECTIONS else "performance.md"), name, text)
    (DOCS / "speed.svg").write_text(speed_chart(DOCS))


if __name__ == "__main__":
    main()
