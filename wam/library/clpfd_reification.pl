% The truth of a constraint of clpfd as a variable in 0..1, and the connectives.
%
% A test is a linear constraint, or within(X, Domain). A connective is a linear test of the truths of its parts.

:- library([clpfd]).
:- op(760, yfx, #<==>).
:- op(750, xfy, #==>).
:- op(750, yfx, #<==).
:- op(740, yfx, #\/).
:- op(730, yfx, #\).
:- op(720, yfx, #/\).
:- op(710, fy, #\).
:- op(700, xfx, [#=, #\=, #<, #>, #=<, #>=, in, ins]).
:- op(450, xfx, ..).
:- imported([(#<==>)/2, (#==>)/2, (#<==)/2, (#\/)/2, (#/\)/2, (#\)/2, (#\)/1]).
:- traits(constrains, all).

P #<==> R :- fd_require(P #<==> R).
P #==> R :- fd_require(P #==> R).
P #<== R :- fd_require(P #<== R).
P #\/ R :- fd_require(P #\/ R).
P #/\ R :- fd_require(P #/\ R).
P #\ R :- fd_require(P #\ R).
#\ P :- fd_require(#\ P).

fd_require(Formula) :- fd_reify(Formula, Truth, Queue, Q1), fd_restrict(Truth, [1-1], Q1, End), fd_run(Queue, End).

fd_reify(Formula, Truth, Q0, Q) :-
    (   ( var(Formula) ; Formula == 0 ; Formula == 1 ) -> Truth = Formula, fd_restrict(Truth, [0-1], Q0, Q)
    ;   ( Formula = ?(X) ; Formula = #(X) ) -> may_be(integer, X), fd_reify(X, Truth, Q0, Q)
    ;   Formula = (#\ P) -> fd_reify(P #\ 1, Truth, Q0, Q)
    ;   fd_connective(Formula, P, R, A, B, Comparison)
    ->  fd_reify(P, A, Q0, Q1), fd_reify(R, B, Q1, Q2), fd_reify(Comparison, Truth, Q2, Q)
    ;   Formula = (X in Term)
    ->  fd_declare([X]), fd_read_domain(Term, Domain), fd_reify_test(within(X, Domain), Truth, Q0, Q)
    ;   Formula =.. [Name, A, B], fd_relation(Name, A, B, Relation, Left, Right, Offset)
    ->  fd_difference(Left, Right, Offset, Terms, K, Definitions),
        term_variables(Formula, Variables), fd_declare(Variables),
        fd_reify_test(linear(Relation, Terms, K), Holds, Q0, Q1),
        fd_define(Definitions, Holds, Truth, Q1, Q)
    ;   raise(domain_error(clpfd_reifiable_expression, Formula))
    ).

fd_connective(P #<==> R, P, R, A, B, A #= B).
fd_connective(P #==> R, P, R, A, B, A #=< B).
fd_connective(P #<== R, P, R, A, B, A #>= B).
fd_connective(P #\/ R, P, R, A, B, A + B #>= 1).
fd_connective(P #/\ R, P, R, A, B, A + B #>= 2).
fd_connective(P #\ R, P, R, A, B, A #\= B).

fd_reify_test(Test, Truth, Q0, Q) :-
    fd_restrict(Truth, [0-1], Q0, Q1), fd_install(reified(Test, Truth), change, Test-Truth, Q1, Q).

% A comparison is false where one of its functions has no value, so such a definition waits until it has one.
fd_define([], Truth, Truth, Q, Q).
fd_define([Definition|Definitions], SoFar, Truth, Q0, Q) :-
    (   Definition = function(Name, X, Y, _), fd_has_value_if(Name, X, Y, Condition)
    ->  fd_reify(Condition, HasValue, Q0, Q1),
        fd_install(guarded(HasValue, Definition), fix, HasValue, Q1, Q2),
        fd_reify(SoFar #/\ HasValue, Next, Q2, Q3)
    ;   fd_post(Definition, Q0, Q3), Next = SoFar
    ),
    fd_define(Definitions, Next, Truth, Q3, Q).

fd_has_value_if(Name, X, Y, Condition) :-
    (   Name == power -> Condition = (Y #>= 0 #\/ X in -1..1)
    ;   memberchk(Name, [quotient, floored, modulo, remainder]), Condition = (Y #\= 0)
    ).

fd_propagate_guarded(HasValue, Definition, Self, Q0, Q) :-
    ( fd_fixed(HasValue, 1) -> fd_retire(Self), fd_post(Definition, Q0, Q) ; Q0 = Q ).

fd_propagate_reified(Test, Truth, Self, Q0, Q) :-
    (   fd_fixed(Truth, Value) -> fd_retire(Self), fd_impose(Test, Value, Q0, Q)
    ;   fd_truth(Test, Value) -> fd_retire(Self), fd_restrict(Truth, [Value-Value], Q0, Q)
    ;   Q0 = Q
    ).

fd_truth(linear(Relation, Terms0, K0), Truth) :-
    fd_simplify(Terms0, K0, Terms, K), fd_linear_truth(Relation, Terms, K, Truth).
fd_truth(within(X, Allowed), Truth) :-
    fd_domain(X, Domain), fd_intersection(Domain, Allowed, Common),
    ( Common == [] -> Truth = 0 ; Common == Domain, Truth = 1 ).

fd_impose(linear(Relation, Terms, K), Truth, Q0, Q) :-
    (   Truth =:= 1 -> fd_post_linear(Relation, Terms, K, Q0, Q)
    ;   Relation == eq -> fd_post_linear(ne, Terms, K, Q0, Q)
    ;   Relation == ne -> fd_post_linear(eq, Terms, K, Q0, Q)
    ;   fd_negate_terms(Terms, Negated), Beyond is 1 - K, fd_post_linear(le, Negated, Beyond, Q0, Q)
    ).
fd_impose(within(X, Domain), Truth, Q0, Q) :-
    ( Truth =:= 1 -> Allowed = Domain ; fd_complement(Domain, Allowed) ),
    fd_restrict(X, Allowed, Q0, Q).

fd_negate_terms([], []).
fd_negate_terms([X-C|Terms], [X-D|Negated]) :- D is -C, fd_negate_terms(Terms, Negated).
