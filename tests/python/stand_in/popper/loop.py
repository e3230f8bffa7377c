from itertools import combinations, permutations

from .tester import Tester
from .util import Literal


def popper(settings):
    tester = Tester(settings, None)
    literals = [Literal(name, variables) for name, arity in settings.body_preds for variables in permutations(range(2), arity)]
    for body in (body for size in (1, 2, 3) for body in combinations(literals, size)):
        program = frozenset([(settings.head_literal, frozenset(body))])
        result = tester.test_prog(program)
        if result.fn == 0 and not result.inconsistent:
            return program, result.conf_matrix
    return None, None
