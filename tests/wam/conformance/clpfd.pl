:- use_module(library(clpfd)).

queens(N, Rows) :- length(Rows, N), Rows ins 1..N, safe(Rows).
safe([]).
safe([Row|Rows]) :- unattacked(Rows, Row, 1), safe(Rows).
unattacked([], _, _).
unattacked([Other|Rows], Row, Gap) :- Row #\= Other, abs(Row - Other) #\= Gap, Next is Gap + 1, unattacked(Rows, Row, Next).

money([S, E, N, D, M, O, R, Y]) :-
    [S, E, N, D, M, O, R, Y] ins 0..9, all_different([S, E, N, D, M, O, R, Y]), S #\= 0, M #\= 0,
    1000 * (S + M) + 100 * (E + O) + 10 * (N + R) + D + E #= 10000 * M + 1000 * O + 100 * N + 10 * E + Y.

factorial(0, 1).
factorial(N, F) :- N #> 0, M #= N - 1, F #= N * G, factorial(M, G).

% Propagation must keep exactly the values that is/2 accepts.
agrees_with_is(Name) :-
    Expression =.. [Name, X, Y],
    findall(X-Y-Z, (Z #= Expression, Z in -3..4, [X, Y] ins -5..5, label([X, Y])), Found),
    findall(X-Y-Z, (between(-5, 5, X), between(-5, 5, Y), catch(Z is Expression, _, fail), between(-3, 4, Z)), Found).

pairs(Options, Pairs) :- findall(X-Y, (X in 1..3, Y in 0..1, labeling(Options, [X, Y])), Pairs).

all(D, (X in 5 \/ 1..2 \/ 3, fd_dom(X, D)), [1..3 \/ 5]).  all(D, (X in \ 3, fd_dom(X, D)), [inf..2 \/ 4..sup]).
all(X, X in 2..2, [2]).  no(_ in 3..1).  yes(2 in inf..sup).  no(4 in 1..3 \/ 5).  no((X in 1..3, X = 4)).
all(X, (X in 1..3, Y in 3..5, X = Y), [3]).  no((X in 1..2, Y in 3..4, X = Y)).  yes([] ins 1..2).  no([1, 3] ins 1..2).
raises(_ in a, domain_error(clpfd_domain, a)).  raises(_ in 1.._, instantiation_error).  raises(_ ins 1..2, instantiation_error).
raises(a in 1..2, type_error(integer, a)).  raises((X in 1..2, X = a), type_error(integer, a)).
all(I-S-N, (X in 1..3 \/ 7, fd_inf(X, I), fd_sup(X, S), fd_size(X, N)), [1-7-4]).
all(I-S-N-D, (fd_inf(X, I), fd_sup(X, S), fd_size(X, N), fd_dom(3, D)), [inf-sup-sup-(3..3)]).
yes((X #> 0, fd_var(X))).  no(fd_var(_)).  no(fd_var(1)).  raises(fd_dom(a, _), type_error(integer, a)).

yes((1 + 2 #= 3, 1 #\= 2, 1 #< 2, 2 #> 1, 2 #=< 2, 2 #>= 2)).  no(1 #= 2).  no(1 #\= 1).  no(2 #< 2).  no(2 #> 2).
no(3 #=< 2).  no(2 #>= 3).  all(X, X #= 2 * 3 - abs(-1), [5]).  all(X, 7 #= X + 1, [6]).  all(X, 1 - X #= 3, [-2]).
all(X, 3 * X + X #= 8, [2]).  no(2 * _ #= 7).  all(X, #(X) #= 1 + 1, [2]).  all(X, X #= 2 ^ 70 - 2 ^ 70 + 1, [1]).
all(L, (L = [A, B, C, D], A #= -7 // 2, B #= -7 div 2, C #= -7 mod 2, D #= -7 rem 2), [[-3, -4, 1, -1]]).
no(_ #= 1 // 0).  no(_ #= 1 mod 0).  no(_ #= 2 ^ -1).  all(X, X #= (-1) ^ -3, [-1]).
raises(_ #= a, domain_error(clpfd_expression, a)).  raises(_ #< 1.5, domain_error(clpfd_expression, 1.5)).
raises(_ #= 6 / 2, domain_error(clpfd_expression, 6 / 2)).

all(D, (X #= Y + 1, Y in 1 \/ 5, fd_dom(X, D)), [2 \/ 6]).  all(D, (X in 1..3, X #\= Y, Y = 2, fd_dom(X, D)), [1 \/ 3]).
all(D, ([X, Y] ins 0..9, 2 * X + 3 * Y #= Z, Z #< 8, fd_dom(X, D)), [0..3]).  all(X-Y, ([X, Y] ins 1..2, X #< Y), [1-2]).
yes((X #= Y, X == Y)).  yes((X #= Y + Z, Z = 0, X == Y)).  no(X #= X + 1).  no(X #> X).  no(X #\= X).
no((X #\= Y, X = Y)).  no((X #< Y, X = Y)).  no(2 * _ #= 2 * _ + 1).
yes((X #> Y, Y #> X)).  yes((X #> Y, Y #> X, X #> 0)).  no((X #> Y, Y #> X, X in 0..50)).  yes((X #> 1, X * X #< X + _)).
all(D, (X * X #= 9, fd_dom(X, D)), [-3 \/ 3]).  all(D, (abs(X) #> 2, fd_dom(X, D)), [inf.. -3 \/ 3..sup]).
all(D, (X * _ #= 6, fd_dom(X, D)), [-6.. -1 \/ 1..6]).  all(D, (X // 3 #= 1, fd_dom(X, D)), [3..5]).
all(D, (X mod 3 #= 1, X in 0..9, fd_dom(X, D)), [1..7]).  all(X, 2 ^ X #= 1024, [10]).  all(X, X ^ 3 #= -27, [-3]).
all(X, (X ^ 2 #= 10 ^ 40, X #> 0), [100000000000000000000]).  all(X, (max(X, 2) #= 5), [5]).
yes(forall(member(Name, [+, -, *, //, div, mod, rem, min, max]), agrees_with_is(Name))).
all(F, factorial(5, F), [120]).  all(N, factorial(N, 24), [4]).
all(Y, (X in 1..3, freeze(X, Y is X * 2), X #> 2), [6]).  no((dif(X, Y), X #= Y)).  no((X in 1..2, dif(X, 2), X #> 1)).
all(X-Y, (A #= B + 1, copy_term(A-B, X-Y), Y = 1, B = 5), [2-1]).  yes((\+ \+ X #> 3, X = a)).
raises((X #< Y, X-Y = 1-a), type_error(_, _)).

all(Z, ([X, Y, Z] ins 1..3, all_different([X, Y, Z]), X = 1, Y = 3), [2]).  no(all_different([1, _, 1])).
yes(([X, Y, Z] ins 1..2, all_different([X, Y, Z]))).  no(([X, Y, Z] ins 1..2, all_distinct([X, Y, Z]))).
all(Z, ([X, Y] ins 1 \/ 3, Z in 1..3, all_distinct([X, Y, Z])), [2]).  raises(all_different([a]), type_error(integer, a)).
all(D, ([X, Y] ins 1..2, Z in 0..9, all_distinct([X, Y, Z]), fd_dom(Z, D)), [0 \/ 3..9]).
all(X-Y, ([X, Y] ins 0..2, sum([X, Y], #=, 4)), [2-2]).  no(sum([1, 2], #<, 3)).  yes(sum([], #=, 0)).
raises(sum([1], near, 1), domain_error(scalar_product_relation, near)).
all(X, scalar_product([2, 3], [X, 1], #=, 11), [4]).  no(scalar_product([1, 2], [_], #=, 1)).
all(L, (L = [_, _, _], L ins 1..3, chain(L, #>)), [[3, 2, 1]]).  raises(chain([], #\=), domain_error(chain_relation, #\=)).
all(I-D, (element(I, [3, 5, 9], X), fd_dom(X, D), X #> 5), [3-(3 \/ 5 \/ 9)]).  no(element(_, [], _)).
yes((element(2, [_, Y], X), X == Y)).
all(Y-Z, (tuples_in([[X, Y], [Y, Z]], [[1, 2], [2, 3], [3, 1]]), X = 2), [3-1]).  no(tuples_in([[4, _]], [[1, 2]])).
all(T, transpose([[1, 2, 3], [4, 5, 6]], T), [[[1, 4], [2, 5], [3, 6]]]).  yes(transpose([], [])).  no(transpose([[1], [2, 3]], _)).

all(X, (X in 1..2 \/ 4, indomain(X)), [1, 2, 4]).  yes(label([])).  raises(label([_]), instantiation_error).
raises(label([a]), type_error(integer, a)).  raises(labeling([fast], []), domain_error(labeling_option, fast)).
raises(labeling([up, down], []), domain_error(consistent_labeling_options, [up, down])).
raises(labeling([ff, ff], []), domain_error(nonrepeating_labeling_options, [ff, ff])).
raises((X in 1..2, labeling([min(_)], [X])), instantiation_error).
yes(forall(member(Options, [[], [leftmost, up, step], [enum], [bisect]]), pairs(Options, [1-0, 1-1, 2-0, 2-1, 3-0, 3-1]))).
yes(forall(member(Options, [[down], [down, enum], [down, bisect]]), pairs(Options, [3-1, 3-0, 2-1, 2-0, 1-1, 1-0]))).
yes(forall(member(Options, [[ff], [ffc], [min]]), pairs(Options, [1-0, 2-0, 3-0, 1-1, 2-1, 3-1]))).
all(X-Y, (X in 0..1, Y in 2..3, labeling([max], [X, Y])), [0-2, 1-2, 0-3, 1-3]).
all(X-Y, ([X, Y] ins 0..1, Y #\= _ + 5, labeling([ffc], [X, Y])), [0-0, 1-0, 0-1, 1-1]).
all(X, (X in -2..1, labeling([bisect], [X])), [-2, -1, 0, 1]).
all(X, (X in -1..2, labeling([min(X * X)], [X])), [0, -1, 1, 2]).
all(X-Y, ([X, Y] ins 1..2, labeling([max(X + Y), min(Y)], [X, Y])), [2-2, 2-1, 1-2, 1-1]).
all(Rows, (queens(4, Rows), label(Rows)), [[2, 4, 1, 3], [3, 1, 4, 2]]).
all(Rows, (queens(6, Rows), once(labeling([ff], Rows))), [[2, 4, 6, 1, 3, 5]]).
all(Digits, (money(Digits), label(Digits)), [[9, 5, 6, 7, 1, 0, 8, 2]]).

all(B, (X in 1..3, X #> 3 #<==> B), [0]).  all(B, (X in 1..2 #<==> B, X = 2), [1]).  all(X, (X #= 3 #<==> B, B = 1), [3]).
all(D, (X #< 3 #<==> 0, fd_dom(X, D)), [3..sup]).  all(B, (X #= Y #<==> B, X = Y), [1]).
all(Y, (X #> 0 #==> Y #= 1, X = 5), [1]).  all(Y, (Y #= 1 #<== X #> 0, X = 5), [1]).
all(X, (X in 0..5, X #< 1 #\/ X #> 4, indomain(X)), [0, 5]).  all(X, X #> 1 #/\ X #< 3, [2]).
all(X, (X in 1..2, #\ X #= 1), [2]).  all(P-R, (P #\ R, label([P, R])), [0-1, 1-0]).
all(B, (_ // Y #= 1 #<==> B, Y = 0), [0]).  all(Y, (Y in 0..3, #\ 6 // Y #= 3, indomain(Y)), [0, 1, 3]).
raises(maybe #\/ _, domain_error(clpfd_reifiable_expression, maybe)).
