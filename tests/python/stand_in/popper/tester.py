"""Only its interface is read. Importing it fails, as it does without SWI-Prolog."""
raise ImportError("No module named 'janus_swi'")


class TestResult:
    tp: object
    fn: object
    tn: object
    fp: object
    pos_covered: object
    neg_covered: object
    inconsistent: object
    conf_matrix: object
    mdl: object
    too_few_tp: object
    too_many_fp: object


class Tester:
    def __init__(self, settings, state):
        pass

    def test_prog(self, prog, prog_size=None):
        pass

    def test_prog_noisy(self, prog, prog_size):
        pass

    def test_prog_all(self, prog):
        pass

    def _test_prog_pos(self, prog):
        pass

    def test_prog_neg(self, prog):
        pass

    def test_prog_inconsistent(self, prog):
        pass

    def reduce_inconsistent(self, program):
        pass

    def is_sat(self, prog):
        pass

    def is_body_sat(self, body):
        pass

    def is_literal_redundant(self, body, literal):
        pass

    def is_neg_reducible(self, body, literal):
        pass

    def diff_subs_single(self, literal):
        pass

    def has_redundant_literal(self, prog):
        pass

    def find_pointless_relations(self):
        pass
