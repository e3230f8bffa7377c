% Lists.

:- public([length/2, append/3, append/2, prefix/2, member/2, memberchk/2, reverse/2, nth0/3, nth1/3,
           nth0/4, nth1/4, last/2, nextto/3, select/3, selectchk/3, select/4, permutation/2, flatten/2,
           delete/3, subtract/3, intersection/3, union/3, subset/2, list_to_set/2, is_set/1,
           same_length/2, numlist/3, sum_list/2, sumlist/2, max_list/2, min_list/2, max_member/2,
           min_member/2, pairs_keys_values/3, pairs_keys/2, pairs_values/2, transpose_pairs/2,
           group_pairs_by_key/2]).

length(List, Length) :-
    may_be(integer, Length),
    '$skip_list'(List, Known, Tail),
    (   nonvar(Length), Length < 0 -> raise(domain_error(not_less_than_zero, Length))
    ;   Tail == [] -> Length = Known
    ;   nonvar(Tail) -> raise(type_error(list, List))
    ;   nonvar(Length) -> Missing is Length - Known, Missing >= 0, fresh_list(Missing, Tail)
    ;   Tail == Length -> raise(resource_error(finite_memory))
    ;   grow_list(Tail, Known, Length)
    ).

fresh_list(0, []) :- !.
fresh_list(N, [_|Tail]) :- M is N - 1, fresh_list(M, Tail).

grow_list([], Length, Length).
grow_list([_|Tail], Known, Length) :- More is Known + 1, grow_list(Tail, More, Length).

append([], List, List).
append([Head|Front], Back, [Head|Whole]) :- append(Front, Back, Whole).

append(Lists, Whole) :- must_be(list, Lists), append_all(Lists, Whole).

append_all([], []).
append_all([List|Lists], Whole) :- append(List, Rest, Whole), append_all(Lists, Rest).

prefix(Front, Whole) :- append(Front, _, Whole).

% Looking one cell ahead leaves no choice point at the last element.
member(Item, [Head|Tail]) :- member_of(Tail, Head, Item).

member_of(_, Item, Item).
member_of([Head|Tail], _, Item) :- member_of(Tail, Head, Item).

memberchk(Item, List) :- member(Item, List), !.

reverse(List, Reversed) :- reverse_onto(List, [], Reversed).

reverse_onto([], Reversed, Reversed).
reverse_onto([Head|Tail], Done, Reversed) :- reverse_onto(Tail, [Head|Done], Reversed).

nth0(Index, List, Item) :- nth(0, Index, List, Item, _).
nth1(Index, List, Item) :- nth(1, Index, List, Item, _).
nth0(Index, List, Item, Rest) :- nth(0, Index, List, Item, Rest).
nth1(Index, List, Item, Rest) :- nth(1, Index, List, Item, Rest).

nth(Base, Index, List, Item, Rest) :-
    (   var(Index) -> each_nth(List, Base, Index, Item, Rest)
    ;   must_be(nonneg, Index), Skip is Index - Base, Skip >= 0, skip_to(Skip, List, Item, Rest)
    ).

each_nth([Item|Rest], Index, Index, Item, Rest).
each_nth([Head|Tail], Here, Index, Item, [Head|Rest]) :- Next is Here + 1, each_nth(Tail, Next, Index, Item, Rest).

skip_to(0, List, Item, Rest) :- !, List = [Item|Rest].
skip_to(N, [Head|Tail], Item, [Head|Rest]) :- M is N - 1, skip_to(M, Tail, Item, Rest).

last([Head|Tail], Last) :- last_of(Tail, Head, Last).

last_of([], Last, Last).
last_of([Head|Tail], _, Last) :- last_of(Tail, Head, Last).

nextto(First, Second, List) :- append(_, [First, Second|_], List).

select(Item, [Item|Rest], Rest).
select(Item, [Head|Tail], [Head|Rest]) :- select(Item, Tail, Rest).

selectchk(Item, List, Rest) :- select(Item, List, Found), !, Rest = Found.

select(Old, [Old|Tail], New, [New|Tail]).
select(Old, [Head|Olds], New, [Head|News]) :- select(Old, Olds, New, News).

same_length([], []).
same_length([_|As], [_|Bs]) :- same_length(As, Bs).

permutation(List, Permuted) :- same_length(List, Permuted), permute(Permuted, List).

permute([], []).
permute([Head|Tail], List) :- select(Head, List, Rest), permute(Tail, Rest).

flatten(Nested, Flat) :- flatten_onto(Nested, [], Items), Flat = Items.

flatten_onto(Item, Rest, [Item|Rest]) :- var(Item), !.
flatten_onto([], Rest, Rest) :- !.
flatten_onto([Head|Tail], Rest, Items) :- !, flatten_onto(Head, Later, Items), flatten_onto(Tail, Rest, Later).
flatten_onto(Item, Rest, [Item|Rest]).

delete([], _, []).
delete([Head|Tail], Unwanted, Kept) :-
    ( Head \= Unwanted -> Kept = [Head|Rest] ; Kept = Rest ),
    delete(Tail, Unwanted, Rest).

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

pairs_keys_values([], [], []).
pairs_keys_values([Key-Value|Pairs], [Key|Keys], [Value|Values]) :- pairs_keys_values(Pairs, Keys, Values).

pairs_keys(Pairs, Keys) :- pairs_keys_values(Pairs, Keys, _).
pairs_values(Pairs, Values) :- pairs_keys_values(Pairs, _, Values).

transpose_pairs(Pairs, Transposed) :-
    pairs_keys_values(Pairs, Keys, Values),
    pairs_keys_values(Flipped, Values, Keys),
    keysort(Flipped, Transposed).

group_pairs_by_key([], []).
group_pairs_by_key([Key-Value|Pairs], [Key-[Value|Values]|Groups]) :-
    take_key(Pairs, Key, Values, Rest),
    group_pairs_by_key(Rest, Groups).

take_key([Other-Value|Pairs], Key, [Value|Values], Rest) :- Other == Key, !, take_key(Pairs, Key, Values, Rest).
take_key(Rest, _, [], Rest).
