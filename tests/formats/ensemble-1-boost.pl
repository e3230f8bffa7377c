% An ensemble of decision trees learned by hotpack. With the data loaded,
% hotpack_predict(Example, Prediction) applies it, and so does `hotpack predict`.
% hotpack_probabilities(Example, Pairs) gives Class-Probability for each class.

:- encoding(utf8).
:- style_check(-singleton).

hotpack_format(ensemble, 1).
hotpack_target(keys(job(A, _)), classes([fix, keep, scrap]), [part(A, _), job(A, _)]).

% hotpack_ensemble(Method, Tests, Trees, Base, TrainingExamples)
hotpack_ensemble(boost, 2, 3, [0.693147,0.693147,0.693147], [2, 2, 2]).

hotpack_test(1, job(A, _)) :- part(A, B).
hotpack_test(2, job(A, _)) :- part(A, B), kind(B, belt).

% hotpack_importance(Test, Share, TrainingExamplesCovered)
hotpack_importance(1, 0.436164, [2, 0, 2]).
hotpack_importance(2, 0.563836, [0, 0, 2]).

% A tree is if(Test, Yes, No), or a leaf: a list of numbers.
hotpack_tree(1, if(1,if(2,[-0.153846,-0.153846,0.307692],[0.307692,-0.153846,-0.153846]),[-0.153846,0.307692,-0.153846])).
hotpack_tree(2, if(1,[0.0980639,-0.20604,0.0980639],[-0.132568,0.248945,-0.132568])).
hotpack_tree(3, if(2,[-0.141163,-0.109976,0.232495],[0.104771,0.0870733,-0.199714])).

hotpack_predict(Example, Prediction) :-
    (   hotpack_target(_, regression, _)
    ->  hotpack_outputs(Example, [Prediction])
    ;   hotpack_probabilities(Example, Pairs),
        findall(P, member(_-P, Pairs), Ps),
        max_list(Ps, Most),
        memberchk(Class-Most, Pairs),
        Prediction = Class
    ).

hotpack_probabilities(Example, Pairs) :-
    hotpack_target(_, classes(Classes), _),
    hotpack_outputs(Example, Outputs),
    (   hotpack_ensemble(boost, _, _, _, _)
    ->  max_list(Outputs, Most),
        findall(Odd, (member(Output, Outputs), Odd is exp(Output - Most)), Odds)
    ;   Odds = Outputs
    ),
    sum_list(Odds, Total),
    findall(Class-P, (nth1(N, Classes, Class), nth1(N, Odds, Share), P is Share / Total), Pairs).

hotpack_outputs(Example, Outputs) :-
    hotpack_ensemble(Method, _, Trees, Bases, _),
    findall(Leaf, (hotpack_tree(_, Tree), hotpack_leaf(Tree, Example, Leaf)), Leaves),
    findall(Output,
            (   nth1(N, Bases, Base),
                findall(Value, (member(Values, Leaves), nth1(N, Values, Value)), Column),
                sum_list(Column, Sum),
                (   Method = boost -> Output is Base + Sum
                ;   hotpack_target(_, regression, _) -> Output is Base + Sum / Trees
                ;   Output is Base * Sum
                )
            ),
            Outputs).

% A test that raises an error takes the no-branch.
hotpack_leaf(Tree, Example, Leaf) :-
    (   Tree = if(Test, Yes, No)
    ->  (   \+ \+ catch(hotpack_test(Test, Example), _, fail)
        ->  hotpack_leaf(Yes, Example, Leaf)
        ;   hotpack_leaf(No, Example, Leaf)
        )
    ;   Leaf = Tree
    ).
