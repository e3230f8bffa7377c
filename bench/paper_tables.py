"""Runs the executables for the paper's five tables, and sets the paper's ratios beside the results."""
import json
import subprocess
from dataclasses import dataclass
from pathlib import Path

from chart import bar_chart
from markdown import figure, ratio, table

# From Tronçon, Janssens, Demoen and Vandecasteele. Artificial queries, in ms: meta-call's run, then
# compile and run for classical code and for control-flow code.
PAPER_ARTIFICIAL = {
    "5/5/4": (2.14, 288.0, 0.384, 30.8, 0.198),
    "10/5/4": (4.196, 668.0, 0.734, 62.6, 0.36),
    "5/10/4": (33.676, 6368.0, 5.64, 457.4, 3.15),
    "10/10/4": (64.94, 13876.0, 10.812, 847.8, 5.718),
    "5/5/6": (59.198, 11596.0, 9.93, 758.0, 5.402),
}
PAPER_GRANULARITY = {
    "5/5/4": {"goal": 55, "conjunction": 34, "disjunction": 32, "cf": 28},
    "10/5/4": {"goal": 111, "conjunction": 60, "disjunction": 59, "cf": 59},
}
# Totals, in seconds.
PAPER_CONJUNCTIONS = {
    "mutagenesis": {"meta": 1.43, "wam": 2.36, "cf": 1.23},
    "bongard": {"meta": 24.70, "wam": 26.32, "cf": 22.09},
    "carcinogenesis": {"meta": 108.81, "wam": 82.80, "cf": 61.75},
}
PAPER_PACKS = {
    "mutagenesis": {"wam": 0.63, "cf": 0.17, "lazy": 0.14, "cf-uncopied": 0.18},
    "bongard": {"wam": 3.08, "cf": 1.43, "lazy": 1.37, "cf-uncopied": 1.52},
    "carcinogenesis": {"wam": 12.02, "cf": 4.62, "lazy": 4.34, "cf-uncopied": 4.81},
    "hiv": {"wam": 401.15, "cf": 205.66, "lazy": 186.22, "cf-uncopied": 221.71},
}
PAPER_UNREACHED = {"mutagenesis": "17%", "bongard": "51%", "carcinogenesis": "32%", "hiv": "74%"}


@dataclass
class Result:
    time: float
    counters: dict[str, float]


def measure(build: Path, executable: str, repetitions: int) -> dict[str, Result]:
    """The median of each benchmark, by name."""
    command = [str(build / f"bench-{executable}"), f"--benchmark_repetitions={repetitions}",
               "--benchmark_enable_random_interleaving=true", "--benchmark_format=json"]
    runs = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)["benchmarks"]
    return {run["run_name"].split("/iterations")[0]: Result(run["real_time"], run)
            for run in runs if run.get("aggregate_name") == "median"}


def workloads_of(results: dict[str, Result]) -> list[str]:
    present = {name.split("/")[0] for name in results}
    return [name for name in [*PAPER_PACKS, "generated"] if name in present]


def source_of(results: dict[str, Result]) -> str:
    generated = workloads_of(results) == ["generated"]
    return "\nData: " + ("generated molecules, as the shared workloads were absent" if generated
                         else "the shared workloads") + ".\n"


def beside_paper(own: str, paper: dict[str, float] | None, slower: str, faster: str) -> str:
    return f"{own} ({ratio(paper[slower], paper[faster])})" if paper and faster in paper else own


