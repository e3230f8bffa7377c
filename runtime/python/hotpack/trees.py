"""Programs and pickles of the first release know these two by this module's name."""
from .learners import TreeLearner
from .models import Tree

__all__ = ["Tree", "TreeLearner"]
