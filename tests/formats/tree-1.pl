% A decision tree learned by hotpack. With the data loaded,
% hotpack_predict(Example, Prediction) applies it, and so does `hotpack predict`.

:- encoding(utf8).
:- style_check(-singleton).
:- discontiguous(hotpack_node/4).
:- discontiguous(hotpack_test/2).

hotpack_format(tree, 1).
hotpack_target(keys(job(A, _)), classes([fix, keep, scrap]), [part(A, _)]).

% hotpack_node(Number, leaf or test(NewGoals, Yes, No), Prediction, TrainingExamples)
hotpack_node(1, test(1, 2, 5), fix, [2, 2, 2]).
hotpack_test(1, job(A, _)) :- part(A, B).
hotpack_node(2, test(1, 3, 4), fix, [2, 0, 2]).
hotpack_test(2, job(A, _)) :- part(A, B), kind(B, belt).
hotpack_node(3, leaf, scrap, [0, 0, 2]).
hotpack_node(4, leaf, fix, [2, 0, 0]).
hotpack_node(5, leaf, keep, [0, 2, 0]).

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
