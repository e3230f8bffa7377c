% An ensemble of decision trees learned by hotpack. With the data loaded,
% hotpack_predict(Example, Prediction) applies it, and so does `hotpack predict`.
% hotpack_probabilities(Example, Pairs) gives Class-Probability for each class.

:- encoding(utf8).
:- style_check(-singleton).
:- dynamic((hotpack_test/2, hotpack_feature/3, hotpack_importance/3)).
:- discontiguous((hotpack_test/2, hotpack_feature/3, hotpack_words/2)).

hotpack_format(ensemble, 3).
hotpack_target(keys(y(A, B)), regression, []).
hotpack_schema([
    examples(y, y, [x(float, quantity, gaps, needed), z(atom, category, needed)]),
    table(train, [x(float, ignored), z(atom, ignored), y(float, ignored)])]).

% hotpack_ensemble(Method, Tests, Trees, Base, TrainingExamples)
hotpack_ensemble(boost, 2, 3, [3.3999999999999995], mean(40, 3.3999999999999995)).

hotpack_feature(1, y(A, B), A) :- number(A).
hotpack_words(1, x).
hotpack_test(2, y(A, B)) :- B == b.
hotpack_words(2, 'z is b').

% hotpack_importance(Test, Share, TrainingExamplesCovered)
hotpack_importance(1, 0.984906, mean(35, 2.5285714285714285)).
hotpack_importance(2, 0.0150941, mean(20, 3)).

% hotpack_effects(Test, Pairs of a value and the mean prediction there)
hotpack_effects(1, [none-[8.219], 0.85-[1.45633], 1.85-[1.60571], 3.1-[1.45633], 4.35-[1.45633], 5.35-[3.25385], 6.6-[4.09471], 7.6-[3.88994], 8.85-[3.88994], 9.6-[4.02646]]).
hotpack_effects(2, [none-[3.85206], 1-[3.02729]]).

% A tree is if(Test, Yes, No), or a leaf: a list of numbers, or of pairs Class-Share.
hotpack_tree(1, if(1,if(1> 4.9734,if(2,[0.458333],[0.0428571]),[-1.09643]),[2.44])).
hotpack_tree(2, if(1,if(1> 4.9734,if(2,[0.280729],[0.0228572]),if(2,[-0.357142],[-0.751487])),[1.464])).
hotpack_tree(3, if(1,if(1=< 4.9734,if(2,[-0.191326],[-0.394531]),if(2,[0.160417],[0.0146939])),[0.915])).

hotpack_predict(Example, Prediction) :-
    (   hotpack_target(_, regression, _)
    ->  hotpack_outputs(Example, [Prediction])
    ;   hotpack_probabilities(Example, Pairs),
        findall(P, hotpack_item(_, Pairs, _-P), Ps),
        hotpack_max(Ps, Most),
        once(hotpack_item(_, Pairs, Class-Most)),
        Prediction = Class
    ).

hotpack_probabilities(Example, Pairs) :-
    hotpack_target(_, classes(Classes), _),
    hotpack_outputs(Example, Outputs),
    (   hotpack_ensemble(boost, _, _, _, _)
    ->  hotpack_max(Outputs, Most),
        findall(Odd, (hotpack_item(_, Outputs, Output), Odd is exp(Output - Most)), Odds)
    ;   Odds = Outputs
    ),
    hotpack_sum(Odds, 0, Total),
    findall(Class-P,
            (hotpack_item(N, Classes, Class), hotpack_item(N, Odds, Share), P is Share / Total),
            Pairs).

hotpack_outputs(Example, Outputs) :-
    hotpack_ensemble(Method, _, Trees, Bases, _),
    findall(F-V, (hotpack_importance(F, _, _), once(catch(hotpack_feature(F, Example, V), _, fail))), Features),
    findall(Leaf, (hotpack_tree(_, Tree), hotpack_leaf(Tree, Example, Features, Leaf)), Leaves),
    findall(Output,
            (   hotpack_item(N, Bases, Base),
                findall(Value, (hotpack_item(_, Leaves, Values), hotpack_value(N, Values, Value)), Column),
                hotpack_sum(Column, 0, Sum),
                (   Method = boost -> Output is Base + Sum
                ;   hotpack_target(_, regression, _) -> Output is Base + Sum / Trees
                ;   Output is Base * Sum
                )
            ),
            Outputs).

hotpack_leaf(Tree, Example, Features, Leaf) :-
    (   Tree = if(Test, Yes, No)
    ->  (   hotpack_holds(Test, Example, Features)
        ->  hotpack_leaf(Yes, Example, Features, Leaf)
        ;   hotpack_leaf(No, Example, Features, Leaf)
        )
    ;   Leaf = Tree
    ).

% A test that has no solution, or raises an error, takes the no-branch.
hotpack_holds(Test, Example, Features) :-
    (   Test = (N > Bound) -> hotpack_item(_, Features, N-Value), Value > Bound
    ;   Test = (N =< Bound) -> hotpack_item(_, Features, N-Value), Value =< Bound
    ;   hotpack_item(_, Features, Test-_) -> true
    ;   \+ \+ catch(hotpack_test(Test, Example), _, fail)
    ).

hotpack_value(N, Leaf, Value) :-
    ( Leaf = [_-_|_] -> hotpack_item(_, Leaf, N-Value) ; hotpack_item(N, Leaf, Value) ).

% The data may have its own member/2 and the like.
hotpack_item(N, List, Item) :- hotpack_item(List, 1, N, Item).
hotpack_item([Item|_], N, N, Item).
hotpack_item([_|Items], At, N, Item) :- Next is At + 1, hotpack_item(Items, Next, N, Item).

hotpack_sum([], Sum, Sum).
hotpack_sum([X|Xs], Before, Sum) :- After is Before + X, hotpack_sum(Xs, After, Sum).

hotpack_max([X|Xs], Most) :- ( hotpack_max(Xs, Y), Y > X -> Most = Y ; Most = X ).
