% Small rules that become a table or a threshold, and their neighbours that must not.
v(1, 1).  v(2, 2.0).  v(3, 3).  v(3, -1).
arc(1, a, b).  arc(2, b, a).  arc(3, c, c).
tag(1, x).  tag(2, y).
edge(M, X, Y) :- arc(M, X, Y) ; arc(M, Y, X).
loop(M, looped) :- arc(M, X, X).
loop(M, T) :- tag(M, T).
open_ended(M, _) :- tag(M, _).
first_arc(M) :- ( arc(M, _, _) -> true ; tag(M, _) ).
gteq(X, X) :- number(X).
gteq(X, Y) :- number(X), number(Y), X >= Y.
lt_or_same(X, X).
lt_or_same(X, Y) :- X < Y.
below(X, Y) :- \+ var(X), !, X < Y.
never(X, Y) :- var(X), X < Y.
outside(X, Y) :- X < Y.
outside(X, Y) :- X > Y.
stopped(X, _) :- nonvar(X), !, X < 0.
stopped(X, Y) :- X < Y.
whole(X, Y) :- integer(X), X > Y.
%% examples
e(1). e(2). e(3).
%% queries
e(E) :- edge(E, a, b).                          %= 1 2
e(E) :- edge(E, X, _), edge(E, _, X), X == b.   %= 1 2
e(E) :- edge(E, X, X).                          %= 3
e(E) :- loop(E, looped).                        %= 3
e(E) :- loop(E, y).                             %= 2
e(E) :- open_ended(E, T), var(T).               %= 1 2
e(E) :- first_arc(M), M = E.                    %= 1
e(E) :- v(E, X), gteq(X, 2).                    %= 2 3
e(E) :- v(E, X), gteq(X, 3).                    %= 3
e(E) :- v(E, X), gteq(1, X).                    %= 1 3
e(E) :- tag(E, X), gteq(X, 0).                  %=
e(E) :- v(E, X), lt_or_same(X, 1).              %= 1 3
e(E) :- v(E, X), lt_or_same(X, 2).              %= 1 3
e(E) :- v(E, X), below(X, 2).                   %= 1 3
e(E) :- v(E, X), never(X, 9).                   %=
e(E) :- v(E, X), outside(X, 2).                 %= 1 3
e(E) :- v(E, X), stopped(X, 9).                 %= 3
e(E) :- v(E, X), whole(X, 1).                   %= 3
