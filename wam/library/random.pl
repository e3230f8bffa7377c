% Random numbers.

:- public([random/1, random_between/3, random_member/2, random_permutation/2, set_random/1]).

random(Fraction) :- Fraction is random_float.

random_between(Low, High, N) :- must_be(integer, Low), must_be(integer, High), Low =< High, N is Low + random(High - Low + 1).

random_member(Item, List) :- length(List, Length), random_between(1, Length, Index), nth1(Index, List, Item).

random_permutation(List, Shuffled) :-
    must_be(list, List), random_keys(List, Pairs), keysort(Pairs, Sorted), pairs_values(Sorted, Shuffled).

random_keys([], []).
random_keys([Item|Items], [Key-Item|Pairs]) :- random(Key), random_keys(Items, Pairs).

set_random(seed(Seed)) :- '$set_seed'(Seed).
