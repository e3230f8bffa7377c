% A goal may be spared another solution only if that cannot help. After a rule, variables may be aliased.
a(1, 1).  a(1, 2).  a(2, 1).  a(2, 3).
b(2).  c(3).  d(1).  d(2).  d(3).
same(X, X).
pick(X, X, _).  pick(X, _, X).
wrap(X, box(X)).
%% examples
e(1). e(2).
%% queries
e(E) :- a(E, X), d(_), b(X).                             %= 1
e(E) :- a(E, X), d(Y), c(Y), b(X).                       %= 1
e(E) :- a(E, X), d(Y), b(X), c(Y).                       %= 1
e(E) :- d(X), a(E, Y), Y = X, c(Y).                      %= 2
e(E) :- same(X, Y), a(E, X), b(Y).                       %= 1
e(E) :- same(X, Y), d(_), a(E, X), d(_), c(Y).           %= 2
e(E) :- pick(X, Y, Z), a(E, X), d(_), nonvar(Z), b(Z), var(Y).   %= 1
e(E) :- wrap(X, W), a(E, X), d(_), W == box(3).          %= 2
e(E) :- d(X), wrap(X, W), a(E, Y), W = box(Y), Y > 2.    %= 2
e(E) :- ( true ; X = 1 ), a(E, _), nonvar(X).            %= 1 2
e(E) :- a(E, X), d(_), \+ d(0), \+ X < 3.                %= 2
