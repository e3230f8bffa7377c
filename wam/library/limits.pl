% The limits that a program sets itself. Those on inferences and time are a chain of terms
% '$limit'(Kind, End, Ball, Outer), which backtracking restores. The engine throws the ball of one that is passed.

:- library([time]).
:- public([call_with_inference_limit(0, ?, ?), call_with_time_limit(?, 0), call_with_depth_limit(0, ?, ?),
           depth_bound_call(0, ?)]).
:- core(['$within_limit'(0, ?, ?, ?), '$at_depth'(?, ?, 0), '$at_depth'(?, ?, 1, ?), '$at_depth'(?, ?, 2, ?, ?),
         '$at_depth'(?, ?, 3, ?, ?, ?), '$at_depth'(?, ?, 4, ?, ?, ?, ?)]).
:- imported([alarm/3, alarm/4, remove_alarm/1]).

call_with_inference_limit(Goal, Inferences, Result) :-
    must_be(integer, Inferences),
    '$new_limit'(call, 0, inference_limit_exceeded, Limit),
    catch('$within_limit'(Goal, Inferences, Limit, Outcome), inference_limit_exceeded, true),
    (   nonvar(Outcome) -> Result = Outcome
    ;   has_struck(Limit) -> Result = inference_limit_exceeded
    ;   throw(inference_limit_exceeded)
    ).

% Each solution gets the whole amount. The limit is set inside the catch/3, so it cannot strike outside.
'$within_limit'(Goal, Inferences, Limit, Outcome) :-
    Limit = '$limit'(_, _, _, Outer),
    '$choice'(Before),
    renew_limit(Limit, Inferences), '$set_limits'(Limit),
    call(Goal),
    '$set_limits'(Outer),
    '$choice'(After),
    (   After == Before -> Outcome = !
    ;   ( Outcome = true ; renew_limit(Limit, Inferences), '$set_limits'(Limit), fail )
    ).

% A few more inferences are the limit's own.
renew_limit(Limit, Inferences) :- Allowed is Inferences + 4, '$limit_end'(call, Allowed, End), '$nb_setarg'(2, Limit, End).

has_struck('$limit'(_, End, _, _)) :- End =:= (1 << 60) - 1.

call_with_time_limit(Seconds, Goal) :-
    (   Seconds > 0 -> start_time_limit(Seconds, time_limit_exceeded, Limit), arg(4, Limit, Outer)
    ;   throw(time_limit_exceeded)
    ),
    call(Goal), !,
    '$set_limits'(Outer).

start_time_limit(Seconds, Ball, Limit) :-
    Microseconds is ceiling(min(Seconds, 1.0e9) * 1000000),
    '$limit_end'(time, Microseconds, End),
    '$new_limit'(time, End, Ball, Limit),
    '$set_limits'(Limit).

alarm(Seconds, Goal, Alarm) :-
    '$effect', must_be(callable, Goal),
    ( Goal = throw(Ball) -> start_time_limit(Seconds, Ball, Alarm) ; raise(domain_error(throw_goal, Goal)) ).
alarm(Seconds, Goal, Alarm, _) :- alarm(Seconds, Goal, Alarm).

remove_alarm(Alarm) :-
    must_be(compound, Alarm), Alarm = '$limit'(_, _, _, Outer),
    Never is (1 << 60) - 1, '$nb_setarg'(2, Alarm, Never),
    '$new_limit'(time, 0, none, '$limit'(_, _, _, Newest)),
    ( Newest == Alarm -> '$set_limits'(Outer) ; true ).

% The state is depth(Limit, Deepest, Slack). A goal that cannot go more than Slack deep is simply called.
call_with_depth_limit(Goal, Limit, Result) :-
    must_be(integer, Limit),
    State = depth(Limit, 0, 1),
    (   '$at_depth'(State, 1, Goal), arg(2, State, Deepest), Result is max(Deepest, 1)
    ;   arg(2, State, Deepest), Deepest > Limit, Result = depth_limit_exceeded
    ).

depth_bound_call(Goal, Limit) :-
    (   '$height'(Goal, Height), Height =< Limit -> call(Goal)
    ;   '$at_depth'(depth(Limit, 0, Limit), 1, Goal)
    ).

