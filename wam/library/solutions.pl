% All the solutions of a goal.

:- core([findall(?, 0, ?), bagof(?, 0, ?), setof(?, 0, ?)]).
:- public([findall(?, 0, ?, ?), aggregate_all(?, 0, ?), aggregate(?, 0, ?)]).

findall(Template, Goal, List) :-
    must_be(list_or_partial_list, List),
    findall(Template, Goal, List, []).

findall(Template, Goal, List, Tail) :-
    '$start_bag'(Bag),
    (   call(Goal), '$add_to_bag'(Bag, Template)
    ;   '$finish_bag'(Bag, List, Tail)
    ).

bagof(Template, Quantified, Bag) :-
    must_be(list_or_partial_list, Bag),
    strip_quantifiers(Quantified, Goal, Template, Bound),
    term_variables(Bound, BoundVariables),
    term_variables(BoundVariables-Goal, Variables),
    append(BoundVariables, Free, Variables),
    (   Free == []
    ->  findall(Template, Goal, Bag), Bag \== []
    ;   findall(Free-Template, Goal, Pairs),
        share_witness_variables(Pairs, _),
        keysort(Pairs, Sorted),
        group_pairs_by_key(Sorted, Groups),
        member(Free-Bag, Groups)
    ).

strip_quantifiers(Goal, Goal, Bound, Bound) :- var(Goal), !.
strip_quantifiers(Variables^Inner, Goal, Bound0, Bound) :- !, strip_quantifiers(Inner, Goal, Variables-Bound0, Bound).
strip_quantifiers(_:Inner, Goal, Bound0, Bound) :- !, strip_quantifiers(Inner, Goal, Bound0, Bound).
strip_quantifiers(Goal, Goal, Bound, Bound).

% Makes witnesses that are variants of each other identical, so that sorting brings them together.
share_witness_variables([], _).
share_witness_variables([Witness-_|Pairs], Shared) :-
    term_variables(Witness, Variables),
    append(Variables, _, Shared),
    share_witness_variables(Pairs, Shared).

setof(Template, Goal, Set) :-
    must_be(list_or_partial_list, Set),
    bagof(Template, Goal, Bag),
    sort(Bag, Set).

aggregate_all(Operation, Goal, Result) :-
    aggregation(Operation, Template),
    findall(Template, Goal, Values),
    combine(Operation, Values, Result).

aggregate(Operation, Goal, Result) :-
    aggregation(Operation, Template),
    bagof(Template, Goal, Values),
    combine(Operation, Values, Result).

aggregation(Operation, _) :- var(Operation), !, raise(instantiation_error).
aggregation(count, 1) :- !.
aggregation(max(Value, Witness), Value-Witness) :- !.
aggregation(min(Value, Witness), Value-Witness) :- !.
aggregation(Operation, Value) :- Operation =.. [Name, Value], memberchk(Name, [count, sum, max, min, bag, set]), !.
aggregation(Operation, _) :- raise(domain_error(aggregate_operation, Operation)).

combine(count, Values, Count) :- length(Values, Count).
combine(count(_), Values, Count) :- length(Values, Count).
combine(sum(_), Values, Sum) :- sum_list(Values, Sum).
combine(max(_), Values, Max) :- max_list(Values, Max0), Max is Max0.
combine(min(_), Values, Min) :- min_list(Values, Min0), Min is Min0.
combine(bag(_), Values, Values).
combine(set(_), Values, Set) :- sort(Values, Set).
combine(max(_, _), Pairs, max(Value, Witness)) :- evaluate_keys(Pairs, Keyed), sort(1, @>=, Keyed, [Value-Witness|_]).
combine(min(_, _), Pairs, min(Value, Witness)) :- evaluate_keys(Pairs, Keyed), sort(1, @=<, Keyed, [Value-Witness|_]).

evaluate_keys([], []).
evaluate_keys([Expression-Witness|Pairs], [Value-Witness|Keyed]) :- Value is Expression, evaluate_keys(Pairs, Keyed).
