"""What each join plan and the caches gain, and how joins grow with the data."""
import statistics
from functools import partial
from pathlib import Path

from commands import Workload, alternate, hotpack, on_shared_data, scratch, shared_workload, warm
from markdown import ms, ratio, table
from native_tables import REPETITIONS_FOR_SMALL_DIFFERENCES, WORKLOADS

# A forced join plan takes half a minute on the first, and the others have no joins to speak of.
NOT_FORCED = ("hiv", "rings", "lists")


def gain_of_joins(build: Path, name: str) -> tuple[float, float]:
    """The default's time, and its gain over packs. The machine's speed drifts, so that is taken pair by pair."""
    job = partial(hotpack, build, shared_workload(name))
    on, off = warm(job()), warm(job("--disable", "joins"))
    pairs = [(on()["eval"], off()["eval"]) for _ in range(REPETITIONS_FOR_SMALL_DIFFERENCES)]
    return statistics.median(chosen for chosen, _ in pairs), statistics.median(packs / chosen for chosen, packs in pairs)


def chain_workload(graphs: int) -> Workload:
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


def chains(build: Path, _docs: Path) -> str:
    runs = alternate({str(graphs): hotpack(build, chain_workload(graphs)) for graphs in (200, 2000)})
    return table(["ten times the", "evaluation time", "peak memory"],
                 [["graphs", *(ratio(runs["2000"][what], runs["200"][what]) for what in ("eval", "megabytes"))]])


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


SECTIONS = {"chains": chains, "plans": on_shared_data(plans)}
