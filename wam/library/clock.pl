% The clock.

:- public([get_time/1, statistics/2]).

get_time(Seconds) :- Seconds is realtime.

statistics(Key, Value) :-
    must_be(atom, Key),
    (   Key == cputime -> Value is cputime
    ;   Key == runtime -> Milliseconds is round(1000 * cputime), Value = [Milliseconds, 0]
    ;   raise(domain_error(statistics_key, Key))
    ).
