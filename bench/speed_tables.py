"""hotpack with all its optimisations: against other systems, against itself, and as the work grows."""
import itertools
import subprocess
from dataclasses import replace
from functools import partial
from pathlib import Path

from commands import (SHARED, Figures, Workload, alternate, hotpack, on_shared_data, run, scratch, shared_workload, swi, swi_ways,
                      warm)
from markdown import figure, ms, ratio, table

SMALL = ["mutagenesis", "bongard", "carcinogenesis", "carcinogenesis-aleph", "trains"]
OPTIMISATIONS = ["tables", "fusion", "single-tries", "unfolding", "reuse"]


def against_swi(build: Path, name: str) -> dict[str, Figures]:
    # SWI-Prolog takes most of a minute on each of these.
    repetitions = 3 if name in ("imdb", "carcinogenesis-aleph") else 5
    return alternate({"hotpack": warm(hotpack(build, shared_workload(name))), **swi_ways(name)}, repetitions)


def rivals(build: Path, _docs: Path) -> str:
    rows = []
    for name in [*SMALL, "zendo", "wordnet", "imdb", "rings", "lists"]:
        runs = against_swi(build, name)
        theirs = min(runs[way]["eval"] for way in swi_ways(name))
        rows.append([name, ms(runs["hotpack"]["eval"]), ms(theirs), ratio(theirs, runs["hotpack"]["eval"]),
                     figure(runs["hotpack"]["megabytes"])])
    return table(["workload", "hotpack, ms", "SWI-Prolog, ms", "speed-up", "hotpack's peak MB"], rows)


def hiv(build: Path, _docs: Path) -> str:
    workload = shared_workload("hiv")
    subprocess.run(["g++", "-O2", "-std=c++20", SHARED / "workloads/hiv/floor.cpp", "-o", scratch("floor")], check=True)
    scratch("none.pl").write_text("")
    runs = alternate({"hotpack": warm(hotpack(build, workload)),
                      "floor": partial(run, [scratch("floor"), workload.inputs[0], workload.queries, "fused"], workload.expected),
                      "swi": swi(Workload(workload.inputs, scratch("none.pl")), True)})
    ours = runs["hotpack"]
    return table(["on hiv", "hotpack", "rival", "speed-up"],
                 [["evaluating, against the floor", ms(ours["eval"]) + " ms", ms(runs["floor"]["eval"]) + " ms",
                   ratio(runs["floor"]["eval"], ours["eval"])],
                  ["loading, against SWI-Prolog", ms(ours["load"]) + " ms", ms(runs["swi"]["load"]) + " ms",
                   ratio(runs["swi"]["load"], ours["load"])],
                  ["peak memory of the whole run", figure(ours["megabytes"]) + " MB", "", ""]])


def molecules(name: str, copies: int, count: int) -> list[str]:
    """The inputs for hiv's first `count` molecules, repeated under new names."""
    facts, _, examples = shared_workload("hiv").inputs
    paths = [scratch(f"{name}-facts.pl"), scratch(f"{name}-examples.pl")]
    for source, target in zip((facts, examples), paths):
        with open(source) as lines, target.open("w") as out:
            for copy in range(copies):
                lines.seek(0)
                kept = itertools.takewhile(lambda line: f"(m{count + 1}," not in line and f"(m{count + 1})" not in line, lines)
                out.writelines(line.replace("(m", f"(c{copy}m", 1) for line in kept)
    return [str(paths[0]), "--examples", str(paths[1])]


def on_one_and_two_threads(build: Path, options: str) -> tuple[float, float]:
    runs = alternate({count: warm(hotpack(build, shared_workload("hiv"), *options.split(), "--threads", count))
                      for count in ("1", "2")})
    return runs["1"]["eval"], runs["2"]["eval"]


def threads(build: Path, _docs: Path) -> str:
    rows = []
    for options in ("--mode lazy", "--mode lazy --disable reuse", "--mode auto", "--mode auto --disable reuse"):
        one, two = on_one_and_two_threads(build, options)
        rows.append([f"`{options}`", ms(one), ms(two), ratio(one, two)])
    return table(["on hiv", "one thread, ms", "two, ms", "speed-up"], rows)


def optimisations(build: Path, _docs: Path) -> str:
    rows = []
    for name in [*SMALL, "hiv"]:
        job = partial(hotpack, build, shared_workload(name), "--mode", "lazy", "--disable", "joins")
        runs = alternate({"all": job(), **{switch: job("--disable", switch) for switch in OPTIMISATIONS}})
        rows.append([name, ms(runs["all"]["eval"]), *(ratio(runs[off]["eval"], runs["all"]["eval"]) for off in OPTIMISATIONS)])
    return table(["workload", "all on, ms", *(f"without {switch}" for switch in OPTIMISATIONS)], rows)


def scaling(build: Path, _docs: Path) -> str:
    lines = shared_workload("hiv").queries.read_text().splitlines(keepends=True)
    queries = [line for line in dict.fromkeys(lines) if not line.startswith(":-")]
    scratch("few.pl").write_text("".join(queries[:20000:10]))
    scratch("many.pl").write_text("".join(queries[:20000]))
    base = Workload(molecules("base", 1, 2000), scratch("few.pl"))
    grown = {"examples": replace(base, inputs=molecules("grown", 10, 2000)), "queries": replace(base, queries=scratch("many.pl"))}
    runs = alternate({name: hotpack(build, workload) for name, workload in {"base": base, **grown}.items()})
    return table(["ten times the", "evaluation time", "peak memory"],
                 [[name, *(ratio(runs[name][what], runs["base"][what]) for what in ("eval", "megabytes"))] for name in grown])


SECTIONS = {section.__name__: on_shared_data(section) for section in (rivals, hiv, threads, optimisations, scaling)}
