:- use_module(library(yall)).

seven(A, B, C, D, E, F, [A, B, C, D, E, F]).

all(L, (N = 10, maplist([X, Y]>>(Y is X + N), [1, 2], L)), [[11, 12]]).  yes(foldl([X, A, B]>>(B is A + X), [1, 2], 0, 3)).
all(X, call([Y]>>member(Y, [a, b]), X), [a, b]).  all(X, (member(X, [a, b]), call([]>>(!))), [a, b]).
all(X, call([]>>(X = 1)), [_]).  all(X, call([Y]>>(X = Y), 1), [_]).  all(X, call({X}/[Y]>>(X = Y), 1), [1]).
yes(maplist([Y]>>(_ = Y), [1, 2])).  no(maplist({X}/[Y]>>(X = Y), [1, 2])).
all(X-Y, call({X}/(X-Y = 1-2)), [1-_]).  all(X, call({X}/'='(X), 1), [1]).
yes(include([f(_)]>>true, [f(1), g(2)], [f(1)])).  all(N, call([X]>>atom_length(X), ab, N), [2]).
yes(forall(between(0, 7, N), ( length(Front, N), append(Front, Back, [1, 2, 3, 4, 5, 6, [1, 2, 3, 4, 5, 6]]),
                               Body =.. [seven|Front], apply([]>>Body, Back), apply({}/Body, Back) ))).
raises(call([_, _]>>true, 1), domain_error(lambda_parameters, _)).  raises(call(a>>true, 1), type_error(list, a)).
raises(call([_|_]>>true, 1), instantiation_error).  raises(call([_]>>_, 1), instantiation_error).
yes((is_lambda([X]>>p(X)), is_lambda({X}/[_]>>p), is_lambda({X}/p))).  no(is_lambda(a>>b)).  no(is_lambda(_)).

all(X, call(X/[Y]>>(X = Y), 1), [1]).
all(L, maplist(\X^Y^(Y is X * 2), [1, 2], L), [[2, 4]]).  all(L, maplist(\X^ \Y^(Y = f(X)), [1], L), [[f(1)]]).
all(N, call(\X^atom_length(X), ab, N), [2]).  all(Y, call(\X^(Y = X), 1), [_]).
raises(call(\_^_^true, 1), domain_error(lambda_parameters, _)).
