% Applying a goal to the items of lists.

:- public([maplist(1, ?), maplist(2, ?, ?), maplist(3, ?, ?, ?), maplist(4, ?, ?, ?, ?), foldl(3, ?, ?, ?),
           foldl(4, ?, ?, ?, ?), include(1, ?, ?), exclude(1, ?, ?), partition(1, ?, ?, ?),
           convlist(2, ?, ?), predsort(3, ?, ?), map_list_to_pairs(2, ?, ?)]).

maplist(_, []).
maplist(Goal, [A|As]) :- call(Goal, A), maplist(Goal, As).

maplist(_, [], []).
maplist(Goal, [A|As], [B|Bs]) :- call(Goal, A, B), maplist(Goal, As, Bs).

maplist(_, [], [], []).
maplist(Goal, [A|As], [B|Bs], [C|Cs]) :- call(Goal, A, B, C), maplist(Goal, As, Bs, Cs).

maplist(_, [], [], [], []).
maplist(Goal, [A|As], [B|Bs], [C|Cs], [D|Ds]) :- call(Goal, A, B, C, D), maplist(Goal, As, Bs, Cs, Ds).

foldl(_, [], Result, Result).
foldl(Goal, [A|As], SoFar, Result) :- call(Goal, A, SoFar, Next), foldl(Goal, As, Next, Result).

foldl(_, [], [], Result, Result).
foldl(Goal, [A|As], [B|Bs], SoFar, Result) :- call(Goal, A, B, SoFar, Next), foldl(Goal, As, Bs, Next, Result).

include(Test, List, Passed) :- partition(Test, List, Passed, _).
exclude(Test, List, Failed) :- partition(Test, List, _, Failed).

partition(_, [], [], []).
partition(Test, [Item|Items], Passed, Failed) :-
    (   call(Test, Item) -> Passed = [Item|MorePassed], Failed = MoreFailed
    ;   Passed = MorePassed, Failed = [Item|MoreFailed]
    ),
    partition(Test, Items, MorePassed, MoreFailed).

convlist(_, [], []).
convlist(Goal, [A|As], Converted) :-
    ( call(Goal, A, B) -> Converted = [B|Bs] ; Converted = Bs ),
    convlist(Goal, As, Bs).

map_list_to_pairs(Function, Items, Pairs) :- maplist(Function, Items, Keys), pairs_keys_values(Pairs, Keys, Items).

predsort(Compare, List, Sorted) :-
    length(List, Length),
    (   Length < 2 -> Sorted = List
    ;   Half is Length // 2, length(Front, Half), append(Front, Back, List),
        predsort(Compare, Front, SortedFront),
        predsort(Compare, Back, SortedBack),
        merge_by(SortedFront, SortedBack, Compare, Sorted)
    ).

merge_by([], Bs, _, Bs) :- !.
merge_by(As, [], _, As) :- !.
merge_by([A|As], [B|Bs], Compare, Merged) :-
    call(Compare, Order, A, B), !,
    (   Order == (<) -> Merged = [A|Rest], merge_by(As, [B|Bs], Compare, Rest)
    ;   Order == (>) -> Merged = [B|Rest], merge_by([A|As], Bs, Compare, Rest)
    ;   Order == (=) -> merge_by([A|As], Bs, Compare, Merged)
    ).
