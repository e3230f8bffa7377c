"""The engine, and batches whose queries can grow."""
import itertools
import json
import operator
import os
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

from . import _core, frames
from ._core import ExampleSet, Row, Term
from .clauses import Body, Clause, Query, is_one_clause
from .coverage import Coverage, Undecided
from .errors import Error, error
from .triples import as_triples
from .values import as_matrix, wants_objects, warn_of

Path = str | os.PathLike[str]
Progress = Callable[[float], object]

_LABELS = {None: 0, True: 1, False: 2}
_ROWS_AT_ONCE = 10_000


class Predicate(NamedTuple):
    name: str
    arity: int
    # Ground facts, and all other clauses.
    facts: int
    rules: int


def as_numbers(examples: Iterable[int] | None) -> list[int] | None:
    if examples is None:
        return None
    items = examples.tolist() if isinstance(examples, np.ndarray) else list(examples)
    if items and isinstance(items[0], (bool, np.bool_)):
        raise TypeError("expected the numbers of examples; for a mask, give numpy.flatnonzero(mask) + 1")
    numbers = list(map(operator.index, items))
    if numbers and not 1 <= min(numbers) <= max(numbers) < 2**32:
        raise Error(f"example {min(numbers) if min(numbers) < 1 else max(numbers)} is out of range: they are numbered from 1")
    return numbers


def as_queries(queries: Clause | Iterable[Query]) -> str | tuple[Query, ...]:
    if isinstance(queries, str):
        return queries
    return (queries,) if isinstance(queries, Term) or is_one_clause(queries) else tuple(queries)


def _as_goals(goals: Body) -> str | Term:
    return goals if isinstance(goals, str) else _core.body_term(goals)


