% Control, and the predicates that enumerate by backtracking.

:- core([once/1, repeat/0, findall/3, arg/3]).

once(Goal) :- call(Goal), !.
ignore(Goal) :- ( call(Goal) -> true ; true ).
not(Goal) :- \+ call(Goal).
forall(Condition, Action) :- \+ ( call(Condition), \+ call(Action) ).

repeat.
repeat :- repeat.

findall(Template, Goal, List) :- findall(Template, Goal, List, []).

findall(Template, Goal, List, Tail) :-
    '$start_bag'(Bag),
    (   call(Goal), '$add_to_bag'(Bag, Template)
    ;   '$finish_bag'(Bag, List, Tail)
    ).

arg(N, Term, Argument) :- var(N), compound(Term), !,
    functor(Term, _, Arity), '$count_up'(1, Arity, N), '$arg'(N, Term, Argument).
arg(N, Term, Argument) :- '$arg'(N, Term, Argument).

between(Low, High, N) :-
    '$must_be_integer'(Low),
    ( ( High == inf ; High == infinite ) -> Limit = inf ; '$must_be_integer'(High), Limit = High ),
    (   var(N) -> Low =< Limit, '$count_up'(Low, Limit, N)
    ;   '$must_be_integer'(N), N >= Low, N =< Limit
    ).

'$count_up'(Low, High, N) :- Low == High, !, N = Low.
'$count_up'(Low, _, Low).
'$count_up'(Low, High, N) :- Next is Low + 1, '$count_up'(Next, High, N).

'$must_be_integer'(N) :- integer(N), !.
'$must_be_integer'(N) :- var(N), !, throw(error(instantiation_error, _)).
'$must_be_integer'(N) :- throw(error(type_error(integer, N), _)).
