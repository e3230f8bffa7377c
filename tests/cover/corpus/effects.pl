% What a query changes is undone after each example, and no other query sees it.
:- dynamic seen/1, stock/1.
stock(1).  stock(2).  stock(3).
note(X) :- assertz(seen(X)).
n(1).  n(2).
second_time :- flag(calls, N, N + 1), N > 0.
later(note(a)).
%% examples
e(1). e(2). e(3).
%% queries
e(E) :- note(E), findall(X, seen(X), [E]).                  %= 1 2 3
e(_) :- seen(_).                                            %=
e(E) :- retract(stock(E)), findall(X, stock(X), [_, _]).    %= 1 2 3
e(E) :- stock(E), stock(1).                                 %= 1 2 3
e(_) :- n(_), second_time.                                  %= 1 2 3
e(_) :- second_time.                                        %=
e(_) :- n(X), note(X), seen(2).                             %= 1 2 3
e(_) :- later(G), n(X), ( X = 2 -> G ; true ), seen(a).     %= 1 2 3
e(_) :- n(X), forall(X = 2, maplist(note, [b])), seen(b).   %= 1 2 3
e(E) :- \+ nb_current(k, _), nb_setval(k, E), b_setval(j, 1).   %= 1 2 3
e(_) :- \+ current_op(_, _, to), op(700, xfx, to).          %= 1 2 3
e(_) :- set_random(seed(1)), X is random(1000000), set_random(seed(1)), X =:= random(1000000).   %= 1 2 3
e(E) :- assertz(brand_new(E)), brand_new(2).                %= 2
e(E) :- set_prolog_flag(unknown, fail), \+ missing, E = 2.  %= 2
e(E) :- ( E = 3 ; missing ).                                %= 3 ?1 ?2
e(E) :- E > 1, halt.                                        %= ?2 ?3
