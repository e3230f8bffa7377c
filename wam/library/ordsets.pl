% Sets as sorted lists.

:- library([ordsets]).
:- public([list_to_ord_set/2, is_ordset/1, ord_empty/1, ord_memberchk/2, ord_union/3, ord_union/2,
           ord_intersection/3, ord_subtract/3, ord_symdiff/3, ord_subset/2, ord_disjoint/2,
           ord_intersect/2, ord_add_element/3, ord_del_element/3, ord_union/4, ord_intersect/3,
           ord_intersection/2, ord_intersection/4, ord_selectchk/3, ord_seteq/2]).
:- imported([ord_insert/3, ord_member/2]).

list_to_ord_set(List, Set) :- sort(List, Set).
is_ordset(Set) :- is_list(Set), sort(Set, Sorted), Sorted == Set.
ord_empty([]).

ord_memberchk(Item, [Head|Tail]) :- ( Item @> Head -> ord_memberchk(Item, Tail) ; Item == Head ).

ord_union(As, Bs, Union) :- merge_sets(As, Bs, keep(yes, yes, yes), Union).
ord_intersection(As, Bs, Common) :- merge_sets(As, Bs, keep(no, yes, no), Common).
ord_subtract(As, Bs, Rest) :- merge_sets(As, Bs, keep(yes, no, no), Rest).
ord_symdiff(As, Bs, Difference) :- merge_sets(As, Bs, keep(yes, no, yes), Difference).
ord_union(Sets, Union) :- append(Sets, Items), sort(Items, Union).
ord_subset(As, Bs) :- ord_subtract(As, Bs, []).
ord_disjoint(As, Bs) :- ord_intersection(As, Bs, []).
ord_intersect(As, Bs) :- \+ ord_disjoint(As, Bs).
ord_add_element(Set, Item, Larger) :- ord_union(Set, [Item], Larger).
ord_del_element(Set, Item, Smaller) :- ord_subtract(Set, [Item], Smaller).
ord_union(As, Bs, Union, New) :- ord_union(As, Bs, Union), ord_subtract(Bs, As, New).
ord_intersect(As, Bs, Common) :- ord_intersection(As, Bs, Common).
ord_intersection(As, Bs, Common, Others) :- ord_intersection(As, Bs, Common), ord_subtract(Bs, As, Others).
ord_seteq(As, Bs) :- As == Bs.
ord_insert(Set, Item, Larger) :- ord_add_element(Set, Item, Larger).
ord_member(Item, Set) :- member(Item, Set).

ord_intersection([First|Sets], Common) :- ord_intersect_each(Sets, First, Common).

ord_intersect_each([], Common, Common).
ord_intersect_each([Set|Sets], SoFar, Common) :- ord_intersection(SoFar, Set, Next), ord_intersect_each(Sets, Next, Common).

ord_selectchk(Item, Set, Rest) :-
    (   var(Set) -> ord_add_element(Rest, Item, Set), \+ ord_memberchk(Item, Rest)
    ;   ord_memberchk(Item, Set), ord_del_element(Set, Item, Rest)
    ).

% keep/3 says what becomes of items in the first set only, in both, and in the second only.
merge_sets([], Bs, keep(_, _, Second), Result) :- !, ( Second == yes -> Result = Bs ; Result = [] ).
merge_sets(As, [], keep(First, _, _), Result) :- !, ( First == yes -> Result = As ; Result = [] ).
merge_sets([A|As], [B|Bs], Keep, Result) :-
    Keep = keep(First, Both, Second),
    (   A == B -> keep_if(Both, A, Result, Rest), merge_sets(As, Bs, Keep, Rest)
    ;   A @< B -> keep_if(First, A, Result, Rest), merge_sets(As, [B|Bs], Keep, Rest)
    ;   keep_if(Second, B, Result, Rest), merge_sets([A|As], Bs, Keep, Rest)
    ).

keep_if(yes, Item, [Item|Rest], Rest).
keep_if(no, _, Rest, Rest).
