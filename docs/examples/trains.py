"""Tests two clauses and learns a tree: trains.py DATA EXAMPLES"""
import sys

import hotpack

engine = hotpack.Engine([sys.argv[1]], examples=[sys.argv[2]])
matrix = engine.cover(["east(T) :- car(T, C), short(C)", "east(T) :- car(T, C), short(C), closed(C)"]).to_numpy()
print("accuracy:", (matrix == (engine.labels > 0)).mean(axis=1).round(2).tolist())

learner = hotpack.TreeLearner(engine, minimal_cases=1, max_lookahead=2, pruning="none").fit()
print(learner.tree_, learner.predict().tolist(), sep="")
