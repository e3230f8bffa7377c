% The variables of clpfd, and the queue that runs their propagators.
%
% The attribute is fd(Min, Max, Domain, OnChange, OnFix, Moves). OnChange and OnFix list the propagators to
% wake, each as propagator(State, Constraint), where State is idle, queued or done.
%
% The queue is an open list. Whatever narrows a domain takes its end as two more arguments, Q0 and Q.
% No variable is bound until the queue is empty, so no hook and no goal of the user runs in between. Until
% then a variable may have a domain of one value: ask fd_fixed/2, not integer/1.

:- library([clpfd]).
:- public(['$clpfd_hook'/2]).
:- imported([fd_var/1, fd_inf/2, fd_sup/2, fd_size/2, fd_dom/2]).

fd_var(X) :- '$get_attr'(X, clpfd, _).
fd_inf(X, Inf) :- fd_bounds(X, Min, _), Inf = Min.
fd_sup(X, Sup) :- fd_bounds(X, _, Max), Sup = Max.
fd_size(X, Size) :- fd_domain(X, Domain), fd_count(Domain, Count), Size = Count.
fd_dom(X, Term) :- fd_domain(X, Domain), fd_write_domain(Domain, Written), Term = Written.

fd_attribute(X, Attribute) :-
    (   '$get_attr'(X, clpfd, Found) -> Attribute = Found
    ;   var(X) -> Attribute = fd(inf, sup, [inf-sup], [], [], none)
    ;   raise(type_error(integer, X))
    ).

fd_bounds(X, Min, Max) :- ( integer(X) -> Min = X, Max = X ; fd_attribute(X, Fd), Fd = fd(Min, Max, _, _, _, _) ).
fd_domain(X, Domain) :- ( integer(X) -> Domain = [X-X] ; fd_attribute(X, Fd), Fd = fd(_, _, Domain, _, _, _) ).
fd_fixed(X, Value) :- fd_bounds(X, Value, Max), Value == Max.

% From now on, each can only be bound to an integer.
fd_declare([]).
fd_declare([X|Xs]) :- ( integer(X) -> true ; fd_attribute(X, Fd), '$put_attr'(X, clpfd, Fd) ), fd_declare(Xs).

fd_declare_list(Xs) :- must_be(list, Xs), fd_declare(Xs).

fd_restrict(X, Allowed, Q0, Q) :-
    (   integer(X) -> fd_contains(Allowed, X), Q0 = Q
    ;   fd_attribute(X, Fd), Fd = fd(_, _, Old, _, _, _),
        fd_intersection(Old, Allowed, New),
        ( New == Old -> Q0 = Q ; fd_update(X, Fd, New, Q0, Q) )
    ).

fd_narrow(X, Low, High, Q0, Q) :-
    fd_bounds(X, Min, Max),
    ( ( fd_less(Min, Low) ; fd_less(High, Max) ) -> fd_restrict(X, [Low-High], Q0, Q) ; Q0 = Q ).

fd_exclude(X, N, Q0, Q) :-
    (   integer(X) -> X =\= N, Q0 = Q
    ;   fd_attribute(X, Fd), Fd = fd(_, _, Old, _, _, _),
        ( fd_without(Old, N, New) -> fd_update(X, Fd, New, Q0, Q) ; Q0 = Q )
    ).

fd_equate(X, Y, [same(X, Y)|Q], Q).

fd_update(X, fd(_, _, _, OnChange, OnFix, Moves), Domain, Q0, Q) :-
    fd_ends(Domain, Min, Max),
    '$put_attr'(X, clpfd, fd(Min, Max, Domain, OnChange, OnFix, Moves)),
    (   Min == Max -> Q0 = [fixed(X, Min)|Q1], fd_wake(OnFix, Q1, Q2), fd_wake(OnChange, Q2, Q)
    ;   integer(Min), integer(Max) -> fd_wake(OnChange, Q0, Q)
    ;   OnChange == [] -> Q0 = Q
    ;   Q0 = [moved(X)|Q]
    ).

fd_wake([], Q, Q).
fd_wake([Propagator|Propagators], Q0, Q) :-
    (   Propagator = propagator(idle, _) -> '$setarg'(1, Propagator, queued), Q0 = [Propagator|Q1]
    ;   Q0 = Q1
    ),
    fd_wake(Propagators, Q1, Q).

% Queues the constraint now, and again at each Event, `change` or `fix`, of a variable in Watched.
fd_install(Constraint, Event, Watched, [Propagator|Q], Q) :-
    Propagator = propagator(queued, Constraint),
    term_variables(Watched, Variables),
    fd_watch(Variables, Event, Propagator).

