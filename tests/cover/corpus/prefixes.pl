% Queries share a prefix when it is equal up to variable names, head included; each still has its answer.
p(1, a).  p(1, b).  p(2, b).  p(3, c).
q(b).  r(a).
%% examples
e(1). e(2). e(3). f(1, 1). f(1, 2). g. [1]. f(h(1), 2).
%% queries
e(X) :- p(X, Y).                  %= 1 2 3
e(A) :- p(A, B), q(B).            %= 1 2
e(X) :- p(X, Y), q(Y).            %= 1 2
e(X) :- p(X, Y), q(Y), r(Y).      %=
e(X) :- p(X, Y), r(Y).            %= 1
e(X) :- p(X, Y), q(_).            %= 1 2 3
e(X) :- p(Y, X).                  %=
e(X) :- p(X, Y).                  %= 1 2 3
e(_).                             %= 1 2 3
e(2).                             %= 2
e(3) :- q(b).                     %= 3
f(X, X).                          %= 4
f(X, Y) :- p(X, _), p(Y, b).      %= 4 5
f(h(X), _) :- p(X, a).            %= 8
g :- q(b).                        %= 6
[X] :- p(X, a).                   %= 7
?- true.                          %= 1 2 3 4 5 6 7 8
?- r(b).                          %=
:- batch([2-3, 1, 2]).
e(X) :- p(X, b).                  %= 1 2
:- flush.
e(X) :- p(X, c).                  %= 3
:- batch([]).
e(_).                             %=
:- batch(all).
f(_, 2).                          %= 5 8
