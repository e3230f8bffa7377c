"""hotpack: which examples does each query cover?

    engine = hotpack.Engine(["molecules.pl"], examples=["examples.pl"])
    engine.cover(["active(M) :- atom(M, A, c, _), bond(M, A, _, double)"]).to_numpy()
"""
from ._core import Term, version as __version__
from .coverage import Coverage, Undecided
from .engine import Batch, Engine, OpenEnd
from .errors import Cancelled, Error, HotpackWarning, InputError
from .trees import Tree, TreeLearner

__all__ = ["Batch", "Cancelled", "Coverage", "Engine", "Error", "HotpackWarning", "InputError", "OpenEnd", "Term", "Tree",
           "TreeLearner", "Undecided", "__version__"]
