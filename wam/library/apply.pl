% Applying a goal to the items of lists.

:- library([apply, apply_macros, maplist, sort]).
:- public([maplist(1, ?), maplist(2, ?, ?), maplist(3, ?, ?, ?), maplist(4, ?, ?, ?, ?), maplist(5, ?, ?, ?, ?, ?),
           maplist(6, ?, ?, ?, ?, ?, ?), foldl(3, ?, ?, ?), foldl(4, ?, ?, ?, ?), foldl(5, ?, ?, ?, ?, ?),
           foldl(6, ?, ?, ?, ?, ?, ?), scanl(3, ?, ?, ?), scanl(4, ?, ?, ?, ?), scanl(5, ?, ?, ?, ?, ?),
           scanl(6, ?, ?, ?, ?, ?, ?), include(1, ?, ?), exclude(1, ?, ?), partition(1, ?, ?, ?),
           partition(2, ?, ?, ?, ?), convlist(2, ?, ?), predsort(3, ?, ?)]).

maplist(_, []).
maplist(Goal, [A|As]) :- call(Goal, A), maplist(Goal, As).

maplist(_, [], []).
maplist(Goal, [A|As], [B|Bs]) :- call(Goal, A, B), maplist(Goal, As, Bs).

maplist(_, [], [], []).
maplist(Goal, [A|As], [B|Bs], [C|Cs]) :- call(Goal, A, B, C), maplist(Goal, As, Bs, Cs).

maplist(_, [], [], [], []).
maplist(Goal, [A|As], [B|Bs], [C|Cs], [D|Ds]) :- call(Goal, A, B, C, D), maplist(Goal, As, Bs, Cs, Ds).

maplist(_, [], [], [], [], []).
maplist(Goal, [A|As], [B|Bs], [C|Cs], [D|Ds], [E|Es]) :- call(Goal, A, B, C, D, E), maplist(Goal, As, Bs, Cs, Ds, Es).

maplist(_, [], [], [], [], [], []).
maplist(Goal, [A|As], [B|Bs], [C|Cs], [D|Ds], [E|Es], [F|Fs]) :-
    call(Goal, A, B, C, D, E, F),
    maplist(Goal, As, Bs, Cs, Ds, Es, Fs).

foldl(_, [], Result, Result).
foldl(Goal, [A|As], SoFar, Result) :- call(Goal, A, SoFar, Next), foldl(Goal, As, Next, Result).

foldl(_, [], [], Result, Result).
foldl(Goal, [A|As], [B|Bs], SoFar, Result) :- call(Goal, A, B, SoFar, Next), foldl(Goal, As, Bs, Next, Result).

foldl(_, [], [], [], Result, Result).
foldl(Goal, [A|As], [B|Bs], [C|Cs], SoFar, Result) :-
    call(Goal, A, B, C, SoFar, Next),
    foldl(Goal, As, Bs, Cs, Next, Result).

foldl(_, [], [], [], [], Result, Result).
foldl(Goal, [A|As], [B|Bs], [C|Cs], [D|Ds], SoFar, Result) :-
    call(Goal, A, B, C, D, SoFar, Next),
    foldl(Goal, As, Bs, Cs, Ds, Next, Result).

scanl(_, [], Last, [Last]).
scanl(Goal, [A|As], SoFar, [SoFar|Later]) :- call(Goal, A, SoFar, Next), scanl(Goal, As, Next, Later).

scanl(_, [], [], Last, [Last]).
scanl(Goal, [A|As], [B|Bs], SoFar, [SoFar|Later]) :- call(Goal, A, B, SoFar, Next), scanl(Goal, As, Bs, Next, Later).

scanl(_, [], [], [], Last, [Last]).
scanl(Goal, [A|As], [B|Bs], [C|Cs], SoFar, [SoFar|Later]) :-
    call(Goal, A, B, C, SoFar, Next),
    scanl(Goal, As, Bs, Cs, Next, Later).

scanl(_, [], [], [], [], Last, [Last]).
scanl(Goal, [A|As], [B|Bs], [C|Cs], [D|Ds], SoFar, [SoFar|Later]) :-
    call(Goal, A, B, C, D, SoFar, Next),
    scanl(Goal, As, Bs, Cs, Ds, Next, Later).

include(Test, List, Passed) :- partition(Test, List, Passed, _).
exclude(Test, List, Failed) :- partition(Test, List, _, Failed).

partition(_, [], [], []).
partition(Test, [Item|Items], Passed, Failed) :-
    (   call(Test, Item) -> Passed = [Item|MorePassed], Failed = MoreFailed
    ;   Passed = MorePassed, Failed = [Item|MoreFailed]
    ),
    partition(Test, Items, MorePassed, MoreFailed).

partition(_, [], [], [], []).
partition(Compare, [Item|Items], Less, Equal, Greater) :-
    call(Compare, Item, Order),
    (   Order == (<) -> Less = [Item|More], partition(Compare, Items, More, Equal, Greater)
    ;   Order == (=) -> Equal = [Item|More], partition(Compare, Items, Less, More, Greater)
    ;   must_be(oneof([<, =, >]), Order), Greater = [Item|More], partition(Compare, Items, Less, Equal, More)
    ).

convlist(_, [], []).
convlist(Goal, [A|As], Converted) :-
    ( call(Goal, A, B) -> Converted = [B|Bs] ; Converted = Bs ),
    convlist(Goal, As, Bs).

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
