% A program's predicates replace the background's while it runs, and no longer.
edge(a, b).  edge(b, c).  edge(c, d).
path(a, a).
far(X, Y) :- step(X, Z), step(Z, Y).
step(_, _) :- fail.
append(mine, mine, mine).
%% examples
path(a, b). path(a, d). path(d, a). path(a, c). other(a).
%% queries
path(X, Y) :- edge(X, Y).                                                            %= 1
program([(path(X, Y) :- edge(X, Y)), (path(X, Y) :- edge(X, Z), path(Z, Y))]).       %= 1 2 4
program([(path(X, Y) :- far(X, Y)), (step(X, Y) :- edge(X, Y))]).                    %= 4
path(X, Y) :- far(X, Y).                                                             %=
program([(path(X, Y) :- call(edge, X, Y)), edge(d, a)]).                             %= 3
path(X, Y) :- ( edge(X, Y) ; edge(X, Z), path(Z, Y) ).                               %= 1 2 4
path(X, Y) :- path(Y, X).                                                            %= ?1 ?2 ?3 ?4
other(X) :- path(X, X).                                                              %= 5
program([other(a), (path(_, _) :- true)]).                                           %= 5
program([(other(X) :- assertz(kept(X)), findall(Y, kept(Y), [a]))]).                 %= 5
program([(other(_) :- bagof(X, Y^member(X-Y, [1-2]), [z])), member(z-z, _)]).        %= 5
other(_) :- append(mine, _, _), \+ append([], _, _), append([[1], [2]], [1, 2]).     %= 5
