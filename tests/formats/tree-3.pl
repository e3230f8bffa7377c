% A decision tree learned by hotpack. With the data loaded,
% hotpack_predict(Example, Prediction) applies it, and so does `hotpack predict`.

:- encoding(utf8).
:- style_check(-singleton).
:- discontiguous(hotpack_node/4).
:- discontiguous(hotpack_test/2).

hotpack_format(tree, 3).
hotpack_target(keys(y(A, B, C)), classes([neg, pos]), []).
hotpack_schema([
    examples(y, y, [x(integer, quantity, needed), z(integer, ignored), w(float, ignored)]),
    table(train, [x(integer, ignored), z(integer, ignored), w(float, ignored), y(integer, ignored)])]).

% hotpack_node(Number, leaf or test(NewGoals, Yes, No), Prediction, TrainingExamples)
hotpack_node(1, test(2, 2, 3), pos, [200, 40]).
hotpack_test(1, y(A, B, C)) :- number(A), A > 0.5.
hotpack_node(2, leaf, pos, [80, 40]).
hotpack_node(3, leaf, neg, [120, 0]).

% hotpack_shares(Node, WeightOfEachClass)
hotpack_shares(1, [0.454545, 0.545455]).
hotpack_shares(2, [0.25, 0.75]).
hotpack_shares(3, [1, 0]).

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
