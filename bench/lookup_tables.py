"""How the time to find each of a predicate's clauses once grows with their number."""
from pathlib import Path

from commands import alternate, scratch, with_statistics
from markdown import ms, ratio, table

CLAUSES = 20_000
# How each clause is written, with {0} for its number; whether it is asserted; and the goal that finds clause N.
KINDS = {
    "asserted facts, by the second argument": ("seen(k, {0})", True, "seen(_, N)"),
    "asserted facts, by a value inside an argument": ("at(cell(k, {0}))", True, "at(cell(_, N))"),
    "facts, by a value inside an argument": ("holds(cell({0}, r), v)", False, "holds(cell(N, _), _)"),
    "rules, by the second argument": ("next(s{0}, {0}, Y) :- Y is {0} + 1", False, "next(_, N, _)"),
}


def _program(clause: str, is_asserted: bool, goal: str, count: int) -> str:
    each = f"forall(between(1, {count}, N), "
    if is_asserted:
        return f"go :- {each}assertz({clause.format('N')})), {each}{goal}).\n"
    return "".join(clause.format(number) + ".\n" for number in range(1, count + 1)) + f"go :- {each}{goal}).\n"


def lookups(build: Path, _docs: Path) -> str:
    rows = []
    for name, kind in KINDS.items():
        jobs = {}
        for size, count in (("few", CLAUSES), ("many", 10 * CLAUSES)):
            scratch(size + ".pl").write_text(_program(*kind, count))
            jobs[size] = with_statistics([build / "hotpack", "run", scratch(size + ".pl"), "-g", "go"])
        runs = alternate(jobs, 11)
        few, many = (runs[size]["load"] + runs[size]["eval"] for size in jobs)
        rows.append([name, ms(few), ms(many), ratio(many, few)])
    return table(["clauses", f"{CLAUSES:,}, ms", f"{10 * CLAUSES:,}, ms", "growth"], rows)


SECTIONS = {"lookups": lookups}
