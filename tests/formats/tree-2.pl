% A decision tree learned by hotpack. With the data loaded,
% hotpack_predict(Example, Prediction) applies it, and so does `hotpack predict`.

:- encoding(utf8).
:- style_check(-singleton).
:- discontiguous(hotpack_node/4).
:- discontiguous(hotpack_test/2).

hotpack_format(tree, 2).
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

% hotpack_node(Number, leaf or test(NewGoals, Yes, No), Prediction, TrainingExamples)
hotpack_node(1, test(1, 2, 3), neg, [20, 20]).
hotpack_test(1, leaves(A, B)) :- quiet(A, B).
hotpack_node(2, leaf, pos, [0, 20]).
hotpack_node(3, leaf, neg, [20, 0]).

hotpack_predict(Example, Prediction) :- hotpack_descend(1, Example, Prediction).

% A test that raises an error takes the no-branch.
hotpack_descend(Node, Example, Prediction) :-
    hotpack_node(Node, Branches, Here, _),
    !,
    (   Branches = test(_, Yes, No)
    ->  (   \+ \+ catch(hotpack_test(Node, Example), _, fail)
        ->  hotpack_descend(Yes, Example, Prediction)
        ;   hotpack_descend(No, Example, Prediction)
        )
    ;   Prediction = Here
    ).
