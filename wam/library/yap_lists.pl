% What YAP's library(lists) has and SWI-Prolog's does not. Programs often use these names for predicates of their own.

:- library([lists]).
:- imported([remove_duplicates/2, nth/3, nth/4, sum_list/3, sumlist/3, sublist/2, substitute/4, suffix/2,
             list_concat/2]).

remove_duplicates(List, Set) :- list_to_set(List, Set).

nth(Index, List, Item) :- nth1(Index, List, Item).
nth(Index, List, Item, Rest) :- nth1(Index, List, Item, Rest).

sum_list(Numbers, Start, Sum) :- sum_list([Start|Numbers], Sum).
sumlist(Numbers, Start, Sum) :- sum_list(Numbers, Start, Sum).

sublist(Part, List) :- subseq(List, Part, _).

substitute(_, [], _, []).
substitute(Old, [Item|Items], New, [Result|Results]) :-
    ( Item == Old -> Result = New ; Result = Item ),
    substitute(Old, Items, New, Results).

suffix(Back, Whole) :- append(_, Back, Whole).

list_concat(Lists, Whole) :- append(Lists, Whole).
