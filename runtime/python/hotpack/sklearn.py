"""Estimators for scikit-learn. A row of X holds the keys of one example, perhaps with its moment and features.
All else about it is in the `data`.

    data = Data(tables={"item": items, "contains": contents})
    cross_val_score(RelationalClassifier(data, method="forest"), parcels[["parcel"]], parcels["broken"])
"""
import copy
import inspect
import numbers
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_matrix
from sklearn.base import BaseEstimator, ClassifierMixin, RegressorMixin, TransformerMixin
from sklearn.utils import check_random_state
from sklearn.utils.multiclass import check_classification_targets, type_of_target
from sklearn.utils.validation import check_is_fitted, column_or_1d

from . import frames
from ._core import Term, plain_settings
from .data import Data, shape_of
from .engine import Engine, Path
from .errors import Cancelled, Error
from .learners import Learner, find_features
from .models import Model

__all__ = ["Data", "FrequentQueries", "RelationalClassifier", "RelationalFeatures", "RelationalRegressor"]

Source = Data | Path | Iterable[Path] | Mapping[str, Any] | None


def _name_of(y: Any) -> str:
    names = frames.column_names(y)
    name = names[0] if names else getattr(y, "name", None)
    return name if isinstance(name, str) else ""


def _as_targets(y: Any, are_numbers: bool) -> tuple[list[object], str]:
    """With the settings that overrule what the data says about its classes."""
    if are_numbers:
        return np.asarray(y, np.float64).tolist(), "tilde_mode(regression)."
    return y.tolist(), f"tilde_mode(classify). {Term('classes', np.unique(y).tolist())}."


class _OnData(BaseEstimator):  # type: ignore[misc]
    """`data` is a Data, or just its files, its folder or its tables. `settings` is text as in an ACE .s file.

    `target` is the form and the types of the examples, as in "broken(+parcel)", for data that does not say.
    `moment` is the column of X after whose time no row is seen, or "none". By default it is X's column of dates.
    """

    data: Source
    settings: str
    target: str | None
    # Older pickles have none.
    moment: str | None = None

    def _data(self) -> Data:
        """set_params(data=...) applies a fitted estimator to other data."""
        if isinstance(self.data, Data):
            return self.data.with_moment(self.moment)
        if self.data is None or isinstance(self.data, Engine):
            raise TypeError("data must be a Data, files, or a dictionary of tables; an Engine cannot be cloned or pickled")
        if not hasattr(self, "_loaded") or self._loaded[0] is not self.data:
            is_tables = isinstance(self.data, Mapping) or frames.is_database(self.data)
            self._loaded: tuple[Source, Data] = self.data, Data(tables=self.data) if is_tables else Data(self.data)
        return self._loaded[1].with_moment(self.moment)

    def __sklearn_clone__(self) -> Any:
        """The clone has the same data, which is never changed, and which may be of a kind that cannot be copied."""
        bare = copy.copy(self)
        bare.data = None
        return BaseEstimator.__sklearn_clone__(bare).set_params(data=self.data)

    @contextmanager
    def _fitting(self, X: Any, y: Any, label: str) -> Iterator[tuple[list[int], str]]:
        """Gives the numbers of the examples, and the settings."""
        X = frames.in_memory(X)
        count, self.n_features_in_ = shape_of(X)
        if not count:
            raise ValueError("X has no rows")
        if y is not None and len(y) != count:
            raise ValueError(f"X and y have inconsistent numbers of rows: {count} and {len(y)}")
        self.__dict__.pop("feature_names_in_", None)
        if names := frames.column_names(X):
            self.feature_names_in_ = np.array(names, object)
        head = f"\nmodeh(1, {self.target})." if self.target else ""
        with self._data().examples(X, self.target, label) as examples:
            yield examples, f"{self.settings}{head}\n"

    @contextmanager
    def _examples(self, X: Any) -> Iterator[list[int]]:
        """Columns that have names are matched by them."""
        check_is_fitted(self)
        X = frames.in_memory(X)
        count, width = shape_of(X)
        names, fitted = frames.column_names(X) or [], list(getattr(self, "feature_names_in_", ()))
        names += frames.index_columns(X) if names or not width else ()
        lacking = [name for name in fitted if name not in names] if names and len(fitted) > 1 else []
        if count and width != self.n_features_in_ and not (names and fitted):
            raise ValueError(f"X has {width} columns, but {type(self).__name__} was fitted on {self.n_features_in_}")
        try:
            with self._data().examples(X, self.target) as examples:
                yield examples
        except Error as error:
            # Only the model knows which of them it needs: never a copy of the labels, which new data does not have.
            if lacking and not isinstance(error, Cancelled):
                raise ValueError(f"X lacks the columns {lacking}, which {type(self).__name__} was fitted on") from error
            raise


