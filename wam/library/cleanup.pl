% A goal that runs when another is done with: when that has no more solutions, throws, or is cut.

:- library([]).
:- public([call_cleanup(0, 0), setup_call_cleanup(0, 0, 0)]).
:- traits(cleans_up, all).

call_cleanup(Goal, Cleanup) :- setup_call_cleanup(true, Goal, Cleanup).

setup_call_cleanup(Setup, Goal, Cleanup) :-
    once(Setup),
    must_be(callable, Cleanup),
    '$choice'(Outer),
    (   '$choice'(Own), catch(Goal, Ball, Threw = true), '$choice'(Newest),
        (   Threw == true -> '$cut'(Outer), catch(( Cleanup -> true ; true ), _, true), throw(Ball)
        ;   Newest == Own -> '$cut'(Outer), ignore(Cleanup)
        ;   '$on_cut'(Cleanup)
        )
    ;   ignore(Cleanup), fail
    ).
