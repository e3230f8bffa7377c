"""What the learners make: a tree, a forest, boosted trees or rules."""
import json
import os
from collections.abc import Iterable
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from . import _core
from .engine import Engine, Path, as_numbers
from .errors import Error

_Kind = TypeVar("_Kind", bound="Model")


def _as_array(values: list[Any]) -> NDArray[Any]:
    """NumPy would make strings of numbers among strings, and rows of lists."""
    if len({type(value) for value in values}) == 1 and isinstance(values[0], (str, int, float)):
        return np.array(values)
    array = np.empty(len(values), object)
    for place, value in enumerate(values):
        array[place] = value
    return array


class Model:
    """It belongs to no engine, and can be pickled. str() gives a tree or rules as text, or an ensemble's best tests."""

    def __init__(self, core: _core.Model) -> None:
        self._core = core

    @classmethod
    def load(cls: type[_Kind], path: Path) -> _Kind:
        return cls(_core.Model.load(os.fsencode(path)))

    @classmethod
    def parse(cls: type[_Kind], program: str) -> _Kind:
        return cls(_core.Model.parse(program, f"<{cls.__name__.lower()}>"))

    def save(self, path: Path) -> None:
        """As a Prolog program, which `hotpack predict` takes too."""
        self._core.save(os.fsencode(path))

    @property
    def method(self) -> str:
        return self._core.method()

    @property
    def classes(self) -> NDArray[Any]:
        """Empty for regression."""
        return _as_array(self._core.classes())

    @property
    def importances(self) -> list[tuple[str, float]]:
        """Each test of an ensemble with its share of the gain, from the top. Empty for another model."""
        return self._core.importances()

    @property
    def feature_names(self) -> list[str]:
        """What the model asks about an example: the tests of a tree or an ensemble, or the bodies of rules."""
        return self._core.feature_names()

    @property
    def rules(self) -> list[_core.Term]:
        """The clauses of the method rules. Empty for another model."""
        return self._core.rules()

    def predict(self, engine: Engine, examples: Iterable[int] | None = None) -> NDArray[Any]:
        """A class or a number for each of the examples; for all the engine's, if none are named."""
        values = np.frombuffer(engine._core.predict(self._core, as_numbers(examples))[0], np.float64)
        return self.classes[values.astype(np.intp)] if len(self.classes) else values.copy()

    def predict_proba(self, engine: Engine, examples: Iterable[int] | None = None) -> NDArray[np.float64]:
        """A row for each example, and a column for each of the classes. A tree gives their shares in the example's leaf."""
        if not len(self.classes):
            raise Error("a regression model has no classes")
        probabilities = engine._core.predict(self._core, as_numbers(examples))[1]
        return np.frombuffer(probabilities, np.float64).reshape(-1, len(self.classes)).copy()

    def transform(self, engine: Engine, examples: Iterable[int] | None = None) -> NDArray[np.float64]:
        """A row for each example, and a column for each of `feature_names`: a number or NaN, or 1 or 0 for a test."""
        numbers = as_numbers(examples)
        cells = np.frombuffer(engine._core.model_features(self._core, numbers), np.float64)
        distinct, rows = np.unique(range(1, engine.example_count + 1) if numbers is None else numbers, return_inverse=True)
        return cells.reshape(len(distinct), len(self.feature_names))[rows]

    def to_sql(self) -> str:
        """Its features as one query over the same tables and a table `examples`."""
        return self._core.sql()

    def to_dict(self) -> dict[str, Any]:
        return dict(json.loads(self._core.json()))

    def to_dot(self) -> str:
        return self._core.dot()

    def to_svg(self) -> str:
        return self._core.svg()

    def to_program(self) -> str:
        return self._core.program()

    def __str__(self) -> str:
        return self._core.text()

    def __reduce__(self) -> tuple[Any, ...]:
        return self.parse, (self.to_program(),)

    def _repr_svg_(self) -> str:
        return self.to_svg()


class Tree(Model):
    """A model that is one tree."""

    def __init__(self, core: _core.Model) -> None:
        if core.method() != "tree":
            kind = "a set of rules" if core.method() == "rules" else "an ensemble"
            raise Error(f"this is {kind} and not one tree; open it as a Model")
        super().__init__(core)
