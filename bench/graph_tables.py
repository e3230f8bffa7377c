"""Mining the shared knowledge graphs beside AMIE, and predicting their links."""
import gzip
import json
import os
import random
import shlex
import statistics
from collections import Counter
from functools import cache, partial
from pathlib import Path

from commands import SHARED, Figures, Job, alternate, on_shared_data, run, scratch
from markdown import figure, ratio, table

# What AMIE has taken on one thread of another machine, for when it is not there.
STATED_SECONDS = {"umls": 8.8, "codex-s": 10.1, "wn18rr": 18.1, "fb15k-237": 90.2}
COPIES = 10


@cache
def triples(graph: str, part: str) -> Path:
    path = scratch(f"{graph}-{part}.tsv")
    path.write_bytes(gzip.decompress((SHARED / "datasets/graphs" / graph / f"{part}.tsv.gz").read_bytes()))
    return path


def counts_in(text: str) -> Counter[tuple[str, str, str]]:
    """Of each rule in a table of AMIE's: its head, its support and its PCA body size."""
    header, *rows = (line.split("\t") for line in text.splitlines() if line.startswith("Rule\t") or " => " in line)
    return Counter((row[0].split(" => ")[1], row[header.index("Support")], row[header.index("Pca Body Size")]) for row in rows)


@cache
def amie_seconds(graph: str) -> float:
    if command := os.environ.get("HOTPACK_AMIE"):
        return run([*shlex.split(command), "-nc", "1", triples(graph, "train")])["process"]
    return STATED_SECONDS[graph]


def baseline_note() -> str:
    return "" if "HOTPACK_AMIE" in os.environ else "\nAMIE was absent, so its seconds are those of an earlier run elsewhere.\n"


def measured(command: list[str | Path]) -> Figures:
    """A child of this script would inherit its peak of memory, and a child of `time` does not."""
    figures = run(["time", "--format", "%M", "--output", scratch("peak"), *command])
    return figures | {"megabytes": int(scratch("peak").read_text()) / 1024}


def mining(build: Path, train: Path, threads: int, *options: str) -> Job:
    return partial(measured, [build / "hotpack", "mine", "--triples", train, "--threads", str(threads), *options])


def learning(build: Path, train: Path, validation: Path, threads: int, *options: str | Path) -> Figures:
    return measured([build / "hotpack", "learn", "--triples", train, "--validation", validation, "--method", "links",
                     "--output", scratch("links.pl"), "--threads", str(threads), *options])


def mined_rules(build: Path, _docs: Path) -> str:
    rows, speedups = [], []
    for graph in STATED_SECONDS:
        amie = amie_seconds(graph)
        one, two = alternate({str(threads): mining(build, triples(graph, "train"), threads) for threads in (1, 2)}).values()
        found = counts_in(scratch("output").read_text())
        if found != counts_in(triples(graph, "rules").read_text()):
            raise SystemExit(f"{graph}: these are not AMIE's rules")
        speedups.append(amie / one["process"])
        rows.append([graph, f"{len(triples(graph, 'train').read_text().splitlines()):,}", f"{found.total():,}", figure(amie),
                     figure(one["process"]), ratio(amie, one["process"]), ratio(one["process"], two["process"])])
    four = alternate({str(threads): mining(build, triples("wn18rr", "train"), threads, "--max-atoms", "4") for threads in (1, 2)})
    return (table(["graph", "triples", "rules", "AMIE, s", "hotpack, s", "speed-up", "two threads over one"], rows) +
            f"\nThe geometric mean is {figure(statistics.geometric_mean(speedups))}×. Rules of four atoms on wn18rr take "
            f"{figure(four['1']['process'])} s, and two threads gain {ratio(four['1']['process'], four['2']['process'])}.\n" +
            baseline_note())


def predicted_links(build: Path, _docs: Path) -> str:
    rows = []
    for graph in STATED_SECONDS:
        train, validation, test = (triples(graph, part) for part in ("train", "valid", "test"))
        one, two = learning(build, train, validation, 1), learning(build, train, validation, 2)
        learning(build, train, validation, 2, "--test", test, "--format", "json")
        score = json.loads(scratch("output").read_text())["test"]
        rows.append([graph, figure(score["mrr"]), figure(score["hits_at_10"]), figure(one["process"]),
                     ratio(one["process"], two["process"]), figure(two["megabytes"]),
                     figure(scratch("links.pl").stat().st_size / 1e6)])
    return table(["graph", "mean reciprocal rank", "hits at 10", "learning, s", "two threads over one", "MB", "model, MB"], rows)


def grown(graph: str, part: str) -> Path:
    """Copies of a graph that share its hubs, so that these grow with it, as a country or a genre would."""
    facts = [line.split("\t") for line in triples(graph, "train").read_text().splitlines()]
    degrees = Counter(entity for subject, _, other in facts for entity in (subject, other))
    hubs = {entity for entity, _ in degrees.most_common(len(degrees) // 100)}
    lines = [line.split("\t") for line in triples(graph, part).read_text().splitlines()]
    path, dice = scratch(f"grown-{part}.tsv"), random.Random(1)
    with path.open("w") as file:
        for copy in range(COPIES):
            for subject, relation, other in lines:
                # A link between two hubs would be the same in every copy, so one end gets a copy of its own.
                shared = dice.choice(sorted({subject, other} & hubs) or [""])
                ends = [entity if entity == shared else f"{entity}/{copy}" for entity in (subject, other)]
                file.write(f"{ends[0]}\t{relation}\t{ends[1]}\n")
    return path


def graph_growth(build: Path, _docs: Path) -> str:
    sizes = [(triples("fb15k-237", "train"), triples("fb15k-237", "valid")),
             (grown("fb15k-237", "train"), grown("fb15k-237", "valid"))]
    jobs = {"mine": alternate({str(train): mining(build, train, 1) for train, _ in sizes}, 3).values(),
            "learn --method links": [learning(build, train, validation, 1) for train, validation in sizes]}
    return table(["command", "s", "times as long", "MB", "times the memory"],
                 [[name, figure(large["process"]), ratio(large["process"], small["process"]), figure(large["megabytes"]),
                   ratio(large["megabytes"], small["megabytes"])] for name, (small, large) in jobs.items()])


SECTIONS = {"mining": on_shared_data(mined_rules), "links": on_shared_data(predicted_links),
            "graph-growth": on_shared_data(graph_growth)}
