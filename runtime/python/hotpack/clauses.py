"""The forms in which a clause can be given: Prolog text, a Term, or tuples.

    ("car", (0, 1))                          car(V0, V1)
    (("east", (0,)), [("car", (0, 1))])      east(V0) :- car(V0, V1)
"""
from collections.abc import Iterable, Iterator, Set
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
    return first is None or isinstance(first[0] if isinstance(first, tuple) and first else first, str) or isinstance(first, Term)


def to_term(clause: Clause) -> Term:
    """The variable 0 becomes V0."""
    return _core.clause_term(clause)


def reduce_clause(clause: Clause) -> Term | Pair:
    """The shortest clause that means the same, by subsumption. Tuples stay tuples, and text becomes a Term."""
    if not isinstance(clause, tuple):
        return _core.reduce_clause(clause)
    if len(clause) == 2 and isinstance(clause[1], Iterator):
        clause = clause[0], tuple(clause[1])
    redundant = set(_core.redundant_goals(clause))
    if not redundant:
        return clause
    head, body = clause
    kept = [goal for place, goal in enumerate(body) if place not in redundant]
    return head, next((kind(kept) for kind in (frozenset, set, list) if isinstance(body, kind)), tuple(kept))
