% Background rules: recursion, indexing, cuts, and facts mixed with rules and variables.
app([], L, L).
app([H|T], L, [H|R]) :- app(T, L, R).
rev([], []).
rev([H|T], R) :- rev(T, S), app(S, [H], R).
upto(N, N, [N]) :- !.
upto(L, H, [L|T]) :- L < H, M is L + 1, upto(M, H, T).
sum([], 0).
sum([H|T], S) :- sum(T, R), S is R + H.
size(N, S) :- ( N < 2 -> S = small ; N < 4 -> S = medium ; S = large ).
either(X, Y) :- ( X = 1, Z = a ; X = 2, Z = b, app([Z], [], _) ; Z = c ), tag(Z, Y).
tag(a, f(1)).  tag(b, f(2)).  tag(_, any).  tag(c, g(1.0e300, [x])).
swap(A, B, C, R) :- pair(C, A, B, R).
pair(A, B, C, t(A, B, C)).
same(X, X).
first(X) :- app([X|_], _, [3, 2, 1]), !.
deep(f(g(X, [Y|Z]), h(Y)), X, Z).
%% examples
e(1). e(2). e(3). e(4).
%% queries
e(N) :- upto(1, N, L), rev(L, [N|_]).                    %= 1 2 3 4
e(N) :- upto(1, N, L), sum(L, S), S > 5.                 %= 3 4
e(N) :- upto(1, N, L), app(_, [X, Y|_], L), X + Y > 4.   %= 3 4
e(N) :- upto(1, N, L), app(A, B, L), sum(A, S), sum(B, S).   %= 3
e(N) :- size(N, medium).                                 %= 2 3
e(N) :- either(N, f(N)).                                 %= 1 2
e(N) :- either(N, g(F, _)), F > N.                       %= 1 2 3 4
e(N) :- swap(N, 2, 3, t(3, 1, 2)).                       %= 1
e(N) :- first(N).                                        %= 3
e(N) :- deep(T, N, []), T = f(g(2, [a]), h(A)), A == a.  %= 2
e(N) :- findall(X, either(N, X), [_, _, _, _]).          %= 1 2
e(N) :- between(2, 3, X), X =:= N.                       %= 2 3
