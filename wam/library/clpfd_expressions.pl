% The domains and comparisons of clpfd, and how an expression becomes constraints.
%
% A comparison becomes one linear constraint. Each part that is not linear gets a new variable, and a
% definition: function(Name, X, Y, Z) for Z = Name(X, Y), or linear(eq, Terms, K) for an operand.

:- library([clpfd]).
:- op(700, xfx, [#=, #\=, #<, #>, #=<, #>=, in, ins]).
:- op(450, xfx, ..).
:- imported([(in)/2, (ins)/2, (#=)/2, (#\=)/2, (#<)/2, (#>)/2, (#=<)/2, (#>=)/2, sum/3, scalar_product/4, chain/2]).
:- traits(constrains, all).

X in Term :- [X] ins Term.

Xs ins Term :-
    fd_declare_list(Xs), fd_read_domain(Term, Domain),
    fd_restrict_all(Xs, Domain, Queue, End), fd_run(Queue, End).

fd_restrict_all([], _, Q, Q).
fd_restrict_all([X|Xs], Domain, Q0, Q) :- fd_restrict(X, Domain, Q0, Q1), fd_restrict_all(Xs, Domain, Q1, Q).

A #= B :-
    (   fd_value(B, N) -> fd_solve(A, N)
    ;   fd_value(A, N) -> fd_solve(B, N)
    ;   fd_compare(eq, A, B, 0)
    ).

A #\= B :- ( fd_value(A, M), fd_value(B, N) -> M =\= N ; fd_compare(ne, A, B, 0) ).
A #=< B :- ( fd_value(A, M), fd_value(B, N) -> M =< N ; fd_compare(le, A, B, 0) ).
A #>= B :- ( fd_value(A, M), fd_value(B, N) -> M >= N ; fd_compare(le, B, A, 0) ).
A #< B :- ( fd_value(A, M), fd_value(B, N) -> M < N ; fd_compare(le, A, B, 1) ).
A #> B :- ( fd_value(A, M), fd_value(B, N) -> M > N ; fd_compare(le, B, A, 1) ).

% Fails unless the expression is ground and has a value.
fd_value(Expression, N) :-
    ( integer(Expression) -> N = Expression ; compound(Expression), fd_compound_value(Expression, N) ).

fd_compound_value(A + B, N) :- !, fd_value(A, X), fd_value(B, Y), N is X + Y.
fd_compound_value(A - B, N) :- !, fd_value(A, X), fd_value(B, Y), N is X - Y.
fd_compound_value(-A, N) :- !, fd_value(A, X), N is -X.
fd_compound_value(Expression, N) :-
    fd_function(Expression, Name, A, B), fd_value(A, X), fd_value(B, Y), fd_apply(Name, X, Y, N).

fd_function(A * B, times, A, B).
fd_function(A // B, quotient, A, B).
fd_function(A div B, floored, A, B).
fd_function(A mod B, modulo, A, B).
fd_function(A rem B, remainder, A, B).
fd_function(A ^ B, power, A, B).
fd_function(min(A, B), min, A, B).
fd_function(max(A, B), max, A, B).
fd_function(abs(A), abs, A, 0).

% Undoes additions, so that the commonest equations with one unknown make no attribute.
fd_solve(Expression, N) :-
    (   var(Expression) -> Expression = N
    ;   integer(Expression) -> Expression =:= N
    ;   Expression = A + B, integer(B) -> M is N - B, fd_solve(A, M)
    ;   Expression = A - B, integer(B) -> M is N + B, fd_solve(A, M)
    ;   fd_value(Expression, M) -> M =:= N
    ;   fd_compare(eq, Expression, N, 0)
    ).

% A - B + Offset stands in the relation to 0.
fd_compare(Relation, A, B, Offset) :-
    fd_difference(A, B, Offset, Terms, K, Definitions),
    term_variables(A-B, Variables),
    (   Relation == eq, Definitions == [], Terms = [X-C], Variables = [_]
    ->  K mod C =:= 0, N is -K // C, X = N
    ;   fd_declare(Variables),
        fd_post_all(Definitions, Queue, Q1), fd_post_linear(Relation, Terms, K, Q1, End),
        fd_run(Queue, End)
    ).

fd_post_all([], Q, Q).
fd_post_all([Definition|Definitions], Q0, Q) :- fd_post(Definition, Q0, Q1), fd_post_all(Definitions, Q1, Q).

fd_post(linear(Relation, Terms, K), Q0, Q) :- fd_post_linear(Relation, Terms, K, Q0, Q).
fd_post(function(Name, X, Y, Z), Q0, Q) :- fd_install(function(Name, X, Y, Z), change, [X, Y, Z], Q0, Q).

fd_difference(A, B, Offset, Terms, K, Definitions) :-
    fd_add(A - B, 1, Unmerged, [], Offset, K, Definitions, []),
    fd_merge_terms(Unmerged, Terms).

% Adds C times the expression to a list of Variable-Coefficient, a constant, and a list of definitions.
fd_add(E, C, Ts0, Ts, K0, K, Ds0, Ds) :-
    (   var(E) -> Ts0 = [E-C|Ts], K = K0, Ds0 = Ds
    ;   integer(E) -> Ts0 = Ts, K is K0 + C * E, Ds0 = Ds
    ;   E = A + B -> fd_add(A, C, Ts0, Ts1, K0, K1, Ds0, Ds1), fd_add(B, C, Ts1, Ts, K1, K, Ds1, Ds)
    ;   E = A - B -> D is -C, fd_add(A, C, Ts0, Ts1, K0, K1, Ds0, Ds1), fd_add(B, D, Ts1, Ts, K1, K, Ds1, Ds)
    ;   E = -A -> D is -C, fd_add(A, D, Ts0, Ts, K0, K, Ds0, Ds)
    ;   E = A * B, fd_value(A, N) -> D is C * N, fd_add(B, D, Ts0, Ts, K0, K, Ds0, Ds)
    ;   E = A * B, fd_value(B, N) -> D is C * N, fd_add(A, D, Ts0, Ts, K0, K, Ds0, Ds)
    ;   fd_function(E, Name, A, B)
    ->  fd_operand(A, X, Ds0, Ds1), fd_operand(B, Y, Ds1, Ds2),
        ( integer(X), integer(Y), fd_apply(Name, X, Y, Z) -> Ds2 = Ds ; Ds2 = [function(Name, X, Y, Z)|Ds] ),
        fd_add(Z, C, Ts0, Ts, K0, K, Ds, Ds)
    ;   ( E = ?(X) ; E = #(X) ) -> may_be(integer, X), fd_add(X, C, Ts0, Ts, K0, K, Ds0, Ds)
    ;   raise(domain_error(clpfd_expression, E))
    ).

% An integer or a variable that equals the expression.
fd_operand(Expression, X, Ds0, Ds) :-
    fd_add(Expression, 1, Unmerged, [], 0, K, Ds0, Ds1),
    fd_merge_terms(Unmerged, Terms),
    (   Terms == [] -> X = K, Ds1 = Ds
    ;   Terms = [Y-1], K =:= 0 -> X = Y, Ds1 = Ds
    ;   Ds1 = [linear(eq, [X-(-1)|Terms], K)|Ds]
    ).

sum(Xs, Relation, Expression) :-
    fd_declare_list(Xs), fd_total(Xs, 0, Sum), fd_relate(Relation, Sum, Expression).

fd_total([], Sum, Sum).
fd_total([X|Xs], SoFar, Sum) :- fd_total(Xs, SoFar + X, Sum).

scalar_product(Coefficients, Xs, Relation, Expression) :-
    must_be(list(integer), Coefficients), fd_declare_list(Xs),
    fd_weighted(Coefficients, Xs, 0, Sum), fd_relate(Relation, Sum, Expression).

fd_weighted([], [], Sum, Sum).
fd_weighted([C|Cs], [X|Xs], SoFar, Sum) :- fd_weighted(Cs, Xs, SoFar + C * X, Sum).

fd_relate(Name, A, B) :-
    must_be(nonvar, Name),
    (   fd_relation(Name, A, B, Relation, Left, Right, Offset) -> fd_compare(Relation, Left, Right, Offset)
    ;   raise(domain_error(scalar_product_relation, Name))
    ).

% A comparison of A and B, as the arguments of fd_compare/4.
fd_relation(#=, A, B, eq, A, B, 0).
fd_relation(#\=, A, B, ne, A, B, 0).
fd_relation(#=<, A, B, le, A, B, 0).
fd_relation(#<, A, B, le, A, B, 1).
fd_relation(#>=, A, B, le, B, A, 0).
fd_relation(#>, A, B, le, B, A, 1).

chain(Xs, Name) :-
    fd_declare_list(Xs), must_be(nonvar, Name),
    (   memberchk(Name, [#=, #=<, #<, #>=, #>]) -> fd_chain(Xs, Name)
    ;   raise(domain_error(chain_relation, Name))
    ).

fd_chain([], _).
fd_chain([X|Xs], Name) :- ( Xs = [Y|_] -> fd_relate(Name, X, Y), fd_chain(Xs, Name) ; true ).
