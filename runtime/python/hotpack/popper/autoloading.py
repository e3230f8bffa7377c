"""The predicates that SWI-Prolog loads only on their first call.

Popper asks whether a body predicate exists before anything has called it, and so drops these from the bias unless a file
imports their library. Some of its tasks rely on that.
"""
import re
from collections.abc import Iterable
from pathlib import Path

# Those that hotpack has, and that are relations between data.
_BY_LIBRARY = {
    "lists": """append clumped delete flatten intersection is_set last list_to_set max_list max_member member min_list min_member
        nextto nth0 nth1 numlist permutation prefix proper_length reverse same_length select selectchk subseq subtract sum_list
        sumlist union""",
    "ordsets": """is_ordset list_to_ord_set ord_add_element ord_del_element ord_disjoint ord_empty ord_intersect ord_intersection
        ord_memberchk ord_selectchk ord_seteq ord_subset ord_subtract ord_symdiff ord_union""",
    "pairs": "group_pairs_by_key pairs_keys pairs_keys_values pairs_values transpose_pairs",
    "assoc": """assoc_to_keys assoc_to_list assoc_to_values del_assoc del_max_assoc del_min_assoc empty_assoc gen_assoc get_assoc
        is_assoc list_to_assoc max_assoc min_assoc ord_list_to_assoc put_assoc""",
    "occurs": "contains_term contains_var free_of_term free_of_var occurrences_of_term occurrences_of_var sub_term sub_var",
    "dif": "dif"}


def names_not_imported(files: Iterable[str]) -> set[str]:
    imported = {name.decode() for file in files for name in re.findall(rb"library\(\s*(\w+)", Path(file).read_bytes())}
    return {name for library, names in _BY_LIBRARY.items() if library not in imported for name in names.split()}
