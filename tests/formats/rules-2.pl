% Rules learned by hotpack. Load them after the data, and call them as any others.
% hotpack_predict(Example, Class) applies them too, and so does `hotpack predict`.

:- encoding(utf8).
:- style_check(-singleton).

hotpack_format(rules, 2).
hotpack_target(keys(leaves(A, B)), classes([neg, pos]), []).
hotpack_schema([
    examples(leaves, leaves, [customer_id(integer, key, needed), at(date, time, needed)]),
    table(orders, [customer_id(integer, link, to(customer_id), needed), day(date, time, needed), total(integer, ignored)])]).

% The rules that the tests call. Where the data defines one of these predicates, the data's stands alone.
:- discontiguous(hotpack_background/1).
:- if(\+ current_predicate(quiet/2)).
hotpack_background(quiet/2).
quiet(A, B) :- \+ (orders(A, C, _), pause(D), C =< B, B-C < D), \+ excused(A).
:- endif.
:- if(\+ current_predicate(pause/1)).
hotpack_background(pause/1).
pause(5000000).
:- endif.
:- if(\+ current_predicate(excused/1)).
hotpack_background(excused/1).
:- dynamic(excused/1).
:- endif.

% hotpack_rules(Count, DefaultClass, TrainingExamplesNotCovered)
hotpack_rules(1, neg, [20, 0]).

leaves(A, B) :- quiet(A, B).

% hotpack_covers(Rule, TrainingExamplesOfEachClass)
hotpack_covers(1, [0, 20]).

hotpack_rule(leaves(A, B), pos) :- leaves(A, B).

% A rule that raises an error leaves the example to the default class.
hotpack_predict(Example, Class) :-
    (   catch(hotpack_rule(Example, Found), _, fail)
    ->  Class = Found
    ;   hotpack_rules(_, Class, _)
    ).