fd_watch([], _, _).
fd_watch([X|Xs], Event, Propagator) :-
    fd_attribute(X, fd(Min, Max, Domain, OnChange, OnFix, Moves)),
    (   Event == fix -> '$put_attr'(X, clpfd, fd(Min, Max, Domain, OnChange, [Propagator|OnFix], Moves))
    ;   '$put_attr'(X, clpfd, fd(Min, Max, Domain, [Propagator|OnChange], OnFix, Moves))
    ),
    fd_watch(Xs, Event, Propagator).

fd_retire(Propagator) :- '$setarg'(1, Propagator, done).

% Empties the queue, and then makes all the bindings that it found in one unification.
fd_run(Queue, End) :- fd_drain(Queue, End, Over, Bindings), Over = true, fd_bind(Bindings, [], []).

fd_drain(Queue, End, Over, Bindings) :-
    (   var(Queue) -> Bindings = []
    ;   Queue = [Item|Items],
        (   Item = propagator(State, Constraint)
        ->  Bindings = Later,
            (   State == done -> End = NewEnd
            ;   '$setarg'(1, Item, idle), fd_propagate(Constraint, Item, End, NewEnd)
            )
        ;   Item = moved(X) -> Bindings = Later, fd_moved(X, Over, End, NewEnd)
        ;   Bindings = [Item|Later], End = NewEnd
        ),
        fd_drain(Items, NewEnd, Over, Later)
    ).

% An infinite domain could shrink for ever, as under X #> Y, Y #> X, X #> 0. So it wakes its propagators only
% a few times in one run. A count whose Over is bound is from an earlier run.
fd_moved(X, Over, Q0, Q) :-
    '$get_attr'(X, clpfd, fd(Min, Max, Domain, OnChange, OnFix, Moves)),
    ( Moves = moves(Run, Before), var(Run) -> Count is Before + 1 ; Count = 1 ),
    (   Count > 3 -> Q0 = Q
    ;   '$put_attr'(X, clpfd, fd(Min, Max, Domain, OnChange, OnFix, moves(Over, Count))), fd_wake(OnChange, Q0, Q)
    ).

% The propagators of a fixed variable have seen its value, so its hook need not run.
fd_bind([], Lefts, Rights) :- Lefts = Rights.
fd_bind([Binding|Bindings], Lefts, Rights) :-
    ( Binding = fixed(Left, Right) -> '$del_attr'(Left, clpfd) ; Binding = same(Left, Right) ),
    fd_bind(Bindings, [Left|Lefts], [Right|Rights]).

fd_propagate(linear(Relation, Terms, K), Self, Q0, Q) :- fd_propagate_linear(Relation, Terms, K, Self, Q0, Q).
fd_propagate(function(Name, X, Y, Z), Self, Q0, Q) :- fd_propagate_function(Name, X, Y, Z, Self, Q0, Q).
fd_propagate(differs(X, Before, After), _, Q0, Q) :- fd_propagate_differs(X, Before, After, Q0, Q).
fd_propagate(distinct(Xs), _, Q0, Q) :- fd_propagate_distinct(Xs, Q0, Q).
fd_propagate(element(Index, Items, X), Self, Q0, Q) :- fd_propagate_element(Index, Items, X, Self, Q0, Q).
fd_propagate(tuple(Xs, Rows), Self, Q0, Q) :- fd_propagate_tuple(Xs, Rows, Self, Q0, Q).
fd_propagate(reified(Test, Truth), Self, Q0, Q) :- fd_propagate_reified(Test, Truth, Self, Q0, Q).
fd_propagate(guarded(Truth, Definition), Self, Q0, Q) :- fd_propagate_guarded(Truth, Definition, Self, Q0, Q).

'$clpfd_hook'(fd(_, _, Domain, OnChange, OnFix, _), Other) :-
    (   integer(Other) -> fd_contains(Domain, Other), Queue = Q1
    ;   fd_attribute(Other, fd(Min, Max, ItsDomain, ItsOnChange, ItsOnFix, Moves)),
        append(OnChange, ItsOnChange, AllOnChange), append(OnFix, ItsOnFix, AllOnFix),
        '$put_attr'(Other, clpfd, fd(Min, Max, ItsDomain, AllOnChange, AllOnFix, Moves)),
        fd_restrict(Other, Domain, Queue, Q1)
    ),
    fd_wake(OnFix, Q1, Q2), fd_wake(OnChange, Q2, End),
    fd_run(Queue, End).
