"""Knowledge graphs: the rules that hold in them, and their missing links."""
import json
import os
from collections.abc import Iterable
from typing import Any, NamedTuple

from . import _core
from ._core import Term
from .engine import Engine, Path, Progress
from .errors import Error
from .learners import settings_text
from .triples import Triple, as_triples


class MinedRule(NamedTuple):
    """A row of AMIE's table, and the rule as a clause. pandas.DataFrame takes a list of them."""
    rule: str
    head_coverage: float
    standard_confidence: float
    pca_confidence: float
    support: int
    body_size: int
    pca_body_size: int
    functional_variable: str
    clause: Term


def mine_rules(engine: Engine, *, max_atoms: int = 3, min_head_coverage: float = 0.01, min_pca: float = 0.1,
               min_head_size: int = 100, heads: str | Iterable[str] = (), progress: Progress | None = None) -> list[MinedRule]:
    """As `hotpack mine`."""
    if max_atoms < 0 or min_head_size < 0:
        raise Error("max_atoms and min_head_size cannot be negative")
    named = [heads] if isinstance(heads, str) else list(map(str, heads))
    rows = _core.mine(engine._core, max_atoms, min_head_coverage, min_pca, min_head_size, named, progress)
    return [MinedRule(*row) for row in rows]


class Reason(NamedTuple):
    rule: Term
    # How many of the rule's predictions were in the graph, of those that were tried.
    hits: int
    tries: int
    # Those that satisfy its body.
    facts: list[Triple]


class LinkExplanation(NamedTuple):
    # From 1, or 0 if no rule gives the answer.
    rank: int
    score: float
    reasons: list[Reason]
    text: str

    def __str__(self) -> str:
        return self.text


def _triples_from(engine: Engine, source: Any) -> list[Triple]:
    return _core.read_triples(engine._core, os.fsencode(source)) if isinstance(source, (str, os.PathLike)) else as_triples(source)


class LinkModel:
    """It belongs to no engine, and can be pickled. str() gives the best rule for each relation."""

    def __init__(self, core: _core.LinkModel) -> None:
        self._core = core

    @classmethod
    def load(cls, path: Path) -> "LinkModel":
        return cls(_core.LinkModel.load(os.fsencode(path)))

    @classmethod
    def parse(cls, program: str) -> "LinkModel":
        return cls(_core.LinkModel.parse(program, "<model>"))

    def save(self, path: Path) -> None:
        self._core.save(os.fsencode(path))

    def predict(self, engine: Engine, questions: Any, top: int = 10) -> list[list[tuple[str, float]]]:
        """For each triple with "?" for one end: the entities that the graph does not yet give for it, with their scores."""
        if top < 1:
            raise Error("top must be at least 1")
        return _core.predict_links(engine._core, self._core, _triples_from(engine, questions), top)

    def why(self, engine: Engine, triple: Iterable[object]) -> list[LinkExplanation]:
        """The rules and facts that give the triple's object, and then those that give its subject."""
        ends = _core.explain_link(engine._core, self._core, *as_triples([tuple(triple)])[0])
        return [LinkExplanation(rank, score, list(map(Reason._make, reasons)), text) for rank, score, reasons, text in ends]

    def to_program(self) -> str:
        return self._core.program()

    def __str__(self) -> str:
        return self._core.text()

    def __reduce__(self) -> tuple[Any, ...]:
        return self.parse, (self.to_program(),)


class LinkLearner:
    """Learns as `hotpack learn --method links` does. Its settings and attributes are as a Learner's."""

    model_: LinkModel
    scores_: dict[str, Any]
    report_: str

    def __init__(self, engine: Engine, settings: str = "", **more: object) -> None:
        self.engine = engine
        self.settings = settings_text(settings, more)

    def fit(self, *, validation: Any = (), test: Any = (), seed: int = 1, progress: Progress | None = None) -> "LinkLearner":
        """`validation` and `test` are files, frames or rows of triples that the graph lacks.

        If Ctrl-C or Engine.cancel interrupts it, its exception is raised, and `model_` has what there was.
        """
        _core.learn_links(self.engine._core, self.settings, _triples_from(self.engine, validation),
                          _triples_from(self.engine, test), seed, progress, self._keep)
        return self

    def predict(self, questions: Any, top: int = 10) -> list[list[tuple[str, float]]]:
        if not hasattr(self, "model_"):
            raise Error("there is no model yet; call fit() first")
        return self.model_.predict(self.engine, questions, top)

    def _keep(self, core: _core.LinkModel, scores: str, report: str) -> None:
        self.model_ = LinkModel(core)
        self.scores_ = json.loads(scores)
        self.report_ = report
