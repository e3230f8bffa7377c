% One query's error or endless search leaves its siblings the answers they have alone.
n(1, 1).  n(2, x).  n(3, 3).  n(3, y).
loop :- loop.
%% examples
e(1). e(2). e(3).
%% queries
e(E) :- n(E, X), X > 0.                                  %= 1 3 ?2
e(E) :- n(E, X), X > 5.                                  %= ?2 ?3
e(E) :- n(E, X), atom(X).                                %= 2 3
e(E) :- n(E, X), X == y, loop.                           %= ?3
e(E) :- n(E, _), between(1, inf, N), N mod 3 =:= E - 2.  %= 2 3 ?1
e(E) :- n(E, X), X == x, throw(oops).                    %= ?2
e(E) :- n(E, X), catch(X > 0, error(type_error(evaluable, _), _), true).   %= 1 2 3
e(E) :- catch(n(E, X), _, true), X > 5.                  %= ?2 ?3
e(E) :- catch(loop, _, true), n(E, _).                   %= ?1 ?2 ?3
e(E) :- n(E, X), X.                                      %= ?1 ?2 ?3
e(E) :- n(E, 1), 3.                                      %= ?1 ?2 ?3
e(E) :- n(E, y).                                         %= 3
