% The clock, and other measures of a run.

:- library([statistics]).
:- public([get_time/1, statistics/2]).

get_time(Seconds) :- Seconds is realtime.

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
