% Shows that a program's goal never ends, where it comes back to a call that it is still inside.
%
% If that call has given no solution yet, and the new one differs only in the names of its variables, the new one
% will do just the same. As in Brent's search for cycles, only one of the calls above is kept, and it is replaced at
% depths that double. The clauses are without side effects, and have no cut of their own.

:- library([]).
:- core(['$runs_for_ever'/2, '$look_for_loop'/2]).

'$runs_for_ever'(Goal, Clauses) :- catch('$look_for_loop'(Goal, Clauses), '$loop', true).

'$look_for_loop'(Goal, Clauses) :- loop_call(Goal, Clauses, kept(none, exited), 1, 1), !, fail.

loop_call(Goal, Clauses, Kept, Depth, Renewal) :-
    Deeper is Depth + 1,
    (   Kept = kept(Above-Ages, running), Above =@= Goal, loop_state(Goal, State), State =@= Above-Ages
    ->  throw('$loop')
    ;   Depth =:= Renewal, loop_state(Goal, State)
    ->  copy_term(State, Copy), New = kept(Copy, running), Later is 2 * Depth,
        loop_clauses(Goal, Clauses, New, Deeper, Later),
        '$nb_setarg'(2, New, exited)
    ;   loop_clauses(Goal, Clauses, Kept, Deeper, Renewal)
    ).

% All that a call's course depends on: @</2 can tell its variables apart by age. It fails under constraints.
loop_state(Goal, Goal-Ages) :- term_attvars(Goal, []), term_variables(Goal, Variables), msort(Variables, Ages).

loop_clauses(Goal, Clauses, Kept, Depth, Renewal) :-
    member(Clause, Clauses),
    copy_term(Clause, (Goal :- Body)),
    loop_body(Body, Clauses, Kept, Depth, Renewal).

loop_body(Body, Clauses, Kept, Depth, Renewal) :-
    (   Body = (First, Rest)
    ->  loop_body(First, Clauses, Kept, Depth, Renewal), loop_body(Rest, Clauses, Kept, Depth, Renewal)
    ;   functor(Body, Name, Arity), functor(Head, Name, Arity), \+ \+ memberchk((Head :- _), Clauses)
    ->  loop_call(Body, Clauses, Kept, Depth, Renewal)
    ;   call(Body)
    ).