'$at_depth'(State, Depth, Goal) :- '$choice'(Cut), solve_at(Goal, Depth, State, Cut).
'$at_depth'(State, Depth, Closure, A) :- '$at_depth'(State, Depth, call(Closure, A)).
'$at_depth'(State, Depth, Closure, A, B) :- '$at_depth'(State, Depth, call(Closure, A, B)).
'$at_depth'(State, Depth, Closure, A, B, C) :- '$at_depth'(State, Depth, call(Closure, A, B, C)).
'$at_depth'(State, Depth, Closure, A, B, C, D) :- '$at_depth'(State, Depth, call(Closure, A, B, C, D)).

solve_at(Goal, _, _, _) :- \+ callable(Goal), !, must_be(callable, Goal).
solve_at(!, _, _, Cut) :- !, '$cut'(Cut).
solve_at((A, B), Depth, State, Cut) :- !, solve_at(A, Depth, State, Cut), solve_at(B, Depth, State, Cut).
solve_at((Left ; Else), Depth, State, Cut) :- !,
    (   nonvar(Left), Left = (If -> Then)
    ->  ( '$at_depth'(State, Depth, If) -> solve_at(Then, Depth, State, Cut) ; solve_at(Else, Depth, State, Cut) )
    ;   nonvar(Left), Left = (If *-> Then)
    ->  ( '$at_depth'(State, Depth, If) *-> solve_at(Then, Depth, State, Cut) ; solve_at(Else, Depth, State, Cut) )
    ;   ( solve_at(Left, Depth, State, Cut) ; solve_at(Else, Depth, State, Cut) )
    ).
solve_at((If -> Then), Depth, State, Cut) :- !, solve_at((If -> Then ; fail), Depth, State, Cut).
solve_at((If *-> Then), Depth, State, Cut) :- !, solve_at((If *-> Then ; fail), Depth, State, Cut).
solve_at(\+ Goal, Depth, State, _) :- !, \+ '$at_depth'(State, Depth, Goal).
solve_at(Module:Goal, Depth, State, Cut) :- !,
    '$resolved_goal'(Module:Goal, Resolved),
    ( nonvar(Resolved), Resolved = _:_ -> reach_depth(Depth, State), call(Resolved) ; solve_at(Resolved, Depth, State, Cut) ).
solve_at(Goal, Depth, State, _) :-
    State = depth(Limit, _, Slack),
    (   '$height'(Goal, Height), Height =< Slack, ( Height =< 1 ; Depth + Height - 1 =< Limit )
    ->  ( Height =:= 0 -> true ; reach_depth(Depth, State) ), call(Goal)
    ;   Goal =.. [call, Closure|Extra]
    ->  extend_closure(Closure, Extra, Called), '$at_depth'(State, Depth, Called)
    ;   reach_depth(Depth, State), Deeper is Depth + 1,
        (   '$goal_arguments'(Goal, Places)
        ->  Goal =.. [Name|Arguments], deepen_arguments(Arguments, 1, Places, '$at_depth'(State, Deeper), Deepened),
            Called =.. [Name|Deepened], call(Called)
        ;   '$choice'(Cut), clause(Goal, Body), solve_at(Body, Deeper, State, Cut)
        )
    ).

reach_depth(Depth, State) :-
    State = depth(Limit, Deepest, _),
    ( Depth > Deepest -> '$nb_setarg'(2, State, Depth) ; true ),
    Depth =< Limit.

extend_closure(Closure, Extra, Goal) :-
    must_be(callable, Closure),
    (   Closure = Module:Inner -> Goal = Module:Plain, extend_closure(Inner, Extra, Plain)
    ;   Closure =.. Parts, append(Parts, Extra, Extended), Goal =.. Extended
    ).

deepen_arguments([], _, _, _, []).
deepen_arguments([Argument|Arguments], Position, Places, Wrapper, [Deepened|Rest]) :-
    (   memberchk(Position-Extra, Places), Extra =< 4, ( Extra =:= 0 ; callable(Argument), \+ is_grammar_construct(Argument) )
    ->  deepen_goal(Argument, Wrapper, Deepened)
    ;   Deepened = Argument
    ),
    Next is Position + 1,
    deepen_arguments(Arguments, Next, Places, Wrapper, Rest).

is_grammar_construct(Body) :- memberchk(Body, [[], [_|_], (_, _), (_ ; _), (_ -> _), \+ _, {_}, !]).

deepen_goal(Qualified, Wrapper, Variables^Deepened) :-
    strip_module(Qualified, Module, Goal), nonvar(Goal), Goal = Variables^Inner, !,
    deepen_goal(Module:Inner, Wrapper, Deepened).
deepen_goal(Goal, '$at_depth'(State, Depth), '$at_depth'(State, Depth, Goal)).
