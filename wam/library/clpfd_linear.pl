% The linear constraints of clpfd.
%
% In linear(Relation, Terms, K), Terms is a list of Variable-Coefficient. Their sum, plus K, is equal to 0 (eq),
% not equal to it (ne), or at most 0 (le).

:- library([clpfd]).

% Leaves each variable once, and no coefficient of 0.
fd_merge_terms(Terms, Merged) :- keysort(Terms, Sorted), fd_merge_sorted(Sorted, Merged).

fd_merge_sorted([], []).
fd_merge_sorted([X-C|Terms], Merged) :-
    (   Terms = [Y-D|Later], X == Y -> Sum is C + D, fd_merge_sorted([X-Sum|Later], Merged)
    ;   C =:= 0 -> fd_merge_sorted(Terms, Merged)
    ;   Merged = [X-C|Rest], fd_merge_sorted(Terms, Rest)
    ).

% Moves the fixed variables into the constant. If two are left, they may have been unified since.
fd_simplify(Terms, K0, Open, K) :-
    fd_open_terms(Terms, K0, Left, K),
    ( Left = [X-_, Y-_], X == Y -> fd_merge_sorted(Left, Open) ; Open = Left ).

fd_open_terms([], K, [], K).
fd_open_terms([Term|Terms], K0, Open, K) :-
    Term = X-C,
    ( fd_fixed(X, N) -> K1 is K0 + C * N, Open = Rest ; K1 = K0, Open = [Term|Rest] ),
    fd_open_terms(Terms, K1, Rest, K).

fd_post_linear(Relation, Terms0, K0, Q0, Q) :-
    fd_simplify(Terms0, K0, Terms, K),
    (   fd_is_simple(Relation, Terms, K) -> fd_settle(Terms, Relation, K, Q0, Q)
    ;   Relation == ne -> fd_install(linear(ne, Terms, K), fix, Terms, Q0, Q)
    ;   fd_install(linear(Relation, Terms, K), change, Terms, Q0, Q)
    ).

fd_propagate_linear(Relation, Terms0, K0, Self, Q0, Q) :-
    fd_simplify(Terms0, K0, Terms, K),
    (   fd_is_simple(Relation, Terms, K) -> fd_retire(Self), fd_settle(Terms, Relation, K, Q0, Q)
    ;   Relation == ne -> Q0 = Q
    ;   Relation == le
    ->  ( fd_linear_truth(le, Terms, K, 1) -> fd_retire(Self), Q0 = Q ; fd_at_most(Terms, 1, K, Q0, Q) )
    ;   fd_is_divisible(Terms, 0, K), fd_equation(Terms, K, Q0, Q)
    ).

% Whether a domain or a unification can say all that the constraint does.
fd_is_simple(Relation, Terms, K) :-
    ( Terms = [_-C, _-D|More] -> More == [], Relation == eq, K =:= 0, C =:= -D ; true ).

fd_settle([], Relation, K, Q, Q) :- fd_holds(Relation, K).
fd_settle([X-C|Others], Relation, K, Q0, Q) :-
    (   Others = [Y-_] -> fd_equate(X, Y, Q0, Q)
    ;   Relation == le -> Limit is -K, fd_limit_term(X, C, Limit, Q0, Q)
    ;   K mod C =\= 0 -> Relation == ne, Q0 = Q
    ;   N is -K // C, ( Relation == eq -> fd_restrict(X, [N-N], Q0, Q) ; fd_exclude(X, N, Q0, Q) )
    ).

fd_holds(eq, K) :- K =:= 0.
fd_holds(ne, K) :- K =\= 0.
fd_holds(le, K) :- K =< 0.

fd_is_divisible([], Divisor, K) :- K mod Divisor =:= 0.
fd_is_divisible([_-C|Terms], SoFar, K) :-
    Divisor is gcd(SoFar, C),
    ( Divisor =:= 1 -> true ; fd_is_divisible(Terms, Divisor, K) ).