class _Predictor(_OnData):
    """`method` is tree, forest, boost or rules. Any other keyword is one of `hotpack settings`; None leaves it as it is.

    After fit() there are `model_`, which can be shown and saved, and `importances_`, the tests that matter most.
    In fit(), `sample_weight` says how much each row counts. `validation` selects rows of X, by a mask or by their
    positions, that tell boosting when to stop. Other methods leave those out.
    """

    model_: Model

    def __init__(self, data: Source = None, *, method: str = "forest", settings: str = "", target: str | None = None,
                 moment: str | None = None, random_state: Any = 1, **more: object) -> None:
        if unknown := more.keys() - plain_settings:
            raise TypeError(f"{type(self).__name__} has no parameter {min(unknown)}")
        self.data = data
        self.method = method
        self.settings = settings
        self.target = target
        self.moment = moment
        self.random_state = random_state
        for name in plain_settings:
            setattr(self, name, more.get(name))

    @property
    def importances_(self) -> list[tuple[str, float]]:
        return self.model_.importances

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "model_")

    def _fit(self, X: Any, y: Any, label: str, are_numbers: bool, sample_weight: Any, validation: Any) -> None:
        targets, about_targets = _as_targets(y, are_numbers)
        given = {name: value for name in plain_settings if (value := getattr(self, name)) is not None}
        is_seed = isinstance(self.random_state, numbers.Integral)
        seed = int(self.random_state if is_seed else check_random_state(self.random_state).randint(2**31))
        with self._fitting(X, y, label) as (examples, settings):
            learner = Learner(self._data().engine, settings + about_targets, method=self.method, **given)
            held_out = [] if validation is None else np.array(examples)[np.asarray(validation)].tolist()
            weights = None if sample_weight is None else np.broadcast_to(np.asarray(sample_weight, float), len(examples))
            self.__dict__.pop("model_", None)
            try:
                learner.fit(examples, targets, seed=seed, validation=held_out, sample_weight=weights)
            finally:
                # An ensemble or a search for rules that is interrupted keeps what it has.
                if hasattr(learner, "model_"):
                    self.model_ = learner.model_


def _declare_settings(estimator: type[BaseEstimator]) -> None:
    """scikit-learn finds the parameters in the signature. One that a pickle lacks is the class's."""
    own = list(inspect.signature(estimator.__init__).parameters.values())[:-1]
    more = [inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None) for name in plain_settings]
    estimator.__init__.__signature__ = inspect.Signature(own + more)
    for name in plain_settings:
        setattr(estimator, name, None)


_declare_settings(_Predictor)


class RelationalClassifier(ClassifierMixin, _Predictor):  # type: ignore[misc]
    __doc__ = f"Predicts classes.\n\n    {_OnData.__doc__}\n    {_Predictor.__doc__}"

    def fit(self, X: Any, y: Any, sample_weight: Any = None, validation: Any = None) -> "RelationalClassifier":
        labels = column_or_1d(y, warn=True)
        check_classification_targets(labels)
        self.classes_ = np.unique(labels)
        self._fit(X, labels, _name_of(y), False, sample_weight, validation)
        return self

    def predict_proba(self, X: Any) -> NDArray[np.float64]:
        with self._examples(X) as examples:
            return self.model_.predict_proba(self._data().engine, examples)

    def predict(self, X: Any) -> NDArray[Any]:
        likeliest = self.predict_proba(X).argmax(axis=1)
        return np.asarray(self.classes_[likeliest])


