edge(a, b).  edge(b, c).  edge(c, a).  edge(c, d).
:- table left/2, right/2, double/2, through/2.
left(X, Y) :- left(X, Z), edge(Z, Y).
left(X, Y) :- edge(X, Y).
right(X, Y) :- edge(X, Y).
right(X, Y) :- edge(X, Z), right(Z, Y).
double(X, Y) :- edge(X, Y).
double(X, Y) :- double(X, Z), double(Z, Y).
through(X, Y) :- step(X, Y).
step(X, Y) :- edge(X, Z), ( Z = Y ; through(Z, W), same(W, Y) ).
same(X, X).
sorted(X, Goal, Sorted) :- findall(X, Goal, List), msort(List, Sorted).

yes(sorted(Y, left(a, Y), [a, b, c, d])).  no(left(d, _)).  yes(sorted(X, left(X, X), [a, b, c])).
yes(sorted(Y, right(b, Y), [a, b, c, d])).  yes(sorted(Y, right(c, Y), [a, b, c, d])).  no(right(a, e)).
yes((sorted(X-Y, double(X, Y), Pairs), length(Pairs, 12))).  yes(sorted(Y, through(a, Y), [a, b, c, d])).
yes((abolish_all_tables, left(a, d))).  yes((findall(Y, (left(a, Y), abolish_all_tables), Ys), length(Ys, 4))).

:- table fibonacci/2, twice/1, shape/1, nothing/1, word//0.
fibonacci(N, N) :- N < 2, !.
fibonacci(N, F) :- A is N - 1, B is N - 2, fibonacci(A, FA), fibonacci(B, FB), F is FA + FB.
twice(1).  twice(2).  twice(1).
shape(f(X, X)).  shape(f(_, _)).  shape(f(Y, Y)).  shape(1.0e300).
word --> word, [a].
word --> [].

yes(fibonacci(100, 354224848179261915075)).  all(X, twice(X), [1, 2]).  no(nothing(_)).
all(X, shape(X), [f(A, A), f(_, _), 1.0e300]).  yes(phrase(word, [a, a])).  no(phrase(word, [a, b])).

:- table near(_, _, min), heaviest(_, max), earliest(_, first), latest(_, last), both(min, max), looping(last).
road(a, b, 4).  road(a, c, 1).  road(c, b, 1).  road(b, a, 1).
near(X, Y, D) :- road(X, Y, D).
near(X, Y, D) :- road(X, Z, A), near(Z, Y, B), D is A + B.
heaviest(X, W) :- road(X, _, W).
earliest(k, V) :- member(V, [2, 1, 3]).
latest(k, V) :- member(V, [2, 1, 2]).
both(V, V) :- member(V, [2, 1, 3]).
looping(a).
looping(Y) :- looping(X), edge(X, Y).

yes(sorted(Y-D, near(a, Y, D), [a-3, b-2, c-1])).  no(near(a, b, 4)).  yes(sorted(X-W, heaviest(X, W), [a-4, b-1, c-1])).
all(V, earliest(k, V), [2]).  all(V, latest(k, V), [2]).  all(A-B, both(A, B), [1-3]).  all(x, looping(_), [x]).

:- table wins/1, liar/0, chooser/1, counter/1, unreached/1, pruned/2.
move(1, 2).  move(2, 3).  move(3, 4).
wins(X) :- move(X, Y), \+ wins(Y).
liar :- \+ liar.
chooser(X) :- ( chooser(_) -> X = a ; X = b ).
counter(N) :- findall(x, counter(_), Xs), length(Xs, N).
unreached(X) :- member(X, [a, d, e]), tnot(left(a, X)).
pruned(X, Y) :- edge(X, Y), !.
pruned(X, Y) :- edge(X, Z), pruned(Z, Y), !.

yes(sorted(X, wins(X), [1, 3])).  all(X, unreached(X), [e]).  yes(pruned(a, d)).  no(pruned(a, e)).
raises(liar, permission_error(negate, incomplete_table, liar/0)).
raises(chooser(_), permission_error(negate, incomplete_table, chooser/1)).
raises(counter(_), permission_error(aggregate, incomplete_table, counter/1)).
raises((dif(X, a), left(X, _)), type_error(free_of_attvar, _)).

% A table that an error has left unfinished is not taken for the whole.
:- table fragile/1, changing/1.
:- dynamic broken/0, changing/1.
fragile(1).
fragile(X) :- fragile(Y), Y < 3, ( broken, Y =:= 2 -> throw(broken) ; X is Y + 1 ).

yes((assertz(broken), catch(fragile(_), broken, true), retract(broken), sorted(X, fragile(X), [1, 2, 3]))).
yes((assertz(changing(1)), assertz((changing(X) :- changing(X))), findall(Y, changing(Y), [1]))).
yes((table(late/1), assertz((late(X) :- late(X))), \+ late(_))).
