"""TILDE trees, and a learner in the manner of scikit-learn whose samples are the numbers of examples."""
import json
import os
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _core
from .engine import Engine, Path, Progress, as_numbers
from .errors import Error


def _as_array(values: list[Any]) -> NDArray[Any]:
    """NumPy would make strings of numbers among strings, and rows of lists."""
    if len({type(value) for value in values}) == 1 and isinstance(values[0], (str, int, float)):
        return np.array(values)
    array = np.empty(len(values), object)
    for place, value in enumerate(values):
        array[place] = value
    return array


class Tree:
    """It belongs to no engine, and can be pickled. str() gives it as text."""

    def __init__(self, core: _core.Tree) -> None:
        self._core = core

    @staticmethod
    def load(path: Path) -> "Tree":
        return Tree(_core.Tree.load(os.fsencode(path)))

    @staticmethod
    def parse(program: str) -> "Tree":
        return Tree(_core.Tree.parse(program))

    def save(self, path: Path) -> None:
        """As a Prolog program, which `hotpack predict` takes too."""
        self._core.save(os.fsencode(path))

    @property
    def classes(self) -> NDArray[Any]:
        """Empty for a regression tree."""
        return _as_array(self._core.classes())

    def predict(self, engine: Engine, examples: Iterable[int] | None = None) -> NDArray[Any]:
        """A class or a number for each of the examples; for all the engine's, if none are named."""
        predictions = _as_array([prediction for prediction, _ in self._core.nodes()])
        return predictions[self._leaves(engine, examples)]

    def predict_proba(self, engine: Engine, examples: Iterable[int] | None = None) -> NDArray[np.float64]:
        """For each example, the share of each of the classes among the training examples of its leaf."""
        if not self._core.classes():
            raise Error("a regression tree has no classes")
        counts = np.array([counts for _, counts in self._core.nodes()], np.float64)[self._leaves(engine, examples)]
        return np.asarray(counts / counts.sum(axis=1, keepdims=True))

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
        return Tree.parse, (self.to_program(),)

    def _repr_svg_(self) -> str:
        return self.to_svg()

    def _leaves(self, engine: Engine, examples: Iterable[int] | None) -> NDArray[np.intp]:
        return np.array(engine._core.find_leaves(self._core, as_numbers(examples)), np.intp)


class TreeLearner:
    """Learns from an engine's data. `settings` is text as in an ACE .s file, and follows the data's own.

    A keyword is one more setting: minimal_cases=4 is minimal_cases(4). After fit() there are `tree_`,
    `scores_`, which is the JSON of `hotpack learn`, and `report_`, which is its text.
    """

    tree_: Tree
    scores_: dict[str, Any]
    report_: str

    def __init__(self, engine: Engine, settings: str = "", **more: object) -> None:
        self.engine = engine
        self.settings = settings + "".join(f"\n{_core.Term(name, value)}." for name, value in more.items())

    def fit(self, examples: Iterable[int] | None = None, targets: Iterable[object] | None = None, *, folds: int = 0,
            seed: int = 1, progress: Progress | None = None) -> "TreeLearner":
        """`targets` has a class or a number for each example, in place of what the data says."""
        tree, scores, self.report_ = self.engine._core.learn(
            self.settings, as_numbers(examples), None if targets is None else list(targets), folds, seed, progress)
        self.tree_ = Tree(tree)
        self.scores_ = json.loads(scores)
        return self

    def predict(self, examples: Iterable[int] | None = None) -> NDArray[Any]:
        return self._fitted().predict(self.engine, examples)

    def predict_proba(self, examples: Iterable[int] | None = None) -> NDArray[np.float64]:
        return self._fitted().predict_proba(self.engine, examples)

    def _fitted(self) -> Tree:
        if not hasattr(self, "tree_"):
            raise Error("there is no tree yet; call fit() first")
        return self.tree_
