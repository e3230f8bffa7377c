% Symbolic algebra: expands (1 + x + y + z)^10, as an ordered list of Exponents-Coefficient.
plus_poly([], Q, Q).
plus_poly([Term|P], Q, Sum) :- merge_into(Q, Term, P, Sum).

merge_into([], Term, P, [Term|P]).
merge_into([E2-C2|Q], E1-C1, P, Sum) :- compare(Order, E1, E2), merge_by(Order, E1-C1, P, E2-C2, Q, Sum).

merge_by(<, Term, P, Other, Q, [Term|Sum]) :- merge_into(P, Other, Q, Sum).
merge_by(>, Term, P, Other, Q, [Other|Sum]) :- merge_into(Q, Term, P, Sum).
merge_by(=, E-C1, P, _-C2, Q, Sum) :- C is C1 + C2, ( C =:= 0 -> Sum = Rest ; Sum = [E-C|Rest] ), plus_poly(P, Q, Rest).

times_term(e(X1, Y1, Z1)-C1, e(X2, Y2, Z2)-C2, e(X, Y, Z)-C) :- X is X1 + X2, Y is Y1 + Y2, Z is Z1 + Z2, C is C1 * C2.
add_product(Q, Term, SoFar, Sum) :- maplist(times_term(Term), Q, Product), plus_poly(SoFar, Product, Sum).
times_poly(P, Q, Product) :- foldl(add_product(Q), P, [], Product).

power(0, _, [e(0, 0, 0)-1]) :- !.
power(N, P, Power) :- N mod 2 =:= 0, !, Half is N // 2, power(Half, P, Root), times_poly(Root, Root, Power).
power(N, P, Power) :- M is N - 1, power(M, P, Lower), times_poly(P, Lower, Power).

once_through :- power(10, [e(0, 0, 0)-1, e(0, 0, 1)-1, e(0, 1, 0)-1, e(1, 0, 0)-1], P), length(P, 286), memberchk(e(2, 3, 4)-12600, P).
rounds(200).
