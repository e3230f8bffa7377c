% Constraints, and limits that a query sets itself, among the steps of a pack.
:- use_module(library(clpfd)).
has(1, a).  has(1, b).  has(2, a).  has(3, c).
pair(K, X, Y) :- dif(X, Y), has(K, X), has(K, Y).
next(X, Y) :- X #< 3, Y #= X + 1.
down(0).
down(N) :- N > 0, M is N - 1, down(M).
%% examples
e(1). e(2). e(3).
%% queries
e(K) :- dif(X, Y), has(K, X), has(K, Y).                  %= 1
e(K) :- dif(X, Y), has(K, X), Y = a.                      %= 1 3
e(K) :- has(K, X), dif(X, Y), Y = a.                      %= 1 3
e(K) :- has(K, X), dif(X, Y), \+ Y = a.                   %= 1 2
e(K) :- has(K, X), pair(K, X, _).                         %= 1
e(K) :- freeze(X, has(K, X)), X = c.                      %= 3
e(K) :- freeze(X, throw(woken)), K = 2, X = 1.            %= ?2
e(K) :- next(X, K), has(X, b).                            %= 2
e(K) :- X in 1..2, X #> K, X \= 2.                        %=
e(K) :- N is 100 * K, call_with_inference_limit(down(N), 250, R), R \== inference_limit_exceeded.    %= 1 2
e(K) :- call_with_depth_limit(down(K), 3, R), integer(R).                                           %= 1 2
e(K) :- call_cleanup(has(K, _), throw(cleaned)), K = 1.                                             %= ?1 ?2 ?3
program([(e(K) :- next(K, L), has(L, c)), (e(K) :- next(J, K), J = 2)]).    %= 2 3
program([(e(K) :- dif(X, a), p(K, X)), (p(K, X) :- has(K, X)), (p(_, _) :- fail)]).    %= 1 3
