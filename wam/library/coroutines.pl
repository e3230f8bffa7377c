% Goals that wait for variables to be bound.
%
% Each attribute is a list, the newest item first. An item of dif or when may wait on several variables, so
% its first argument is bound as soon as one of them has woken it.

:- library([dif, when]).
:- public([dif/2, freeze(?, 0), frozen/2, when(?, 0), '$dif_hook'/2, '$freeze_hook'/2, '$when_hook'/2]).
:- traits(constrains, [dif/2, freeze/2, when/2]).

dif(A, B) :-
    (   atomic(A), atomic(B) -> A \== B
    ;   unifiable(A, B, Bindings) -> Bindings \== [], co_watch_bindings(Bindings, dif(_, A, B))
    ;   true
    ).

co_watch_bindings([], _).
co_watch_bindings([Variable = Value|Bindings], Item) :-
    co_wait(Variable, dif, Item),
    ( var(Value) -> co_wait(Value, dif, Item) ; true ),
    co_watch_bindings(Bindings, Item).

'$dif_hook'([], _).
'$dif_hook'([dif(Woken, A, B)|Items], Other) :-
    ( var(Woken) -> Woken = true, dif(A, B) ; true ),
    '$dif_hook'(Items, Other).

freeze(Variable, Goal) :- ( var(Variable) -> co_wait(Variable, freeze, Goal) ; call(Goal) ).

'$freeze_hook'(Goals, Other) :-
    (   nonvar(Other) -> co_call_oldest_first(Goals)
    ;   co_waiting(Other, freeze, Older), append(Goals, Older, All), '$put_attr'(Other, freeze, All)
    ).

co_call_oldest_first([]).
co_call_oldest_first([Goal|Older]) :- co_call_oldest_first(Older), call(Goal).

when(Condition, Goal) :-
    co_check_condition(Condition),
    co_when(Condition, Goal).

% As in SWI-Prolog, what follows an alternative that already holds is not looked at.
co_check_condition(Condition) :-
    (   var(Condition) -> raise(instantiation_error)
    ;   Condition = (A, B) -> co_check_condition(A), co_check_condition(B)
    ;   Condition = (A ; B) -> co_check_condition(A), ( co_blockers(A, _) -> co_check_condition(B) ; true )
    ;   ( Condition = nonvar(_) ; Condition = ground(_) ; Condition = ?=(_, _) ) -> true
    ;   raise(domain_error(when_condition, Condition))
    ).

co_when(Condition, Goal) :-
    (   co_blockers(Condition, Blockers)
    ->  term_variables(Blockers, Variables), co_wait_on_all(Variables, when(_, Condition, Goal))
    ;   call(Goal)
    ).

% The condition cannot hold until a variable of the second argument is bound. Fails if it holds already.
co_blockers(nonvar(Term), Term) :- var(Term).
co_blockers(ground(Term), Variable) :- term_variables(Term, [Variable|_]).
co_blockers(?=(A, B), Bindings) :- unifiable(A, B, Bindings), Bindings \== [].
co_blockers((A, B), Blockers) :- ( co_blockers(A, OfA) -> Blockers = OfA ; co_blockers(B, Blockers) ).
co_blockers((A ; B), OfA-OfB) :- co_blockers(A, OfA), co_blockers(B, OfB).

'$when_hook'([], _).
'$when_hook'([when(Woken, Condition, Goal)|Older], Other) :-
    '$when_hook'(Older, Other),
    ( var(Woken) -> Woken = true, co_when(Condition, Goal) ; true ).

co_wait_on_all([], _).
co_wait_on_all([Variable|Variables], Item) :- co_wait(Variable, when, Item), co_wait_on_all(Variables, Item).

co_wait(Variable, Key, Item) :- co_waiting(Variable, Key, Items), '$put_attr'(Variable, Key, [Item|Items]).

co_waiting(Variable, Key, Items) :- ( '$get_attr'(Variable, Key, Found) -> Items = Found ; Items = [] ).

frozen(Term, Conjunction) :-
    term_attvars(Term, Variables),
    co_pending(Variables, Items),
    list_to_set(Items, Distinct),
    pairs_values(Distinct, Goals),
    co_conjunction(Goals, Conjunction).

% Each goal has a key, which tells two equal goals from one that waits on two variables.
co_pending([], []).
co_pending([Variable|Variables], Items) :-
    co_pending(Variables, Later),
    co_waiting(Variable, when, Whens), co_goals(Whens, when, Variable, Later, WithWhens),
    co_waiting(Variable, dif, Difs), co_goals(Difs, dif, Variable, WithWhens, WithDifs),
    co_waiting(Variable, freeze, Frozen), co_goals(Frozen, freeze, Variable, WithDifs, Items).

co_goals([], _, _, Goals, Goals).
co_goals([Item|Older], Key, Variable, Later, Goals) :-
    co_goal(Key, Item, Variable, Woken, Goal),
    ( var(Woken) -> Next = [Woken-Goal|Later] ; Next = Later ),
    co_goals(Older, Key, Variable, Next, Goals).

co_goal(freeze, Goal, Variable, _, freeze(Variable, user:Goal)).
co_goal(dif, dif(Woken, A, B), _, Woken, dif(A, B)).
co_goal(when, when(Woken, Condition, Goal), _, Woken, when(Condition, user:Goal)).

co_conjunction([], true).
co_conjunction([Goal|Goals], Conjunction) :-
    ( Goals == [] -> Conjunction = Goal ; Conjunction = (Goal, Rest), co_conjunction(Goals, Rest) ).
