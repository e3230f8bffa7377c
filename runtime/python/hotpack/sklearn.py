"""Estimators for scikit-learn. A row of X holds the keys of one example, and all else about it is in the `data`.

    data = Data(tables={"item": items, "contains": contents})
    cross_val_score(RelationalClassifier(data, method="forest"), parcels[["parcel"]], parcels["broken"])
"""
import numbers
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_matrix
from sklearn.base import BaseEstimator, ClassifierMixin, RegressorMixin, TransformerMixin
from sklearn.utils import check_random_state
from sklearn.utils.multiclass import check_classification_targets, type_of_target
from sklearn.utils.validation import check_consistent_length, check_is_fitted, column_or_1d

from . import frames
from ._core import Term
from .data import Data
from .engine import Engine, Path
from .learners import Learner, find_features
from .models import Model

__all__ = ["Data", "FrequentQueries", "RelationalClassifier", "RelationalRegressor"]

Source = Data | Path | Iterable[Path] | Mapping[str, Any] | None


def _rows_of_keys(X: Any) -> list[tuple[object, ...]]:
    if frames.is_frame(X):
        return list(frames.rows_of(X, None))
    return [tuple(row) if isinstance(row, (list, tuple)) else (row,) for row in (X.tolist() if hasattr(X, "tolist") else X)]


def _as_targets(y: Any, are_numbers: bool) -> tuple[list[object], str]:
    """With the settings that overrule what the data says about its classes."""
    if are_numbers:
        return np.asarray(y, np.float64).tolist(), "tilde_mode(regression)."
    return y.tolist(), f"tilde_mode(classify). {Term('classes', np.unique(y).tolist())}."


class _OnData(BaseEstimator):  # type: ignore[misc]
    """`data` is a Data, or just its files or its tables. `settings` is text as in an ACE .s file.

    `target` is the form and the types of the examples, as in "broken(+parcel)", for data that does not say.
    """

    data: Source
    settings: str
    target: str | None

    def _data(self) -> Data:
        """set_params(data=...) applies a fitted estimator to other data."""
        if isinstance(self.data, Data):
            return self.data
        if self.data is None or isinstance(self.data, Engine):
            raise TypeError("data must be a Data, files, or a dictionary of tables; an Engine cannot be cloned or pickled")
        if not hasattr(self, "_loaded") or self._loaded[0] is not self.data:
            data = Data(tables=self.data) if isinstance(self.data, Mapping) else Data(self.data)
            self._loaded: tuple[Source, Data] = self.data, data
        return self._loaded[1]

    def _start_fit(self, X: Any, y: Any) -> tuple[list[int], str]:
        """The numbers of the examples, and the settings."""
        keys = _rows_of_keys(X)
        if not keys:
            raise ValueError("X has no rows")
        check_consistent_length(keys, y)
        self.n_features_in_ = len(keys[0])
        head = f"\nmodeh(1, {self.target})." if self.target else ""
        return self._data().examples_for(keys, self.target), f"{self.settings}{head}\n"

    def _examples(self, X: Any) -> list[int]:
        check_is_fitted(self)
        keys = _rows_of_keys(X)
        if keys and len(keys[0]) != self.n_features_in_:
            raise ValueError(f"X has {len(keys[0])} columns, but {type(self).__name__} was fitted on {self.n_features_in_}")
        return self._data().examples_for(keys, self.target) if keys else []


