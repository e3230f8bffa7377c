% Counts, sums and extremes over the solutions of a goal.

:- library([aggregate]).
:- public([aggregate_all(?, 0, ?), aggregate_all(?, ?, 0, ?), aggregate(?, 0, ?), aggregate(?, ?, 0, ?), foreach(0, 0)]).

aggregate_all(Operation, Goal, Result) :-
    aggregate_plan(Operation, Plan, Template),
    findall(Template, Goal, Values),
    aggregate_values(Plan, Values, Result).

aggregate_all(Operation, Discriminator, Goal, Result) :-
    aggregate_plan(Operation, Plan, Template),
    findall(Discriminator-Template, Goal, Pairs),
    sort(Pairs, Distinct),
    pairs_values(Distinct, Values),
    aggregate_values(Plan, Values, Result).

aggregate(Operation, Goal, Result) :-
    aggregate_plan(Operation, Plan, Template),
    bagof(Template, Goal, Values),
    aggregate_values(Plan, Values, Result).

aggregate(Operation, Discriminator, Goal, Result) :-
    aggregate_plan(Operation, Plan, Template),
    setof(Discriminator-Template, Goal, Pairs),
    pairs_values(Pairs, Values),
    aggregate_values(Plan, Values, Result).

% Template is what to keep of each solution, and Plan what to do with them all.
aggregate_plan(Operation, Plan, Template) :-
    (   nonvar(Operation), aggregate_operation(Operation, Plan, Template) -> true
    ;   compound(Operation)
    ->  Operation =.. [Name|Operations], Plan = several(Name, Plans), aggregate_plans(Operations, Plans, Template)
    ;   aggregate_refuse(Operation)
    ).

aggregate_plans([], [], []).
aggregate_plans([Operation|Operations], [Plan|Plans], [Template|Templates]) :-
    ( nonvar(Operation), aggregate_operation(Operation, Plan, Template) -> true ; aggregate_refuse(Operation) ),
    aggregate_plans(Operations, Plans, Templates).

aggregate_refuse(Operation) :- must_be(nonvar, Operation), raise(domain_error(aggregate_template, Operation)).

aggregate_operation(count, count, 1).
aggregate_operation(count(Value), count, Value).
aggregate_operation(sum(Value), sum, Value).
aggregate_operation(max(Value), max, Value).
aggregate_operation(min(Value), min, Value).
aggregate_operation(bag(Value), bag, Value).
aggregate_operation(set(Value), set, Value).
aggregate_operation(max(Value, Witness), max_witness, Value-Witness).
aggregate_operation(min(Value, Witness), min_witness, Value-Witness).

aggregate_values(count, Values, Count) :- length(Values, Length), Count = Length.
aggregate_values(sum, Values, Sum) :- sum_list(Values, Sum).
aggregate_values(max, Values, Max) :- max_list(Values, Expression), Max is Expression.
aggregate_values(min, Values, Min) :- min_list(Values, Expression), Min is Expression.
aggregate_values(bag, Values, Values).
aggregate_values(set, Values, Set) :- sort(Values, Set).
aggregate_values(max_witness, [Expression-Witness|Pairs], max(Max, Best)) :-
    Value is Expression, aggregate_best(Pairs, max, Value, Witness, Max-Best).
aggregate_values(min_witness, [Expression-Witness|Pairs], min(Min, Best)) :-
    Value is Expression, aggregate_best(Pairs, min, Value, Witness, Min-Best).
aggregate_values(several(Name, Plans), Rows, Result) :- aggregate_columns(Plans, Rows, Results), Result =.. [Name|Results].

% Of equal values the first wins.
aggregate_best([], _, Value, Witness, Value-Witness).
aggregate_best([Expression-Other|Pairs], Extreme, Value, Witness, Best) :-
    Next is Expression,
    (   ( Extreme == max -> Next > Value ; Next < Value ) -> aggregate_best(Pairs, Extreme, Next, Other, Best)
    ;   aggregate_best(Pairs, Extreme, Value, Witness, Best)
    ).

aggregate_columns([], _, []).
aggregate_columns([Plan|Plans], Rows, [Result|Results]) :-
    aggregate_first_column(Rows, Column, Rests),
    aggregate_values(Plan, Column, Result),
    aggregate_columns(Plans, Rests, Results).

aggregate_first_column([], [], []).
aggregate_first_column([[First|Rest]|Rows], [First|Column], [Rest|Rests]) :- aggregate_first_column(Rows, Column, Rests).

% The variables that only Goal has are the same in all its instances.
foreach(Generator, Goal) :-
    term_variables(Generator, Own),
    term_variables(Own-Goal, Variables),
    append(Own, Shared, Variables),
    findall(Shared-Goal, Generator, Instances),
    foreach_prove(Instances, Shared).

foreach_prove([], _).
foreach_prove([Shared-Goal|Instances], Shared) :- call(Goal), foreach_prove(Instances, Shared).
