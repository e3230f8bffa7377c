% Sets as lists in any order.

:- library([lists]).
:- public([subtract/3, intersection/3, union/3, subset/2, list_to_set/2, is_set/1]).

subtract([], _, []).
subtract([Head|Tail], Others, Kept) :-
    ( memberchk(Head, Others) -> Kept = Rest ; Kept = [Head|Rest] ),
    subtract(Tail, Others, Rest).

intersection([], _, []).
intersection([Head|Tail], Others, Common) :-
    ( memberchk(Head, Others) -> Common = [Head|Rest] ; Common = Rest ),
    intersection(Tail, Others, Rest).

union(List, Others, Union) :- subtract(List, Others, Own), append(Own, Others, Union).

subset([], _).
subset([Head|Tail], List) :- memberchk(Head, List), subset(Tail, List).

list_to_set(List, Set) :-
    must_be(list, List),
    number_items(List, 1, Numbered),
    sort(1, @<, Numbered, Firsts),
    sort(2, @<, Firsts, InOrder),
    pairs_keys(InOrder, Set).

number_items([], _, []).
number_items([Item|Items], N, [Item-N|Numbered]) :- M is N + 1, number_items(Items, M, Numbered).

is_set(List) :- is_list(List), sort(List, Sorted), same_length(List, Sorted).
