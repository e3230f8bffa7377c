"""The forms in which a clause can be given: Prolog text, a Term, or tuples.

    ("car", (0, 1))                          car(V0, V1)
    (("east", (0,)), [("car", (0, 1))])      east(V0) :- car(V0, V1)
"""
from collections.abc import Iterable, Set
from typing import Any, TypeAlias, TypeGuard

from . import _core
from ._core import Term

# A literal (name, arguments), or a rule (head, body).
Pair = tuple[Any, Any]
Clause: TypeAlias = str | Term | Pair
# A list or set of clauses is a program.
Query: TypeAlias = Clause | list[Any] | Set[Any]
Body: TypeAlias = str | Term | Iterable[Any]


def is_one_clause(value: object) -> TypeGuard[Pair]:
    """Tells a literal or a rule from a tuple of two queries."""
    if not isinstance(value, tuple) or len(value) != 2 or isinstance(value[1], (str, Term)):
        return False
    first = value[0]
    if isinstance(first, Term):
        return first.name not in (":-", "?-")
    name = first[0] if isinstance(first, tuple) and first else first
    return first is None or (isinstance(name, str) and "(" not in name)


def to_term(clause: Clause) -> Term:
    """The variable 0 becomes V0."""
    return _core.clause_term(clause)


def _is_conjunction(goal: object) -> bool:
    return goal.name == "," if isinstance(goal, Term) else isinstance(goal, tuple) and goal[:1] == (",",)


def reduce_clause(clause: Clause) -> Term | Pair:
    """The shortest clause that means the same, by subsumption. A head with a collection of goals stays one."""
    if not isinstance(clause, tuple) or len(clause) != 2 or isinstance(clause[0], str) or not isinstance(clause[1], Iterable):
        return _core.reduce_clause(clause)
    head, body = clause
    goals = body if isinstance(body, (str, tuple)) else tuple(body)
    # The places of redundant goals would not be those of the items.
    if _is_conjunction(goals) or any(map(_is_conjunction, goals)):
        return _core.reduce_clause((head, goals))
    redundant = set(_core.redundant_goals((head, goals)))
    kept = [goal for place, goal in enumerate(goals) if place not in redundant]
    return head, next((kind(kept) for kind in (frozenset, set, list) if isinstance(body, kind)), tuple(kept))
