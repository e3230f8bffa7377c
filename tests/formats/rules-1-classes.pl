% Rules learned by hotpack. Load them after the data, and call them as any others.
% hotpack_predict(Example, Class) applies them too, and so does `hotpack predict`.

:- encoding(utf8).
:- style_check(-singleton).

hotpack_format(rules, 1).
hotpack_target(keys(job(A, _)), classes([fix, ok, scrap]), [kind(A, _)]).

% hotpack_rules(Count, DefaultClass, TrainingExamplesNotCovered)
hotpack_rules(2, ok, [0, 3, 0]).

hotpack_rule(job(A, _), fix) :- kind(A, gear).
hotpack_rule(job(A, _), scrap) :- kind(A, belt).

% hotpack_covers(Rule, TrainingExamplesOfEachClass)
hotpack_covers(1, [2, 0, 0]).
hotpack_covers(2, [0, 0, 2]).

% A rule that raises an error leaves the example to the default class.
hotpack_predict(Example, Class) :-
    (   catch(hotpack_rule(Example, Found), _, fail)
    ->  Class = Found
    ;   hotpack_rules(_, Class, _)
    ).
