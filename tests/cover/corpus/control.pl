% Cut, if-then-else, negation and disjunction in queries. None may prune a sibling's search.
n(1, 1).  n(1, 2).  n(1, 3).  n(2, 2).  n(3, 3).  n(3, 4).
even(2).  even(4).
%% examples
e(1). e(2). e(3). e(4).
%% queries
e(E) :- n(E, X), !, even(X).                                         %= 2
e(E) :- n(E, X), even(X).                                            %= 1 2 3
e(E) :- n(E, X), even(X), !, X > 2.                                  %= 3
e(E) :- n(E, X), ( X > 1, ! ; fail ), X =:= 3.                       %= 3
e(E) :- n(E, X), ( X > 1 -> ! ; true ), X =:= 3.                     %= 3
e(E) :- n(E, X), ( ( X > 1, ! ) -> true ; fail ), X =:= 3.           %= 1 3
e(E) :- n(E, X), call(!), X =:= 3.                                   %= 1 3
e(E) :- n(E, X), \+ ( !, fail ), X =:= 3.                            %= 1 3
e(E) :- ( n(E, X) -> even(X) ; true ).                               %= 2 4
e(E) :- ( n(E, X) *-> even(X) ; true ).                              %= 1 2 3 4
e(E) :- ( n(E, X) *-> X > 5 ; true ).                                %= 4
e(E) :- ( n(E, X) *-> X > 3 ).                                       %= 3
e(E) :- ( n(E, 4) -> true ).                                         %= 3
e(E) :- \+ n(E, 2).                                                  %= 3 4
e(E) :- \+ \+ ( n(E, X), even(X) ), var(X).                          %= 1 2 3
e(E) :- ( E = 1, X = 5 ; n(E, X) ; X = 7 ), X > 4, X < 7.            %= 1
e(E) :- ( n(E, X), ( X = 1 ; X = 4 ) ; E = 4, X = 0 ), X < 2.        %= 1 4
e(E) :- ( E = 1 -> X = a ; E = 2 -> X = b ; E = 3 -> X = c ; X = d ), ( X = b ; X = d ).   %= 2 4
e(E) :- ( ( n(E, X) ; X = 0 ), ( X = 0 ; even(X) ) ), ( X > 3 ; X < 1, E > 3 ).            %= 3 4
e(E) :- ( ( E = 1 ; E = 2 ) ; ( E = 3, fail ; E = 4 ) ), true.       %= 1 2 4
e(E) :- ( n(E, X) ; X = 9 ), !, X > 2.                               %= 3 4
e(E) :- !, n(E, X), X > 2.                                           %= 1 3
e(E) :- ( fail ; false ; E = 2, ! ; E = 2, throw(never) ), fail.     %=
