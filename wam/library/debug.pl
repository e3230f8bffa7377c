% Assertions, and messages that are printed only for the topics that are switched on.

:- library([debug]).
:- public([assertion(0), debug/1, nodebug/1, debugging/1, debug/3]).

assertion(Goal) :-
    (   \+ catch(Goal, error(Formal, Context), throw(error(assertion_error(error(Formal, Context), Goal), _)))
    ->  raise(assertion_error(fail, Goal))
    ;   true
    ).

debug(Topic) :- nodebug(Topic), assertz('$debug_topic'(Topic)).
nodebug(Topic) :- retractall('$debug_topic'(Topic)).
debugging(Topic) :- clause('$debug_topic'(Topic), true).

debug(Topic, Format, Arguments) :-
    (   \+ debugging(Topic) -> true
    ;   format(atom(Message), Format, Arguments), format(user_error, '% ~w~n', [Message])
    ).