class RelationalRegressor(RegressorMixin, _Predictor):  # type: ignore[misc]
    __doc__ = f"Predicts numbers.\n\n    {_OnData.__doc__}\n    {_Predictor.__doc__}"

    def fit(self, X: Any, y: Any, sample_weight: Any = None, validation: Any = None) -> "RelationalRegressor":
        self._fit(X, column_or_1d(y, warn=True), _name_of(y), True, sample_weight, validation)
        return self

    def predict(self, X: Any) -> NDArray[np.float64]:
        with self._examples(X) as examples:
            return self.model_.predict(self._data().engine, examples)


class RelationalFeatures(TransformerMixin, _Predictor):  # type: ignore[misc]
    __doc__ = f"""Learns a model of y, and turns keys into its features, as a pandas frame for any other learner.

    Labels that are numbers, and more than two, mean regression. `model_.to_sql()` gives the same features.

    {_OnData.__doc__}
    {_Predictor.__doc__}"""

    def __init__(self, data: Source = None, *, method: str = "boost", settings: str = "", target: str | None = None,
                 moment: str | None = None, random_state: Any = 1, **more: object) -> None:
        super().__init__(data, method=method, settings=settings, target=target, moment=moment, random_state=random_state, **more)

    def fit(self, X: Any, y: Any, sample_weight: Any = None, validation: Any = None) -> "RelationalFeatures":
        labels = column_or_1d(y, warn=True)
        are_numbers = np.issubdtype(labels.dtype, np.number) and len(np.unique(labels)) > 2
        self._fit(X, labels, _name_of(y), are_numbers, sample_weight, validation)
        return self

    def transform(self, X: Any) -> Any:
        import pandas
        with self._examples(X) as examples:
            cells = self.model_.transform(self._data().engine, examples)
        is_indexed = isinstance(X, (pandas.DataFrame, pandas.Series))
        return pandas.DataFrame(cells, X.index if is_indexed else None, self.get_feature_names_out())

    def get_feature_names_out(self, input_features: object = None) -> NDArray[Any]:
        check_is_fitted(self)
        return np.array(self.model_.feature_names, object)


_declare_settings(RelationalFeatures)


class FrequentQueries(TransformerMixin, _OnData):  # type: ignore[misc]
    __doc__ = f"""Turns keys into a column of 0 and 1 for each frequent query, which are in `queries_` after fit().

    {_OnData.__doc__}
    `min_support` is a share of the examples, or as an int their number. y is optional, and only guides thresholds.
    """

    # That of the data which the queries were found in.
    _schema = ""

    def __init__(self, data: Source = None, *, min_support: float = 0.1, max_length: int = 3, settings: str = "",
                 target: str | None = None, moment: str | None = None, sparse_output: bool = False) -> None:
        self.data = data
        self.min_support = min_support
        self.max_length = max_length
        self.settings = settings
        self.target = target
        self.moment = moment
        self.sparse_output = sparse_output

    def fit(self, X: Any, y: Any = None) -> "FrequentQueries":
        with self._fitting(X, y, _name_of(y)) as (examples, settings):
            guide = np.zeros(len(examples), int) if y is None or np.ndim(y) != 1 else np.asarray(y)
            targets, about_targets = _as_targets(guide, type_of_target(guide) == "continuous")
            found = find_features(self._data().engine, settings + about_targets, min_support=self.min_support,
                                  max_length=self.max_length, examples=examples, targets=targets)
        self.queries_, self._schema = found.queries, found.schema
        return self

    def transform(self, X: Any) -> Any:
        with self._examples(X) as examples:
            self._data().engine.use_schema(self._schema)
            coverage = self._data().engine.cover(self.queries_, examples)
        matrix = coverage.to_numpy().T[np.searchsorted(np.unique(examples), examples)].view(np.uint8)
        return csr_matrix(matrix) if self.sparse_output else matrix

    def get_feature_names_out(self, input_features: object = None) -> NDArray[Any]:
        check_is_fitted(self)
        return np.array([str(Term.of(query.arguments[-1])) for query in self.queries_], object)
