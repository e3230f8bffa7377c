"""Tabling, and Aleph as a large program that lives on assert, retract and meta-calls."""
import os
import random
import re
from functools import partial
from pathlib import Path

from commands import SHARED, Figures, Job, Section, alternate, cold, on_shared_data, run, scratch, warm
from markdown import ms, ratio, table

NODES = 2000
RECURSIONS = {"left": "reach(X, Y) :- reach(X, Z), edge(Z, Y).", "right": "reach(X, Y) :- edge(X, Z), reach(Z, Y)."}


def graphs() -> dict[str, list[tuple[int, int]]]:
    chance = random.Random(1)
    chain = [(node, node + 1) for node in range(NODES - 1)]
    return {"chain": chain, "cycle": [*chain, (NODES - 1, 0)], "two-way chain": chain + [(end, start) for start, end in chain],
            "random, two edges a node": [(node, chance.randrange(NODES)) for node in range(NODES) for _ in range(2)]}


def tabling(build: Path, _docs: Path) -> str:
    goal = "aggregate_all(count, (node(X), reach(X, _)), Count), print(Count)"
    program = scratch("reach.pl")
    rows = []
    for graph, edges in graphs().items():
        times = []
        for rule in RECURSIONS.values():
            program.write_text(f":- table reach/2.\nreach(X, Y) :- edge(X, Y).\n{rule}\n"
                               + "".join(f"node(n{node}).\n" for node in range(NODES))
                               + "".join(f"edge(n{start}, n{end}).\n" for start, end in edges))
            swi = run(["swipl", "-O", "--table-space=8g", "-g", goal, "-t", "halt", program])
            pairs = scratch("output").read_text()
            own = alternate({"warm": warm(partial(run, [build / "hotpack", "run", program, "-g", goal], pairs))}, 3)["warm"]
            times += [ms(own["process"]), ratio(swi["process"], own["process"])]
        rows.append([graph, f"{int(pairs):,}", *times])
    return table(["graph", "pairs", *(title for side in RECURSIONS for title in (f"{side} recursion, ms", "speed-up"))], rows)


def learning(command: list[str | Path], theories: set[str]) -> Job:
    """Notes what was learnt: the rules, what each covers, and the confusion matrix."""
    def job() -> Figures:
        # SWI-Prolog objects to a rule of Carcinogenesis, and says so in its status.
        figures = run(command, check=False)
        theory = re.search(r"\[theory\].*\[Training set summary\].*?\n", scratch("output").read_text(), re.DOTALL)
        theories.add(re.sub(r"\s", "", theory[0]) if theory else str(command))
        return figures
    return job


def with_aleph(section: Section) -> Section:
    skipped = "Skipped: `HOTPACK_ALEPH` did not name Aleph's file.\n"
    return on_shared_data(lambda build, docs: section(build, docs) if "HOTPACK_ALEPH" in os.environ else skipped)


def aleph(build: Path, _docs: Path) -> str:
    source = os.environ["HOTPACK_ALEPH"]
    rows = []
    for task in ("alzheimer", "carcinogenesis"):
        goal = f"read_all('{SHARED / 'datasets' / task / 'aleph'}'), induce"
        theories: set[str] = set()
        own = learning([build / "hotpack", "run", source, "-g", goal], theories)
        runs = alternate({"swi": learning(["swipl", "-O", "-g", goal, "-t", "halt", source], theories),
                          "cold": cold(own), "warm": warm(own)})
        if len(theories) != 1:
            raise SystemExit(f"Aleph learnt different rules on {task}")
        rival = runs["swi"]["process"]
        rows.append([task, ms(rival), *(ratio(rival, runs[way]["process"]) for way in ("cold", "warm"))])
    return table(["task", "`swipl -O`, ms", "speed-up, cold", "speed-up, warm"], rows)


SECTIONS = {"tabling": tabling, "aleph": with_aleph(aleph)}
