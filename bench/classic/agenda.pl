% Lives on assert and retract: a breadth-first search of a grid, with its queue and its results in the database.
:- dynamic waiting/2, distance/2, visits/1.

neighbour(Cell, Next) :- Cell mod 30 < 29, Next is Cell + 1.
neighbour(Cell, Next) :- Cell mod 30 > 0, Next is Cell - 1.
neighbour(Cell, Next) :- Cell < 870, Next is Cell + 30.
neighbour(Cell, Next) :- Cell >= 30, Next is Cell - 30.

wall(Cell) :- Cell * 7 mod 11 =:= 3.

reach(Cell, Steps) :- assertz(distance(Cell, Steps)), assertz(waiting(Cell, Steps)).
count_visit :- retract(visits(N)), !, More is N + 1, asserta(visits(More)).

search :-
    retract(waiting(Cell, Steps)), !, count_visit, Further is Steps + 1,
    forall(( neighbour(Cell, Next), \+ wall(Next), \+ distance(Next, _) ), reach(Next, Further)),
    search.
search.

once_through :- retractall(distance(_, _)), retractall(visits(_)), assertz(visits(0)), reach(0, 0), search, visits(N), N > 700.
rounds(200).
