% Random numbers, and random choices from lists.

:- library([random]).
:- public([random/1, random/3, random_between/3, maybe/0, maybe/1, maybe/2, random_member/2, random_select/3,
           random_subseq/3, random_permutation/2, random_perm2/4, random_numlist/4, randseq/3, randset/3,
           set_random/1, setrand/1, getrand/1]).

random(Fraction) :- Fraction is random_float.

random(Low, High, N) :-
    must_be(number, Low), must_be(number, High),
    ( integer(Low), integer(High) -> N is Low + random(High - Low) ; N is Low + (High - Low) * random_float ).

random_between(Low, High, N) :- must_be(integer, Low), must_be(integer, High), Low =< High, N is Low + random(High - Low + 1).

maybe :- random(2) =:= 0.

maybe(Probability) :- must_be(between(0.0, 1.0), Probability), random_float < Probability.

maybe(Chances, Total) :-
    must_be(nonneg, Chances), must_be(nonneg, Total),
    ( Chances > Total -> Others is Total - Chances, raise(domain_error(not_less_than_zero, Others)) ; true ),
    random(Total) < Chances.

random_member(Item, List) :- length(List, Length), random_between(1, Length, Index), nth1(Index, List, Item).

random_select(Item, List, Rest) :-
    (   is_list(List) -> length(List, Length)
    ;   is_list(Rest) -> length([Item|Rest], Length)
    ;   must_be(list, List)
    ),
    random_between(1, Length, Index),
    nth1(Index, List, Item, Rest).

random_subseq(List, Taken, Left) :-
    (   \+ is_list(List), is_list(Taken), is_list(Left)
    ->  length(Taken, TakenCount), length(Left, LeftCount), random_interleave(TakenCount, LeftCount, Taken, Left, List)
    ;   must_be(list, List), random_split(List, 0.5, Taken, Left)
    ).

random_split([], _, [], []).
random_split([Item|Items], Probability, Taken, Left) :-
    (   random_float < Probability -> Taken = [Item|More], random_split(Items, Probability, More, Left)
    ;   Left = [Item|More], random_split(Items, Probability, Taken, More)
    ).

random_interleave(0, _, _, Bs, List) :- !, List = Bs.
random_interleave(CountA, CountB, As, Bs, [Item|Items]) :-
    (   random(CountA + CountB) < CountA
    ->  As = [Item|Rest], Fewer is CountA - 1, random_interleave(Fewer, CountB, Rest, Bs, Items)
    ;   Bs = [Item|Rest], Fewer is CountB - 1, random_interleave(CountA, Fewer, As, Rest, Items)
    ).

random_permutation(List, Shuffled) :- \+ is_list(List), is_list(Shuffled), !, random_permutation(Shuffled, List).
random_permutation(List, Shuffled) :-
    must_be(list, List), random_keys(List, Pairs), keysort(Pairs, Sorted), pairs_values(Sorted, Shuffled).

random_keys([], []).
random_keys([Item|Items], [Key-Item|Pairs]) :- random(Key), random_keys(Items, Pairs).

random_perm2(A, B, X, Y) :- ( maybe -> X = A, Y = B ; X = B, Y = A ).

random_numlist(Probability, Low, High, List) :-
    must_be(between(0.0, 1.0), Probability),
    ( numlist(Low, High, Numbers) -> random_split(Numbers, Probability, List, _) ; List = [] ).

randseq(Count, High, List) :- randset(Count, High, Set), random_permutation(Set, List).

randset(Count, High, Set) :-
    must_be(nonneg, Count), must_be(integer, High), Count =< High,
    First is High - Count + 1,
    empty_assoc(None),
    random_sample(First, High, None, Chosen),
    assoc_to_keys(Chosen, Set).

% Floyd's method, whose work does not grow with the range.
random_sample(Top, High, Chosen, Chosen) :- Top > High, !.
random_sample(Top, High, SoFar, Chosen) :-
    Drawn is 1 + random(Top),
    ( get_assoc(Drawn, SoFar, _) -> New = Top ; New = Drawn ),
    put_assoc(New, SoFar, chosen, More),
    Next is Top + 1,
    random_sample(Next, High, More, Chosen).

set_random(seed(Seed)) :- '$set_seed'(Seed).

setrand(State) :-
    must_be(ground, State),
    (   integer(State) -> '$set_seed'(State)
    ;   State = rand(A, B, C) -> Seed is ((A * 65536 + B) * 65536 + C) mod (1 << 59), '$set_seed'(Seed)
    ;   raise(type_error(state, State))
    ).

% The generator's own state is not a term, so it starts again from a seed that is.
getrand(State) :- Seed is random(1 << 59), '$set_seed'(Seed), State = Seed.
