"""What native code gains: on each workload, and on ordinary Prolog."""
from functools import partial
from pathlib import Path

from commands import (ROOT, Figures, alternate, cold, hotpack, on_all_cores, on_shared_data, run, shared_workload, warm,
                      with_statistics)
from markdown import ms, ratio, table

WORKLOADS = ["mutagenesis", "bongard", "carcinogenesis", "carcinogenesis-aleph", "trains", "wordnet", "zendo", "hiv", "imdb",
             "rings", "lists"]
# A difference of a few percent shows only in many runs.
REPETITIONS_FOR_SMALL_DIFFERENCES = 15

Runs = dict[str, Figures]


def on_one_thread(build: Path, name: str) -> Runs:
    job = partial(hotpack, build, shared_workload(name), "--disable", "joins", "--mode")
    return alternate({"lazy": job("lazy"), "warm": warm(job("auto")), "cold": cold(job("auto"))})


def gain_of_a_first_run(build: Path, name: str) -> float:
    job = partial(on_all_cores, build, shared_workload(name), "--mode")
    runs = alternate({"lazy": job("lazy"), "cold": cold(job("auto"))}, REPETITIONS_FOR_SMALL_DIFFERENCES)
    return runs["lazy"]["process"] / runs["cold"]["process"]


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


SECTIONS = {"tiers": on_shared_data(tiers), "classic": classic}
