"""Data that can be pickled and shared, and whose examples go by their keys."""
import os
import threading
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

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


class Data:
    """Says where facts and rules come from. They are loaded once, when first needed, and copies share them.

    `files` are as for an Engine. `tables` has a pandas frame, or any rows, for each name of a fact; `missing` stands for
    a frame's empty cells. `text` is Prolog. The options are an Engine's. A pickle holds the tables, and the files' names.
    """

    _engine: Engine | None
    # Of each example, and of each copy of it.
    _numbers: dict[Term, list[int]]

    def __init__(self, files: Path | Iterable[Path] = (), tables: Mapping[str, Any] | None = None, text: str = "", *,
                 missing: object = None, **options: object) -> None:
        self.files: list[str] = [os.path.abspath(file) for file in ([files] if isinstance(files, (str, os.PathLike)) else files)]
        self.tables = {name: rows if hasattr(rows, "__len__") else list(rows) for name, rows in (tables or {}).items()}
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

    def examples_for(self, keys: Sequence[Sequence[object]], target: str | None = None) -> list[int]:
        """The engine's number for each row of keys. A row that comes twice is two examples.

        `target` is their form, as in "broken(+parcel)". Otherwise that is what the data's settings or examples have.
        """
        engine = self.engine
        if self._has_models:
            return [self._model_named(row) for row in keys]
        width = len(keys[0]) if keys else 0
        name, slots = _Form.all_keys(Term.parse(target)) if target else self._form or _Form("example", [True] * width)
        for row in keys:
            if len(row) != sum(slots):
                raise Error(f"an example of {name} has {sum(slots)} keys, and X has {len(row)} columns")
        seen: Counter[Term] = Counter()
        numbers = []
        with self._lock:
            for row in keys:
                rest = iter(row)
                example = Term(name, *(next(rest) if is_key else _UNKNOWN for is_key in slots))
                copies = self._numbers.setdefault(example, [])
                if len(copies) == seen[example]:
                    copies.append(engine.add_example(example))
                numbers.append(copies[seen[example]])
                seen[example] += 1
        return numbers

    def _load(self) -> Engine:
        engine = Engine(self.files, **self.options)  # type: ignore[arg-type]
        for name, rows in self.tables.items():
            engine.add_facts(name, rows, self.missing)
        engine.load_text(self.text)
        self._has_models = engine._core.examples_are_models()
        if self._has_models:
            self._numbers = {engine.example(number): [number] for number in range(1, engine.example_count + 1)}
        self._form = _form_in(engine)
        return engine

    def _model_named(self, row: Sequence[object]) -> int:
        model = Term("model", *row)
        if model not in self._numbers:
            raise Error(f"the data has no block {model}")
        return self._numbers[model][0]

    def _unload(self) -> None:
        self._lock = threading.RLock()
        self._engine = None
        self._numbers = {}

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if not name.startswith("_")}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._unload()

    def __deepcopy__(self, memo: object) -> "Data":
        return self

    def __repr__(self) -> str:
        names = [os.path.basename(file) for file in self.files] + list(self.tables)
        return f"Data({', '.join(names)})"
