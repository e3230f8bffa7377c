% An ensemble of decision trees learned by hotpack. With the data loaded,
% hotpack_predict(Example, Prediction) applies it, and so does `hotpack predict`.
% hotpack_probabilities(Example, Pairs) gives Class-Probability for each class.

:- encoding(utf8).
:- style_check(-singleton).

hotpack_format(ensemble, 2).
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

% hotpack_ensemble(Method, Tests, Trees, Base, TrainingExamples)
hotpack_ensemble(boost, 1, 2, [2.99573,2.99573], [20, 20]).

hotpack_test(1, leaves(A, B)) :- quiet(A, B).

% hotpack_importance(Test, Share, TrainingExamplesCovered)
hotpack_importance(1, 1, [0, 20]).

% A tree is if(Test, Yes, No), or a leaf: a list of numbers.
hotpack_tree(1, if(1,[-0.0194444,0.0194444],[0.0194444,-0.0194444])).
hotpack_tree(2, if(1,[-0.0194444,0.0194444],[0.0194444,-0.0194444])).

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
