% The predicates on lists that most programs call. The files named list_*.pl have the others.

:- public([length/2, append/3, member/2, memberchk/2, reverse/2, nth0/3, nth1/3, nth0/4, nth1/4, last/2, select/3]).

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

select(Item, [Item|Rest], Rest).
select(Item, [Head|Tail], [Head|Rest]) :- select(Item, Tail, Rest).
