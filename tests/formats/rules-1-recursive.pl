% Rules learned by hotpack. Load them after the data, and call them as any others.
% hotpack_predict(Example, Class) applies them too, and so does `hotpack predict`.

:- encoding(utf8).
:- style_check(-singleton).

hotpack_format(rules, 1).
hotpack_target(keys(reaches(A, B)), classes([neg, pos]), []).

% hotpack_rules(Count, DefaultClass, TrainingExamplesNotCovered)
hotpack_rules(2, neg, [4, 0]).

reaches(A, B) :- link(A, B).
reaches(A, B) :- link(A, C), reaches(C, B).

% hotpack_covers(Rule, TrainingExamplesOfEachClass)
hotpack_covers(1, [0, 1]).
hotpack_covers(2, [0, 4]).

hotpack_rule(reaches(A, B), pos) :- reaches(A, B).

% A rule that raises an error leaves the example to the default class.
hotpack_predict(Example, Class) :-
    (   catch(hotpack_rule(Example, Found), _, fail)
    ->  Class = Found
    ;   hotpack_rules(_, Class, _)
    ).
