% The clock, and other measures of a run.

:- library([statistics]).
:- public([get_time/1, statistics/2, time(0)]).

get_time(Seconds) :- Seconds is realtime.

time(Goal) :-
    '$inferences'(Before), Start is cputime,
    (   call(Goal) *-> report_time(Before, Start)
    ;   report_time(Before, Start), fail
    ).

report_time(Before, Start) :-
    '$inferences'(After), Inferences is After - Before, Seconds is cputime - Start,
    format(user_error, '% ~D inferences, ~3f seconds~n', [Inferences, Seconds]).

statistics(Key, Value) :-
    must_be(atom, Key),
    ( measure_of_run(Key, Found) -> Value = Found ; raise(domain_error(statistics_key, Key)) ).

measure_of_run(cputime, Seconds) :- Seconds is cputime.
measure_of_run(process_cputime, Seconds) :- Seconds is cputime.
measure_of_run(inferences, Count) :- '$inferences'(Count).
measure_of_run(runtime, Pair) :- Now is round(1000 * cputime), with_time_since_last('$runtime', Now, Pair).
measure_of_run(walltime, Pair) :- '$wall_milliseconds'(Now), with_time_since_last('$walltime', Now, Pair).
measure_of_run(real_time, Pair) :- Now is floor(realtime), with_time_since_last('$real_time', Now, Pair).

with_time_since_last(Clock, Now, [Now, Since]) :- flag(Clock, Last, Now), Since is Now - Last.
