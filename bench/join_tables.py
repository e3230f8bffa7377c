"""What join plans and remembered rules gain: against their targets, and plan by plan."""
import statistics
from functools import partial
from pathlib import Path

from commands import Workload, alternate, hotpack, on_shared_data, scratch, shared_workload, swi_ways, warm
from markdown import ms, ratio, table
from native_tables import REPETITIONS_FOR_SMALL_DIFFERENCES, WORKLOADS
from speed_tables import against_swi, on_one_and_two_threads

TARGETS_OVER_SWI = {"trains": 200, "imdb": 100, "wordnet": 100, "zendo": 30, "rings": 40}
# A forced join plan takes half a minute on the first, and the others have no joins to speak of.
NOT_FORCED = ("hiv", "rings", "lists")


def gain_of_joins(build: Path, name: str) -> tuple[float, float]:
    """The default's time, and its gain over packs. The machine's speed drifts, so that is taken pair by pair."""
    job = partial(hotpack, build, shared_workload(name))
    on, off = warm(job()), warm(job("--disable", "joins"))
    pairs = [(on()["eval"], off()["eval"]) for _ in range(REPETITIONS_FOR_SMALL_DIFFERENCES)]
    return statistics.median(chosen for chosen, _ in pairs), statistics.median(packs / chosen for chosen, packs in pairs)


def chains(graphs: int) -> Workload:
    """Complete graphs of thirty nodes, and chains of 8 to 40 goals that fail at their ends."""
    facts, examples, queries = (scratch(f"{name}-{graphs}.pl") for name in ("graphs", "numbers", "chains"))
    with facts.open("w") as out:
        out.writelines(f"edge({graph}, {start}, {end}).\n"
                       for graph in range(graphs) for start in range(30) for end in range(30) if start != end)
    examples.write_text("".join(f"e({graph}).\n" for graph in range(graphs)))
    lengths = range(8, 41)
    queries.write_text("".join("e(G) :- " + "".join(f"edge(G, V{step}, V{step + 1}), " for step in range(length))
                               + f"V{length} > {30 + length}.\n" for length in lengths))
    return Workload([str(facts), "--examples", str(examples)], queries, "0\t0\t0\n" * len(lengths))


def join_targets(build: Path, _docs: Path) -> str:
    def over_swi(name: str, what: str) -> str:
        runs = against_swi(build, name)
        return ratio(min(runs[way][what] for way in swi_ways(name)), runs["hotpack"][what])

    grown = alternate({str(graphs): hotpack(build, chains(graphs)) for graphs in (200, 2000)})
    rows = [*([f"{name} over SWI-Prolog", over_swi(name, "eval"), f"{target}×"] for name, target in TARGETS_OVER_SWI.items()),
            *([f"{name} over SWI-Prolog, whole process", over_swi(name, "process"), "50×"]
              for name in ("mutagenesis", "carcinogenesis")),
            ["two threads over one, on hiv", ratio(*on_one_and_two_threads(build, "--mode auto")), "1.7×"],
            *([f"chains on ten times the data: {name}", ratio(grown["2000"][what], grown["200"][what]), "under 12×"]
              for name, what in (("time", "eval"), ("peak memory", "megabytes")))]
    return table(["what", "measured", "target"], rows)


def plans(build: Path, _docs: Path) -> str:
    variants = {"`--disable reuse`": "--disable reuse", "elimination": "--plan elimination", "lanes": "--plan lanes",
                "lanes without LLVM": "--plan lanes --mode lazy"}
    rows = []
    for name in WORKLOADS:
        job = partial(hotpack, build, shared_workload(name))
        wanted = {title: options for title, options in variants.items() if name not in NOT_FORCED or "--plan" not in options}
        runs = alternate({"default": warm(job()), **{title: warm(job(*options.split())) for title, options in wanted.items()}}, 3)
        chosen, gain = gain_of_joins(build, name)
        rows.append([name, ms(chosen), ratio(gain, 1),
                     *(ratio(runs[title]["eval"], runs["default"]["eval"]) if title in runs else "-" for title in variants)])
    return table(["workload", "default, ms", "packs only", *variants], rows)


SECTIONS = {"join-targets": on_shared_data(join_targets), "plans": on_shared_data(plans)}