class _Predictor(_OnData):
    """`method` is tree, forest, boost or rules. The parameters after `target` are settings, and None leaves one as it is.

    After fit() there are `model_`, which can be shown and saved, and `importances_`, the tests that matter most.
    """

    model_: Model

    def __init__(self, data: Source = None, *, method: str = "forest", settings: str = "", target: str | None = None,
                 trees: int | None = None, learning_rate: float | None = None, max_depth: int | None = None,
                 minimal_cases: int | None = None, max_length: int | None = None, max_queries: int | None = None,
                 class_weight: str | None = None, random_state: Any = 1, noisy: bool | None = None,
                 time_limit: float | None = None) -> None:
        self.data = data
        self.method = method
        self.settings = settings
        self.target = target
        self.trees = trees
        self.learning_rate = learning_rate
        self.max_depth = max_depth
        self.minimal_cases = minimal_cases
        self.max_length = max_length
        self.max_queries = max_queries
        self.class_weight = class_weight
        self.random_state = random_state
        self.noisy = noisy
        self.time_limit = time_limit

    @property
    def importances_(self) -> list[tuple[str, float]]:
        return self.model_.importances

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "model_")

    def _fit(self, X: Any, y: Any, are_numbers: bool) -> None:
        examples, settings = self._start_fit(X, y)
        targets, about_targets = _as_targets(y, are_numbers)
        given = {name: value for name, value in self.get_params(deep=False).items()
                 if value is not None and name not in ("data", "method", "settings", "target", "random_state")}
        is_seed = isinstance(self.random_state, numbers.Integral)
        seed = int(self.random_state if is_seed else check_random_state(self.random_state).randint(2**31))
        learner = Learner(self._data().engine, settings + about_targets, method=self.method, **given)
        self.__dict__.pop("model_", None)
        try:
            learner.fit(examples, targets, seed=seed)
        finally:
            # An ensemble or a search for rules that is interrupted keeps what it has.
            if hasattr(learner, "model_"):
                self.model_ = learner.model_


class RelationalClassifier(ClassifierMixin, _Predictor):  # type: ignore[misc]
    __doc__ = f"Predicts classes.\n\n    {_OnData.__doc__}\n    {_Predictor.__doc__}"

    def fit(self, X: Any, y: Any) -> "RelationalClassifier":
        y = column_or_1d(y, warn=True)
        check_classification_targets(y)
        self.classes_ = np.unique(y)
        self._fit(X, y, are_numbers=False)
        return self

    def predict_proba(self, X: Any) -> NDArray[np.float64]:
        examples = self._examples(X)
        return self.model_.predict_proba(self._data().engine, examples)

    def predict(self, X: Any) -> NDArray[Any]:
        likeliest = self.predict_proba(X).argmax(axis=1)
        return np.asarray(self.classes_[likeliest])


class RelationalRegressor(RegressorMixin, _Predictor):  # type: ignore[misc]
    __doc__ = f"Predicts numbers.\n\n    {_OnData.__doc__}\n    {_Predictor.__doc__}"

    def fit(self, X: Any, y: Any) -> "RelationalRegressor":
        self._fit(X, column_or_1d(y, warn=True), are_numbers=True)
        return self

    def predict(self, X: Any) -> NDArray[np.float64]:
        examples = self._examples(X)
        return self.model_.predict(self._data().engine, examples)


class FrequentQueries(TransformerMixin, _OnData):  # type: ignore[misc]
    __doc__ = f"""Turns keys into a column of 0 and 1 for each frequent query, which are in `queries_` after fit().

    {_OnData.__doc__}
    `min_support` is a share of the examples, or as an int their number. y is optional, and only guides thresholds.
    """

    def __init__(self, data: Source = None, *, min_support: float = 0.1, max_length: int = 3, settings: str = "",
                 target: str | None = None, sparse_output: bool = False) -> None:
        self.data = data
        self.min_support = min_support
        self.max_length = max_length
        self.settings = settings
        self.target = target
        self.sparse_output = sparse_output

    def fit(self, X: Any, y: Any = None) -> "FrequentQueries":
        examples, settings = self._start_fit(X, y)
        guide = np.zeros(len(examples), int) if y is None or np.ndim(y) != 1 else np.asarray(y)
        targets, about_targets = _as_targets(guide, type_of_target(guide) == "continuous")
        self.queries_ = find_features(self._data().engine, settings + about_targets, min_support=self.min_support,
                                      max_length=self.max_length, examples=examples, targets=targets).queries
        return self

    def transform(self, X: Any) -> Any:
        examples = self._examples(X)
        coverage = self._data().engine.cover(self.queries_, examples)
        matrix = coverage.to_numpy().T[np.searchsorted(np.unique(examples), examples)].view(np.uint8)
        return csr_matrix(matrix) if self.sparse_output else matrix

    def get_feature_names_out(self, input_features: object = None) -> NDArray[Any]:
        check_is_fitted(self)
        return np.array([str(Term.of(query.arguments[-1])) for query in self.queries_], object)
