"""Data that can be pickled and shared, and whose examples go by their keys."""
import os
import threading
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

from . import frames
from ._core import Term
from .engine import Engine, Path
from .errors import Error

# Stands in an example for the class that is to be predicted.
_UNKNOWN = "unknown"


class _Form(NamedTuple):
    """Of the examples: their name, and for each argument whether that is a key."""
    name: str
    slots: list[bool]

    @staticmethod
    def all_keys(term: Term) -> "_Form":
        return _Form(term.name, [True] * len(term.arguments))


def _form_in(engine: Engine) -> _Form | None:
    """As the data's setting predict has it, or else its examples, or else its modeh."""
    declared = [(setting.name, setting.arguments[-1]) for setting in engine._core.settings() if setting.arguments]
    for name, form in declared:
        if name == "predict" and isinstance(form, Term):
            return _Form(form.name, [getattr(argument, "name", argument) != "-" for argument in form.arguments])
    shown = ([engine.example(1)] if engine.example_count else []) + [form for name, form in declared if name == "modeh"]
    return next((_Form.all_keys(form) for form in shown if isinstance(form, Term)), None)


def _rows_of_keys(X: Any) -> list[Sequence[object]]:
    if frames.is_frame(X):
        engine = Engine()
        engine._core.set_examples(frames.Table("row", frames.columns_of("X", X, with_index=False)), "")
        return [engine.example(number).arguments for number in range(1, engine.example_count + 1)]
    rows = X.tolist() if hasattr(X, "tolist") and getattr(getattr(X, "dtype", None), "kind", "") != "M" else X
    return [row if isinstance(row, (list, tuple)) or getattr(row, "ndim", 0) > 0 else (row,) for row in rows]


def shape_of(X: Any) -> tuple[int, int]:
    """The rows and columns of X, which may be one column."""
    if shape := getattr(X, "shape", None):
        return shape[0], shape[1] if len(shape) > 1 else 1
    rows = _rows_of_keys(X)
    return len(rows), len(rows[0]) if rows else 0


def _columns_of_rows(rows: Sequence[Sequence[object]], names: Sequence[str]) -> list[frames.Column]:
    columns = frames.columns_of_rows("X", rows)
    return [column._replace(name=name) for column, name in zip(columns, names)] if len(names) == len(columns) else columns


def _names_in(target: str | None) -> list[str]:
    """The types of "broken(+parcel)" name the columns of an X that has no names."""
    arguments = Term.parse(target).arguments if target else ()
    marked = [argument.arguments for argument in arguments if isinstance(argument, Term)]
    return [parts[0] for parts in marked if len(parts) == 1 and isinstance(parts[0], str)]


def _kept(rows: Any) -> Any:
    """A copy of the data reads them again."""
    return frames.in_memory(rows) if frames.is_frame(rows) or hasattr(rows, "__len__") else list(rows)


class Data:
    """Says where facts and rules come from. They are loaded once, when first needed, and copies share them.

    `files` are as for an Engine. `tables` has a frame, or any rows, for each name of a fact, or is a DuckDB connection;
    `missing` stands for a frame's empty cells. `text` is Prolog. The options are an Engine's, such as `schema` and
    `moment`. A pickle holds the tables, and the files' names.
    """

    _engine: Engine | None
    # By the name of each model block, the number of its example.
    _blocks: dict[Term, int]

    def __init__(self, files: Path | Iterable[Path] = (), tables: Any = None, text: str = "", *,
                 missing: object = None, **options: object) -> None:
        self.files: list[str] = [os.path.abspath(file) for file in ([files] if isinstance(files, (str, os.PathLike)) else files)]
        self.tables = tables if frames.is_database(tables) else {name: _kept(rows) for name, rows in (tables or {}).items()}
        self.text = text
        self.missing = missing
        self.options = options
        self._unload()

    @property
    def engine(self) -> Engine:
        with self._lock:
            if self._engine is None:
                self._engine = self._load()
            return self._engine

    def with_moment(self, moment: str | None) -> "Data":
        """The same data under this option, which is made and loaded once. None leaves it as it is."""
        if moment is None or moment == self.options.get("moment"):
            return self
        with self._lock:
            if moment not in self._by_moment:
                options: dict[str, object] = {**self.options, "moment": moment}
                self._by_moment[moment] = Data(self.files, self.tables, self.text, missing=self.missing, **options)
            return self._by_moment[moment]

    @contextmanager
    def examples(self, X: Any, target: str | None = None, label: str = "") -> Iterator[list[int]]:
        """Makes the rows of X the engine's examples, keeps other threads off it meanwhile, and gives their numbers.

        `target` is their form, as in "broken(+parcel)". Otherwise that is what the data's settings or examples have.
        `label` is what their labels are called.
        """
        with self._lock:
            engine, X = self.engine, frames.in_memory(X)
            if self._blocks:
                yield [self._model_named(row) for row in _rows_of_keys(X)]
                return
            form = _Form.all_keys(Term.parse(target)) if target else self._form
            count, width = shape_of(X)
            levels = len(frames.index_columns(X))
            # The columns of an index count, unless the form has no place for them.
            with_index = not form or (levels > 0 and width + levels == sum(form.slots))
            if form and count and width != sum(form.slots) and not with_index:
                raise Error(f"an example of {form.name} has {sum(form.slots)} keys, and X has {width} columns")
            if form and not all(form.slots):
                rows = [iter(row) for row in _rows_of_keys(X)]
                X = [[next(keys) if is_key else _UNKNOWN for is_key in form.slots] for keys in rows]
            name = form.name if form else "example"
            columns = (frames.columns_of(name, X, with_index) if frames.is_frame(X)
                       else _columns_of_rows(_rows_of_keys(X), _names_in(target)))
            if count:
                engine._core.set_examples(frames.Table(name, columns), label)
            yield list(range(1, count + 1))

    def _load(self) -> Engine:
        engine = Engine(self.files, **self.options)  # type: ignore[arg-type]
        engine.add_tables(self.tables, self.missing)
        engine.load_text(self.text)
        has_models = engine._core.examples_are_models()
        self._blocks = {engine.example(number): number for number in range(1, engine.example_count + 1)} if has_models else {}
        self._form = _form_in(engine)
        return engine

    def _model_named(self, row: Sequence[object]) -> int:
        model = Term("model", *row)
        if model not in self._blocks:
            raise Error(f"the data has no block {model}")
        return self._blocks[model]

    def _unload(self) -> None:
        self._lock = threading.RLock()
        self._engine = None
        self._by_moment: dict[str, Data] = {}
        self._blocks = {}

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if not name.startswith("_")}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._unload()

    def __deepcopy__(self, memo: object) -> "Data":
        return self

    def __repr__(self) -> str:
        names = [os.path.basename(file) for file in self.files]
        names += self.tables if isinstance(self.tables, Mapping) else ["DuckDB"]
        return f"Data({', '.join(names)})"
