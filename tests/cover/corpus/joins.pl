% Tables, joined in the ways a learner joins them: fused siblings, lookahead, repeats and constants.
atom(m1, 1, c, 0).  atom(m1, 2, o, 1).  atom(m1, 3, c, 2).
atom(m2, 1, n, 0).  atom(m2, 2, n, 1).
atom(m3, 1, c, 3).
bond(m1, 1, 2, single).  bond(m1, 2, 1, single).  bond(m1, 1, 3, double).  bond(m1, 3, 1, double).
bond(m2, 1, 2, triple).  bond(m2, 2, 1, triple).  bond(m2, 2, 2, single).
ring(m1, [1, 2, 3]).  ring(m2, [2]).
toxic(n).  toxic(s).
ready.
:- dynamic unknown/1.
%% examples
a(m1). a(m2). a(m3). a(m4). b(m1).
%% queries
a(M) :- atom(M, _, c, _).                                            %= 1 3
a(M) :- atom(M, _, n, _).                                            %= 2
a(M) :- atom(M, _, s, _).                                            %=
a(M) :- atom(M, _, c, 2).                                            %= 1
a(M) :- atom(M, _, n, 2).                                            %=
a(M) :- atom(M, _, n, 1).                                            %= 2
a(M) :- atom(M, A, c, _), bond(M, A, _, single).                     %= 1
a(M) :- atom(M, A, c, _), bond(M, A, _, triple).                     %=
a(M) :- atom(M, A, n, _), bond(M, A, _, single).                     %= 2
a(M) :- atom(M, A, n, _), bond(M, A, _, triple).                     %= 2
a(M) :- atom(M, A, c, _), bond(M, A, B, double), atom(M, B, c, 0).   %= 1
a(M) :- atom(M, A, c, _), bond(M, A, B, double), atom(M, B, o, _).   %=
a(M) :- bond(M, A, A, _).                                            %= 2
a(M) :- atom(M, A, _, A).                                            %=
a(M) :- atom(M, A, _, _), atom(M, _, _, A).                          %= 1 2
a(M) :- bond(M, _, B, double), atom(M, B, E, 2), E == c.             %= 1
a(M) :- atom(M, _, E, _), toxic(E).                                  %= 2
a(M) :- toxic(E), atom(M, _, E, _).                                  %= 2
a(M) :- ready, ring(M, _).                                           %= 1 2
a(M) :- ring(M, [A]), atom(M, A, n, _).                              %= 2
a(M) :- ring(M, R), ring(N, R), N == m1.                             %= 1
a(M) :- ring(M, [1, 2, 3]).                                          %= 1
a(M) :- atom(M, _, _, _), unknown(M).                                %=
b(M) :- atom(M, _, o, _).                                            %= 5
