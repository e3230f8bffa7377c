% The lazy compiler runs while variables hold one example's values, and must compile the query as written.
goal(1, true).  goal(2, fail).  goal(3, !).  goal(4, (n(X), X > 1)).  goal(5, n(7)).
value(1, 1).  value(2, 2.5).  value(3, 1 + 2).  value(4, 7).  value(5, 2 * 2).
shape(1, f(a)).  shape(2, a).  shape(3, _).  shape(4, 1).  shape(5, [a]).
n(1).  n(2).
%% examples
e(1). e(2). e(3). e(4). e(5).
%% queries
e(E) :- goal(E, G), G.                                   %= 1 3 4
e(E) :- goal(E, G), n(N), G, N > 1.                      %= 1 3 4
e(E) :- goal(E, G), n(N), ( G ; fail ), N > 1.           %= 1 3 4
e(E) :- goal(E, G), ( G -> fail ; true ).                %= 2 5
e(E) :- goal(E, G), ( fail ; \+ G ).                     %= 2 5
e(E) :- G = ( E > 2 -> fail ), ( G ; true ).             %= 1 2 3 4 5
e(E) :- G = ( E > 2 -> fail ), call(( G ; true )).       %= 1 2
e(E) :- G = !, call(( n(N), G )), N =:= E.               %= 1
e(E) :- call(( n(N), G = !, G )), N =:= E.               %= 1 2
e(E) :- value(E, V), ( fail ; V > 2.7 ).                 %= 3 4 5
e(E) :- value(E, V), ( fail ; W is V + 1 ), integer(W).  %= 1 3 4 5
e(E) :- shape(E, S), ( fail ; S = a ).                   %= 2 3
e(E) :- shape(E, S), ( fail ; atomic(S) ).               %= 2 4
e(E) :- shape(E, S), ( fail ; var(S) ).                  %= 3