def artificial(build: Path, _docs: Path) -> str:
    results = measure(build, "artificial", 3)
    rows = []
    for size, (_, wam_compile, wam_run, cf_compile, cf_run) in PAPER_ARTIFICIAL.items():
        ms = {name.removesuffix("/" + size): run.time for name, run in results.items() if name.endswith("/" + size)}
        rows.append([size.replace("/", ", "), f"{results['run/cf/' + size].counters['goals']:,.0f}",
                     figure(ms["run/meta"]),
                     *(f"{figure(ms['compile/' + mode])} + {figure(ms['run/' + mode])}"
                       for mode in ("wam", "cf", "native")),
                     f"{ratio(ms['compile/wam'], ms['compile/cf'])} ({ratio(wam_compile, cf_compile)})",
                     f"{ratio(ms['run/wam'], ms['run/cf'])} ({ratio(wam_run, cf_run)})"])
    growth = ", ".join(f"{mode} " + ratio(results[f"compile/{mode}/10/10/4"].time, results[f"compile/{mode}/10/10/3"].time)
                       for mode in ("wam", "cf"))
    heading = ["G, B, D", "goals", "meta", "wam", "cf", "native", "compile, wam over cf", "run, wam over cf"]
    return table(heading, rows) + f"\nCompile time for 111,110 goals over that for 11,110: {growth}.\n"


def granularity(build: Path, _docs: Path) -> str:
    results = measure(build, "granularity", 21)
    stubs = ("goal", "conjunction", "disjunction")
    rows = []
    for size, paper in PAPER_GRANULARITY.items():
        eager = results[f"cf/{size}"].time
        rows.append([size.replace("/", ", "), figure(eager),
                     *(f"{ratio(results[f'{stub}/{size}'].time, eager)} ({ratio(paper[stub], paper['cf'])})" for stub in stubs),
                     ratio(results[f"native/{size}"].time, eager)])
    return table(["G, B, D", "cf, ms", *("per " + stub for stub in stubs), "native"], rows)


def totals_table(results: dict[str, Result], modes: list[str], paper: dict[str, dict[str, float]]) -> str:
    rivals, compiled = ([mode for mode in modes if mode != left_out] for left_out in ("wam", "meta"))
    rows = []
    for workload in workloads_of(results):
        runs = {mode: results[f"{workload}/{mode}"] for mode in modes}
        gains = (beside_paper(ratio(runs["wam"].time, runs[mode].time), paper.get(workload), "wam", mode) for mode in rivals)
        rows.append([workload, figure(1000 * runs["wam"].time), *gains,
                     ", ".join(figure(1000 * runs[mode].counters["compile"]) for mode in compiled)])
    return table(["workload", "wam, ms", *rivals, "compiling, ms: " + ", ".join(compiled)], rows)


def conjunctions(build: Path, _docs: Path) -> str:
    results = measure(build, "conjunctions", 3)
    return totals_table(results, ["meta", "wam", "cf", "native"], PAPER_CONJUNCTIONS) + source_of(results)


def packs(build: Path, docs: Path) -> str:
    results = measure(build, "packs", 3)
    groups: dict[str, dict[str, float]] = {}
    for workload in workloads_of(results):
        bars = groups[workload] = {}
        for mode in ("cf", "lazy", "native"):
            if mode in (paper := PAPER_PACKS.get(workload, {})):
                bars[f"{mode}, paper"] = paper["wam"] / paper[mode]
            bars[mode] = results[f"{workload}/wam"].time / results[f"{workload}/{mode}"].time
    (docs / "packs.svg").write_text(bar_chart("Query packs: speed-up of the total time over compile and run", groups))
    unreached = ", ".join(f"{name} {results[name + '/lazy'].counters['unreached']:.0%} ({PAPER_UNREACHED.get(name, '-')})"
                          for name in workloads_of(results))
    return (totals_table(results, ["wam", "cf", "lazy", "native"], PAPER_PACKS)
            + f"\nGoals never compiled by `lazy`, with the paper's share in brackets: {unreached}.\n" + source_of(results))


def locality(build: Path, _docs: Path) -> str:
    results = measure(build, "locality", 3)
    rows = []
    for workload in workloads_of(results):
        cf, native = (ratio(results[f"{workload}/{mode}-uncopied"].time, results[f"{workload}/{mode}"].time)
                      for mode in ("cf", "native"))
        rows.append([workload, beside_paper(cf, PAPER_PACKS.get(workload), "cf-uncopied", "cf"), native])
    return table(["workload", "cf", "native"], rows) + source_of(results)


SECTIONS = {section.__name__: section for section in (artificial, conjunctions, granularity, packs, locality)}
