% Ranges, sums and extremes of lists.

:- library([lists]).
:- public([numlist/3, sum_list/2, sumlist/2, max_list/2, min_list/2, max_member/2, min_member/2,
           max_member(2, ?, ?), min_member(2, ?, ?)]).

numlist(Low, High, List) :- must_be(integer, Low), must_be(integer, High), Low =< High, numbers(Low, High, List).

numbers(High, High, List) :- !, List = [High].
numbers(Low, High, [Low|List]) :- Next is Low + 1, numbers(Next, High, List).

sum_list(Numbers, Sum) :- fold_numbers(Numbers, +, 0, Sum).
sumlist(Numbers, Sum) :- sum_list(Numbers, Sum).
max_list([First|Numbers], Max) :- fold_numbers(Numbers, max, First, Max).
min_list([First|Numbers], Min) :- fold_numbers(Numbers, min, First, Min).

fold_numbers([], _, Result, Result).
fold_numbers([Number|Numbers], Function, SoFar, Result) :-
    apply_function(Function, SoFar, Number, Next),
    fold_numbers(Numbers, Function, Next, Result).

apply_function(+, A, B, C) :- C is A + B.
apply_function(max, A, B, C) :- C is max(A, B).
apply_function(min, A, B, C) :- C is min(A, B).

max_member(Max, List) :- sort(0, @>=, List, [Max|_]).
min_member(Min, List) :- sort(0, @=<, List, [Min|_]).

max_member(AtMost, Max, [First|Items]) :- max_member_from(Items, AtMost, First, Max).
min_member(AtMost, Min, [First|Items]) :- min_member_from(Items, AtMost, First, Min).

max_member_from([], _, Max, Max).
max_member_from([Item|Items], AtMost, Best, Max) :-
    ( call(AtMost, Item, Best) -> Next = Best ; Next = Item ),
    max_member_from(Items, AtMost, Next, Max).

min_member_from([], _, Min, Min).
min_member_from([Item|Items], AtMost, Best, Min) :-
    ( call(AtMost, Best, Item) -> Next = Best ; Next = Item ),
    min_member_from(Items, AtMost, Next, Min).
