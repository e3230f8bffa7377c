"""Learning from an engine's examples, which go by their numbers. hotpack.sklearn takes their keys instead."""
import json
from collections.abc import Iterable
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._core import Term
from .engine import Engine, Progress, as_numbers
from .errors import Error, warn
from .models import Model, Tree

_Self = TypeVar("_Self", bound="Learner")


def settings_text(settings: str, more: dict[str, object]) -> str:
    return settings + "".join(f"\n{Term(name, value)}." for name, value in more.items())


class Learner:
    """Learns as `hotpack learn` does. `settings` is text as in an ACE .s file, and follows the data's own.

    A keyword is one more setting: minimal_cases=4 is minimal_cases(4). After fit() there are `model_`,
    `scores_`, which is the JSON of `hotpack learn`, and `report_`, which is its text.
    """

    model_: Model
    scores_: dict[str, Any]
    report_: str

    def __init__(self, engine: Engine, settings: str = "", *, method: str = "tree", **more: object) -> None:
        if method == "links":
            raise Error("links are learnt by a LinkLearner")
        if method not in _core.methods:
            raise Error(f"expected one of the methods {', '.join(_core.methods)}, found {method!r}")
        self.engine = engine
        self.method = method
        self.settings = settings_text(settings, more)

    def fit(self: _Self, examples: Iterable[int] | None = None, targets: Iterable[object] | None = None, *, folds: int = 0,
            seed: int = 1, progress: Progress | None = None, test: Iterable[int] = (), validation: Iterable[int] = (),
            sample_weight: Iterable[float] | None = None) -> _Self:
        """`targets` has a class or a number for each example, in place of what the data says, and `sample_weight` how much
        each counts. `test` are examples to score on. So are `validation`, but boosting stops by them and then learns from them.

        If Ctrl-C or Engine.cancel interrupts an ensemble or rules, its exception is raised, and `model_` has what there was.
        """
        self.engine._core.learn(_core.methods.index(self.method), self.settings, as_numbers(examples),
                                None if targets is None else list(targets),
                                None if sample_weight is None else [float(weight) for weight in sample_weight],
                                as_numbers(validation) or [], as_numbers(test) or [], folds, seed, progress, self._keep)
        return self

    def predict(self, examples: Iterable[int] | None = None) -> NDArray[Any]:
        return self._fitted().predict(self.engine, examples)

    def predict_proba(self, examples: Iterable[int] | None = None) -> NDArray[np.float64]:
        return self._fitted().predict_proba(self.engine, examples)

    def _keep(self, core: _core.Model, scores: str, report: str, advice: str) -> None:
        self.model_ = Tree(core) if self.method == "tree" else Model(core)
        self.scores_ = json.loads(scores)
        self.report_ = report
        if advice:
            warn(advice.encode())

    def _fitted(self) -> Model:
        if not hasattr(self, "model_"):
            raise Error("there is no model yet; call fit() first")
        return self.model_


class TreeLearner(Learner):
    """A Learner of one tree, which it also calls `tree_`."""

    def __init__(self, engine: Engine, settings: str = "", **more: object) -> None:
        super().__init__(engine, settings_text(settings, more))

    @property
    def tree_(self) -> Tree:
        return Tree(self.model_._core)

    @tree_.setter
    def tree_(self, tree: Tree) -> None:
        self.model_ = tree


class Features(NamedTuple):
    queries: list[Term]
    # How many of the examples each covers.
    supports: list[int]
    # Empty unless the data had no language.
    derived_language: str
    # For Engine.use_schema. Empty unless the data has tables.
    schema: str = ""


def find_features(engine: Engine, settings: str = "", *, min_support: float | None = None, max_length: int | None = None,
                  examples: Iterable[int] | None = None, targets: Iterable[object] | None = None,
                  progress: Progress | None = None, **more: object) -> Features:
    """The frequent queries, as `hotpack features` finds them. `min_support` is a share of the examples, or an int."""
    if (min_support is not None and min_support < 0) or (max_length is not None and max_length < 1):
        raise Error("min_support cannot be negative, and max_length must be at least 1")
    count = int(min_support) if min_support is not None and np.issubdtype(type(min_support), np.integer) else None
    return Features(*engine._core.features(
        settings_text(settings, more), as_numbers(examples), None if targets is None else list(targets),
        min_support if count is None else None, count, max_length, progress))
