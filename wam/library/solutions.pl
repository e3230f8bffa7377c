% All the solutions of a goal.

:- core([findall(?, 0, ?), bagof(?, 0, ?), setof(?, 0, ?)]).
:- public([findall(?, 0, ?, ?)]).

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
strip_quantifiers(Module:Inner, Module:Goal, Bound0, Bound) :- !, strip_quantifiers(Inner, Goal, Module-Bound0, Bound).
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