% Between two variables that differ by a constant, or sum to one, holes carry over too.
fd_equation(Terms, K, Q0, Q) :-
    (   Terms = [X-C, Y-D], abs(C) =:= abs(D)
    ->  fd_solutions(Y, D, C, K, OfX), fd_restrict(X, OfX, Q0, Q1),
        fd_solutions(X, C, D, K, OfY), fd_restrict(Y, OfY, Q1, Q)
    ;   fd_at_most(Terms, 1, K, Q0, Q1), fd_at_most(Terms, -1, K, Q1, Q)
    ).

% The values of Y for which C * X + D * Y + K can be 0. D divides K, and is C or -C.
fd_solutions(X, C, D, K, Values) :-
    Sign is -C // D, Offset is -K // D, fd_domain(X, Domain), fd_image(Domain, Sign, Offset, Values).

% Sign times the sum is at most 0. So each term is limited by the least that the others can be.
fd_at_most(Terms, Sign, K, Q0, Q) :-
    Start is Sign * K,
    fd_least_sum(Terms, Sign, Start, Sum, Bounded, Unbounded),
    (   Unbounded == [] -> Sum =< 0, fd_limit_terms(Bounded, Sum, Q0, Q)
    ;   Unbounded = [X-C] -> Limit is -Sum, fd_limit_term(X, C, Limit, Q0, Q)
    ;   Q0 = Q
    ).

% The terms that have no least value are left out of the sum.
fd_least_sum([], _, Sum, Sum, [], []).
fd_least_sum([X-Coefficient|Terms], Sign, SoFar, Sum, Bounded, Unbounded) :-
    C is Sign * Coefficient,
    fd_bounds(X, Min, Max),
    ( C > 0 -> Near = Min, Far = Max ; Near = Max, Far = Min ),
    (   integer(Near)
    ->  Next is SoFar + C * Near, Bounded = [term(X, C, Near, Far)|MoreBounded], Unbounded = MoreUnbounded
    ;   Next = SoFar, Bounded = MoreBounded, Unbounded = [X-C|MoreUnbounded]
    ),
    fd_least_sum(Terms, Sign, Next, Sum, MoreBounded, MoreUnbounded).

fd_limit_terms([], _, Q, Q).
fd_limit_terms([term(X, C, Near, Far)|Terms], Sum, Q0, Q) :-
    Limit is C * Near - Sum,
    ( integer(Far), C * Far =< Limit -> Q0 = Q1 ; fd_limit_term(X, C, Limit, Q0, Q1) ),
    fd_limit_terms(Terms, Sum, Q1, Q).

% C * X is at most Limit.
fd_limit_term(X, C, Limit, Q0, Q) :-
    (   C > 0 -> High is Limit div C, fd_narrow(X, inf, High, Q0, Q)
    ;   Low is -(Limit div -C), fd_narrow(X, Low, sup, Q0, Q)
    ).

% Truth is 1 if the domains make a simplified constraint hold, and 0 if they rule it out. Otherwise it fails.
fd_linear_truth(le, Terms, K, Truth) :-
    ( Truth = 1, fd_is_above(Terms, -1, K, -1) -> true ; Truth = 0, fd_is_above(Terms, 1, K, 0) ).
fd_linear_truth(eq, Terms, K, Truth) :-
    ( Terms == [] -> ( K =:= 0 -> Truth = 1 ; Truth = 0 ) ; fd_is_never_zero(Terms, K) -> Truth = 0 ).
fd_linear_truth(ne, Terms, K, Truth) :- fd_linear_truth(eq, Terms, K, Equal), Truth is 1 - Equal.

fd_is_above(Terms, Sign, K, Floor) :-
    Start is Sign * K, fd_least_sum(Terms, Sign, Start, Sum, _, Unbounded), Unbounded == [], Sum > Floor.

fd_is_never_zero(Terms, K) :-
    (   \+ fd_is_divisible(Terms, 0, K) -> true
    ;   Terms = [X-C] -> N is -K // C, fd_domain(X, Domain), \+ fd_contains(Domain, N)
    ;   Terms = [X-C, Y-D], abs(C) =:= abs(D)
    ->  fd_solutions(X, C, D, K, Wanted), fd_domain(Y, Domain), fd_intersection(Domain, Wanted, Common), Common == []
    ;   fd_is_above(Terms, 1, K, 0) -> true
    ;   fd_is_above(Terms, -1, K, 0)
    ).
