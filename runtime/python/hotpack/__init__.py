"""hotpack: which examples does each query cover?

    engine = hotpack.Engine(["molecules.pl"], examples=["examples.pl"])
    engine.cover(["active(M) :- atom(M, A, c, _), bond(M, A, _, double)"]).to_numpy()
"""
import sys

from . import models
from ._core import ClausePack, ExampleSet, Row, Term, redundant_goals, subsumes, version as __version__
from .clauses import reduce_clause, to_term
from .coverage import Coverage, Undecided
from .engine import Batch, Engine, OpenEnd, Predicate
from .errors import Cancelled, Error, HotpackWarning, InputError, Stopped
from .graphs import LinkLearner, LinkModel, MinedRule, mine_rules
from .learners import Features, Learner, TreeLearner, find_features
from .models import Model, Tree

# A tree may have been pickled under this name of its module.
sys.modules["hotpack.trees"] = models

__all__ = ["Batch", "Cancelled", "ClausePack", "Coverage", "Engine", "Error", "ExampleSet", "Features", "HotpackWarning",
           "InputError", "Learner", "LinkLearner", "LinkModel", "MinedRule", "Model", "OpenEnd", "Predicate", "Row", "Stopped",
           "Term", "Tree", "TreeLearner", "Undecided", "__version__", "find_features", "mine_rules", "reduce_clause",
           "redundant_goals", "subsumes", "to_term"]
