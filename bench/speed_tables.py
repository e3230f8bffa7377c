"""hotpack with all its optimisations: against other systems, against itself, and as the work grows."""
import itertools
import re
import statistics
import subprocess
from dataclasses import replace
from functools import partial
from pathlib import Path

from commands import ROOT, SHARED, Workload, alternate, hotpack, on_shared_data, run, scratch, shared_workload, swi
from markdown import figure, ms, ratio, table

SMALL = ["mutagenesis", "bongard", "carcinogenesis", "carcinogenesis-aleph", "trains"]
OPTIMISATIONS = ["tables", "fusion", "single-tries", "unfolding", "reuse"]


def rivals(build: Path, _docs: Path) -> str:
    rows = []
    for name in SMALL:
        workload = shared_workload(name)
        runs = alternate({"hotpack": hotpack(build, workload), "packs": swi(workload, True), "plain": swi(workload, False)})
        theirs = min(runs["packs"]["eval"], runs["plain"]["eval"])
        rows.append([name, ms(runs["hotpack"]["eval"]), ms(theirs), ratio(theirs, runs["hotpack"]["eval"]),
                     figure(runs["hotpack"]["megabytes"])])
    return table(["workload", "hotpack, ms", "SWI-Prolog, ms", "speed-up", "hotpack's peak MB"], rows)


def hiv(build: Path, _docs: Path) -> str:
    workload = shared_workload("hiv")
    subprocess.run(["g++", "-O2", "-std=c++20", SHARED / "workloads/hiv/floor.cpp", "-o", scratch("floor")], check=True)
    scratch("none.pl").write_text("")
    runs = alternate({"hotpack": hotpack(build, workload),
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


def hiv_times(copies: int) -> Workload:
    count = 41127

    def widen(batch: re.Match[str]) -> str:
        shifted = (re.sub(r"\d+", lambda number: str(int(number[0]) + copy * count), batch[1]) for copy in range(copies))
        return "batch([" + ",".join(shifted) + "])"
    queries = scratch("repeated-queries.pl")
    queries.write_text(re.sub(r"batch\(\[(.*)\]\)", widen, shared_workload("hiv").queries.read_text()))
    return Workload(molecules("repeated", copies, count), queries)


def tiers(build: Path, _docs: Path) -> str:
    rows = []
    large = {"hiv": shared_workload("hiv"), "hiv five times": hiv_times(5)}
    cases = [(name, shared_workload(name), False) for name in SMALL]
    cases += [(name, workload, alone) for name, workload in large.items() for alone in (False, True)]
    for name, workload, without_reuse in cases:
        options = ["--disable", "reuse"] if without_reuse else []
        runs = alternate({mode: hotpack(build, workload, "--mode", mode, *options) for mode in ("lazy", "auto")})
        lazy, auto = runs["lazy"], runs["auto"]
        rows.append([name + (", without reuse" if without_reuse else ""), ms(lazy["eval"]), ms(auto["eval"]),
                     ms(auto["llvm"]) if auto["llvm"] else "-", ratio(lazy["eval"], auto["eval"]),
                     ratio(lazy["process"], auto["process"])])
    return table(["workload", "lazy, ms", "auto, ms", "LLVM, ms", "speed-up", "of the whole process"], rows)


def threads(build: Path, _docs: Path) -> str:
    rows = []
    for options in ("--mode lazy", "--mode lazy --disable reuse", "--mode auto", "--mode auto --disable reuse"):
        runs = alternate({count: hotpack(build, shared_workload("hiv"), *options.split(), "--threads", count)
                          for count in ("1", "2")})
        one, two = runs["1"]["eval"], runs["2"]["eval"]
        rows.append([f"`{options}`", ms(one), ms(two), ratio(one, two)])
    return table(["on hiv", "one thread, ms", "two, ms", "speed-up"], rows)


def optimisations(build: Path, _docs: Path) -> str:
    rows = []
    for name in [*SMALL, "hiv"]:
        job = partial(hotpack, build, shared_workload(name), "--mode", "lazy")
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


def classic(build: Path, _docs: Path) -> str:
    goal = ("rounds(N), statistics(cputime, A), forall(between(1, N, _), once_through), statistics(cputime, B), "
            "T is B - A, format(user_error, 'seconds eval=~4f~n', [T])")
    rows, gains = [], []
    for program in sorted((ROOT / "bench/classic").glob("*.pl")):
        runs = alternate({"hotpack": partial(run, [build / "hotpack", "run", program, "-g", goal]),
                          "swi": partial(run, ["swipl", "-O", "-g", goal, "-t", "halt", program])})
        gains.append(runs["swi"]["eval"] / runs["hotpack"]["eval"])
        rows.append([program.stem, ms(runs["hotpack"]["eval"]), ms(runs["swi"]["eval"]), ratio(gains[-1], 1)])
    rows.append(["geometric mean", "", "", ratio(statistics.geometric_mean(gains), 1)])
    return table(["program", "hotpack, ms", "`swipl -O`, ms", "speed-up"], rows)


SECTIONS = {section.__name__: on_shared_data(section) for section in (rivals, hiv, tiers, threads, optimisations, scaling)}
SECTIONS["classic"] = classic
