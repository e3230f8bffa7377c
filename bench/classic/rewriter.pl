% Innermost rewriting of any term by a set of rules: here, a factorial in Peano's arithmetic.
rule(add(zero, Y), Y).
rule(add(s(X), Y), s(add(X, Y))).
rule(mul(zero, _), zero).
rule(mul(s(X), Y), add(Y, mul(X, Y))).
rule(fact(zero), s(zero)).
rule(fact(s(X)), mul(s(X), fact(X))).

normal_form(Term, Term) :- atomic(Term), !.
normal_form(Term, Normal) :-
    functor(Term, Name, Arity), functor(Inner, Name, Arity),
    normal_arguments(Arity, Term, Inner),
    ( rule(Inner, Next) -> normal_form(Next, Normal) ; Normal = Inner ).

normal_arguments(0, _, _) :- !.
normal_arguments(N, Term, Inner) :-
    arg(N, Term, Argument), normal_form(Argument, Normal), arg(N, Inner, Normal),
    M is N - 1, normal_arguments(M, Term, Inner).

value(zero, N, N).
value(s(X), Counted, N) :- More is Counted + 1, value(X, More, N).

once_through :- normal_form(fact(s(s(s(s(s(zero)))))), Result), value(Result, 0, 120).
rounds(200).