def _option_text(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return str(os.fspath(value) if isinstance(value, os.PathLike) else value)


class Engine:
    """Data, examples, and what can be asked about them. Threads take turns on one engine; engines share nothing.

    `files` are Prolog files, tables, or a folder of either. Each of `examples` is a file of examples, a Term,
    or Prolog text such as "pos(active(m1))". The options are those of docs/learners.md: mode, threads, timeout and more.
    """

    def __init__(self, files: Path | Iterable[Path] = (), examples: Path | Iterable[Path | Term] = (), **options: object) -> None:
        self._core = _core.Engine({name: _option_text(value) for name, value in options.items() if value is not None})
        self._dialect = str(options.get("dialect") or "iso")
        for file in [files] if isinstance(files, (str, os.PathLike)) else files:
            self.load(file)
        for example in [examples] if isinstance(examples, (str, os.PathLike)) else examples:
            if isinstance(example, Term) and Term.parse(str(example), self._dialect) != example:
                # It holds a string, which its text would not give back.
                label = {"pos": True, "neg": False}.get(example.name) if len(example.arguments) == 1 else None
                self._core.add_example(example if label is None else example.arguments[0], _LABELS[label])
            elif isinstance(example, Term):
                self.load_example_text(f"{example} .")
            elif isinstance(example, str) and example.rstrip(". \n").endswith(")") and not os.path.exists(example):
                self.load_example_text(example.rstrip(". \n") + ".")
            else:
                self.load_examples(example)

    def _as_term(self, given: Clause) -> Term:
        if isinstance(given, tuple):
            return _core.clause_term(given)
        return Term.parse(given, self._dialect) if isinstance(given, str) else given

    def _as_goal(self, given: Body) -> Term:
        return Term.parse(given, self._dialect) if isinstance(given, str) else _core.body_term(given)

    def load(self, path: Path) -> None:
        self._core.load(os.fsencode(path))

    def load_text(self, text: str, name: str = "<text>") -> None:
        """A name that ends in .s makes it ACE's settings."""
        self._core.load_text(text, name)

    def load_triples(self, path: Path) -> None:
        """As `--triples`."""
        self._core.load_triples(os.fsencode(path))

    def add_triples(self, triples: Any) -> None:
        """From a frame or any rows of a subject, a relation and an object. Each relation becomes a table of two columns."""
        _core.add_triples(self._core, as_triples(triples))

    def load_examples(self, path: Path) -> None:
        self._core.load_examples(os.fsencode(path))

    def load_test_examples(self, path: Path) -> list[int]:
        """As `hotpack learn --test`: adds the file's examples after the others, and returns their numbers."""
        return self._core.load_test_examples(os.fsencode(path))

    def load_example_text(self, text: str, name: str = "<examples>") -> None:
        self._core.load_example_text(text, name)

    def add_clause(self, clause: Clause) -> None:
        self._core.add_clause(self._as_term(clause))

    def remove_clause(self, clause: Clause) -> bool:
        """Removes the first clause that is this one but for the names of its variables. Returns whether there was one."""
        return self._core.remove_clause(self._as_term(clause))

    def remove_clauses(self, pattern: Clause) -> int:
        """Removes each clause that is an instance of the pattern, or whose head is. Returns how many those were."""
        return self._core.remove_clauses(self._as_term(pattern))

    def predicates(self) -> list[Predicate]:
        """Those that the data defines, in the order they were first mentioned."""
        return [Predicate(*parts) for parts in self._core.predicates()]

    def is_defined(self, name: str, arity: int) -> bool:
        """By the data, or built in."""
        return self._core.is_defined(name, arity)

    def add_facts(self, name: str, rows: Any, missing: object = None) -> None:
        """One fact for each row of a frame of pandas, polars, pyarrow or DuckDB, or of any iterable.

        A frame is a table with a schema, and so are rows that hold dates. Its empty cells are the atom '', or else `missing`.
        """
        if frames.is_frame(rows):
            return self._core.add_table(frames.Table(name, frames.columns_of(name, rows), missing=missing))
        rest = map(frames.as_row, rows)
        while piece := list(itertools.islice(rest, _ROWS_AT_ONCE)):
            if frames.needs_columns(piece):
                return self._core.add_table(frames.Table(name, frames.columns_of_rows(name, [*piece, *rest]), missing=missing))
            self._core.add_facts(name, piece)

    def add_tables(self, tables: Any, missing: object = None) -> None:
        """As `add_facts`, for each name of a dictionary, or for each table of a DuckDB connection."""
        if frames.is_database(tables):
            for table in frames.tables_of_database(tables, missing):
                self._core.add_table(table)
        else:
            for name, rows in tables.items():
                self.add_facts(name, rows, missing)

    def schema(self) -> str:
        """As `hotpack schema` prints it."""
        return self._core.schema()

    def use_schema(self, schema: str) -> None:
        """Holds the tables and examples to the `schema` of frequent queries, which were found in other data."""
        if schema:
            self._core.use_schema(schema)

    def add_example(self, example: Clause, label: bool | None = None) -> int:
        """True is positive, and False negative. Returns its number."""
        return self._core.add_example(self._as_term(example), _LABELS[label])

    def add_examples(self, pattern: Clause, goal: Body, label: bool | None = None) -> int:
        """Adds what the pattern is in each solution of the goal. Returns how many those were."""
        return self._core.add_examples(self._as_term(pattern), self._as_goal(goal), _LABELS[label])

    @property
    def positives(self) -> ExampleSet:
        return self._core.examples_labelled(_LABELS[True])

    @property
    def negatives(self) -> ExampleSet:
        return self._core.examples_labelled(_LABELS[False])

    @property
    def example_count(self) -> int:
        return self._core.example_count()

    def example(self, number: int) -> Any:
        as_numbers([number])
        return self._core.example(number)

    @property
    def labels(self) -> NDArray[np.int8]:
        """For each example 1 if it is positive, -1 if negative, and 0 if it has no label."""
        return np.array([0, 1, -1], np.int8)[np.frombuffer(self._core.labels(), np.uint8)]

    def cover(self, queries: Clause | Iterable[Query], examples: Iterable[int] | None = None, *, stop_after: int = 0,
              progress: Progress | None = None, max_inferences: int = 0) -> Coverage:
        """Evaluates the queries as one pack. One text may hold many; in a list, each item is one.

        A query stops at the example with which it has covered `stop_after`. `progress` is told the share that is done.
        `max_inferences` lowers the budget for this call.
        """
        return Coverage(*self._core.cover(as_queries(queries), examples, stop_after, progress, max_inferences))

    def values(self, queries: Clause | Iterable[Query], examples: Iterable[int] | None = None, *, dtype: DTypeLike = float,
               progress: Progress | None = None, max_inferences: int = 0) -> NDArray[Any]:
        """Each query is `value(Example, V) :- Body`. Gives a row for each example, ascending, and a column for each query.

        A cell is NaN if the query has no solution; or if it is undecided, with a warning. `dtype=object` takes any
        values, keeps integers exact, and has None for NaN.
        """
        matrix, undecided = self._values(as_queries(queries), examples, wants_objects(dtype), progress, max_inferences)
        warn_of(undecided)
        return matrix

    def _values(self, queries: str | tuple[Query, ...], examples: Iterable[int] | None, as_objects: bool,
                progress: Progress | None = None, max_inferences: int = 0) -> tuple[NDArray[Any], list[Undecided]]:
        rows, columns, cells, undecided = self._core.values(queries, examples, as_objects, progress, max_inferences)
        return as_matrix(rows, columns, cells), [Undecided(*answer) for answer in undecided]

    def cover_one(self, query: Query, examples: Iterable[int] | None = None, *, stop_after: int = 0,
                  max_inferences: int = 0) -> Row:
        """As `cover`, for a learner that has one query at a time. It is fastest with tuples and an ExampleSet."""
        return self._core.cover_one(query, examples, stop_after, max_inferences)

    def covers_any(self, query: Query, examples: Iterable[int] | None = None, *, max_inferences: int = 0) -> bool:
        """That is often known sooner than which example is the first. Raises Stopped if it cannot tell."""
        return self._core.covers_any(query, examples, max_inferences)

    def has_solution(self, body: Body, *, max_inferences: int = 0) -> bool:
        """Whether the goals can be proved together, with no example. Raises Stopped."""
        return self._core.has_solution(body, max_inferences)

    def solve(self, goal: Body, limit: int | None = None) -> list[dict[str, Any]]:
        """For each of the first `limit` solutions, the values of the variables by name. Raises Stopped."""
        return self._core.solve(self._as_goal(goal), limit)

    def batch(self) -> "Batch":
        return Batch(self)

    def find_all(self, pattern: Clause, query: Clause, example: int | None = None, limit: int | None = None) -> list[Any]:
        """The distinct values of `pattern` in the first `limit` solutions of `?- Body`, or of `Head :- Body` on an example."""
        found, reason = self._core.find_all(self._as_term(pattern), self._as_term(query), example, limit)
        if reason:
            raise error(b"the query stopped: " + reason)
        return found

    def write_shards(self, folder: Path, count: int, keyed: Iterable[str] | None = None) -> list[str]:
        """As `hotpack shard`. Returns the predicates that were split."""
        return self._core.write_shards(os.fsencode(folder), count, None if keyed is None else list(keyed))

    def statistics(self) -> dict[str, dict[str, float]]:
        """As `hotpack cover --stats`."""
        return dict(json.loads(self._core.statistics()))

    def cancel(self) -> None:
        """Makes the call that another thread has under way raise Cancelled."""
        self._core.cancel()


class Batch:
    """Queries with open ends. It keeps their code between runs, and compiles only what has been added."""

    def __init__(self, engine: Engine) -> None:
        self._core = _core.Batch(engine._core)

    def add(self, query: Clause) -> "OpenEnd":
        return OpenEnd(self, self._core.add_open(query if isinstance(query, str) else _core.clause_term(query)))

    @property
    def queries(self) -> list[str]:
        return self._core.texts()

    def cover(self, examples: Iterable[int] | None = None, *, stop_after: int = 0, progress: Progress | None = None,
              max_inferences: int = 0) -> Coverage:
        return Coverage(*self._core.cover(examples, stop_after, progress, max_inferences))


class OpenEnd:
    """The end of one query. The goals that are added there may name its variables."""

    def __init__(self, batch: Batch, query: int) -> None:
        self.batch = batch
        # Its row in the batch's answers.
        self.query = query

    def extend(self, goals: Body) -> None:
        """Makes this query longer."""
        self.batch._core.extend(self.query, _as_goals(goals))

    def refine(self, goals: Body) -> "OpenEnd":
        """Adds a new query to the batch: this one, and the goals."""
        return OpenEnd(self.batch, self.batch._core.refine(self.query, _as_goals(goals)))
