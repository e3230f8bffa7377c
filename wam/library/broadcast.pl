% Events, and the goals that listen for them.

:- library([broadcast]).
:- public([listen(?, 0), listen(?, ?, 0), unlisten/1, unlisten/2, unlisten/3, listening/3, broadcast/1,
           broadcast_request/1]).

listen(Event, Goal) :- listen(user, Event, Goal).

listen(Listener, Event, Goal) :-
    (   listening(L, E, G), L-E-G =@= Listener-Event-Goal -> true
    ;   asserta('$listener'(Event, Listener, Goal))
    ).

unlisten(Listener) :- unlisten(Listener, _, _).
unlisten(Listener, Event) :- unlisten(Listener, Event, _).
unlisten(Listener, Event, Goal) :- retractall('$listener'(Event, Listener, Goal)).

listening(Listener, Event, Goal) :- clause('$listener'(Event, Listener, Goal), true).

broadcast(Event) :- \+ ( broadcast_request(Event), fail ).

% What it calls is known only when it runs.
broadcast_request(Event) :- '$effect', listening(_, Event, Goal), call(Goal).
