"""What native code gains: on each workload, on ordinary Prolog, and against its targets."""
import statistics
from functools import cache, partial
from pathlib import Path

from commands import (ROOT, Figures, alternate, cold, hotpack, on_all_cores, on_shared_data, run, shared_workload, warm,
                      with_statistics)
from markdown import ms, ratio, table
from speed_tables import against_swi

WORKLOADS = ["mutagenesis", "bongard", "carcinogenesis", "carcinogenesis-aleph", "trains", "wordnet", "zendo", "hiv", "imdb",
             "rings", "lists"]
# A difference of a few percent shows only in many runs.
REPETITIONS_FOR_SMALL_DIFFERENCES = 15

Runs = dict[str, Figures]


@cache
def on_one_thread(build: Path, name: str, *options: str) -> Runs:
    job = partial(hotpack, build, shared_workload(name), "--disable", "joins", *options, "--mode")
    return alternate({"lazy": job("lazy"), "warm": warm(job("auto")), "cold": cold(job("auto"))})


@cache
def gain_of_a_first_run(build: Path, name: str) -> float:
    job = partial(on_all_cores, build, shared_workload(name), "--mode")
    runs = alternate({"lazy": job("lazy"), "cold": cold(job("auto"))}, REPETITIONS_FOR_SMALL_DIFFERENCES)
    return runs["lazy"]["process"] / runs["cold"]["process"]


@cache
def classic_runs(build: Path) -> dict[str, Runs]:
    goal = "rounds(N), forall(between(1, N, _), once_through)"
    programs = {}
    for program in sorted((ROOT / "bench/classic").glob("*.pl")):
        command: list[str | Path] = [build / "hotpack", "run", program, "-g", goal]
        programs[program.stem] = alternate({
            "swi": partial(run, ["swipl", "-O", "-g", goal, "-t", "halt", program]),
            "lazy": with_statistics([*command, "--mode", "lazy"]),
            "cold": cold(with_statistics(command)),
            "warm": warm(with_statistics(command))})
    return programs


def gain(runs: Runs, slower: str, faster: str, what: str = "eval") -> str:
    return ratio(runs[slower][what], runs[faster][what])


def gain_without_optimisations(build: Path, name: str) -> str:
    job = partial(hotpack, build, shared_workload(name), "--no-optimize", "--mode")
    return gain(alternate({"lazy": job("lazy"), "native": warm(job("native"))}), "lazy", "native")


def targets(build: Path, _docs: Path) -> str:
    rings = on_one_thread(build, "rings", "--disable", "reuse")
    programs = classic_runs(build).values()
    classic_gain = statistics.geometric_mean(runs["swi"]["process"] / runs["warm"]["process"] for runs in programs)
    worst = min(WORKLOADS, key=partial(gain_of_a_first_run, build))
    compiling = [runs for runs in (*(on_one_thread(build, name) for name in WORKLOADS), *programs) if runs["cold"]["llvm"] > 0]
    rows = [
        *(["`auto` over `lazy` on rings, with `--disable reuse`", state, gain(rings, "lazy", state), target]
          for state, target in (("warm", "2.5×"), ("cold", "1.8×"))),
        ["lists over SWI-Prolog", "warm", gain(against_swi(build, "lists"), "plain", "hotpack"), "12×"],
        ["classic programs over `swipl -O`, whole process, geometric mean", "warm", ratio(classic_gain, 1), "4.5×"],
        *([f"`native` over `lazy` on {name}, with `--no-optimize`", "warm", gain_without_optimisations(build, name), "1.3×"]
          for name in ("mutagenesis", "carcinogenesis")),
        *([f"`auto` over `lazy` on {name}", "warm", gain(on_one_thread(build, name), "lazy", "warm"), "1.5×"]
          for name in ("hiv", "imdb")),
        [f"`auto` over `lazy`, whole process, all cores, at its worst ({worst})", "cold",
         ratio(gain_of_a_first_run(build, worst), 1), "0.95×"],
        ["`seconds.llvm`, warm over cold, at its worst", "both",
         f"{max(runs['warm']['llvm'] / runs['cold']['llvm'] for runs in compiling):.2f}", "under 0.1"]]
    return table(["what", "cache", "measured", "target"], rows)


def tiers(build: Path, _docs: Path) -> str:
    rows = []
    for name in WORKLOADS:
        runs = on_one_thread(build, name)
        rows.append([name, ms(runs["lazy"]["eval"]), gain(runs, "lazy", "warm"), gain(runs, "lazy", "cold"),
                     ms(runs["cold"]["llvm"]) if runs["cold"]["llvm"] else "-", ratio(gain_of_a_first_run(build, name), 1)])
    return table(["workload", "`lazy`, ms", "`auto`, warm", "`auto`, cold", "LLVM when cold, ms",
                  "whole process, cold, all cores"], rows)


def classic(build: Path, _docs: Path) -> str:
    return table(["program", "`swipl -O`, ms", "`lazy`", "`auto`, cold", "`auto`, warm"],
                 [[name, ms(runs["swi"]["process"]), *(gain(runs, "swi", way, "process") for way in ("lazy", "cold", "warm"))]
                  for name, runs in classic_runs(build).items()])


SECTIONS = {"targets": on_shared_data(targets), "tiers": on_shared_data(tiers), "classic": classic}
