% Searching for values of the variables of clpfd.

:- library([clpfd]).
:- public(['$fd_first_cost'/4]).
:- imported([indomain/1, label/1, labeling/2]).
:- traits(constrains, all).

indomain(X) :- labeling([], [X]).
label(Xs) :- labeling([], Xs).

labeling(Options, Xs) :-
    must_be(list, Options), must_be(list, Xs), fd_must_be_finite(Xs),
    Strategy = strategy(Selection, Order, Branching),
    fd_read_options(Options, Options, Strategy, Objectives),
    fd_default(Selection, leftmost), fd_default(Order, up), fd_default(Branching, step),
    fd_costs(Objectives, Costs),
    fd_optimise(Costs, Xs, Strategy).

fd_must_be_finite([]).
fd_must_be_finite([X|Xs]) :-
    fd_bounds(X, Min, Max),
    ( integer(Min), integer(Max) -> fd_must_be_finite(Xs) ; raise(instantiation_error) ).

fd_read_options([], _, _, []).
fd_read_options([Option|Options], All, Strategy, Objectives) :-
    (   var(Option) -> raise(instantiation_error)
    ;   Option = min(Expression) -> Objectives = [Expression|Rest]
    ;   Option = max(Expression) -> Objectives = [-Expression|Rest]
    ;   fd_option(Option, Strategy, Chosen)
    ->  (   var(Chosen) -> Chosen = Option, Objectives = Rest
        ;   Chosen == Option -> raise(domain_error(nonrepeating_labeling_options, All))
        ;   raise(domain_error(consistent_labeling_options, All))
        )
    ;   raise(domain_error(labeling_option, Option))
    ),
    fd_read_options(Options, All, Strategy, Rest).

fd_option(Option, strategy(Selection, Order, Branching), Chosen) :-
    (   memberchk(Option, [leftmost, ff, ffc, min, max]) -> Chosen = Selection
    ;   memberchk(Option, [up, down]) -> Chosen = Order
    ;   memberchk(Option, [step, enum, bisect]), Chosen = Branching
    ).

fd_default(Chosen, Default) :- ( var(Chosen) -> Chosen = Default ; true ).

fd_costs([], []).
fd_costs([Expression|Expressions], [Cost|Costs]) :- fd_compare(eq, Cost, Expression, 0), fd_costs(Expressions, Costs).

% Gives all the solutions, the cheapest first.
fd_optimise([], Xs, Strategy) :- fd_label(Xs, Strategy).
fd_optimise([Cost|Costs], Xs, Strategy) :-
    findall(Cost, '$fd_first_cost'(Xs, Strategy, Cost, sup), [First]),
    fd_bounds(Cost, Min, _),
    fd_least_cost(Min, First, Xs, Strategy, Cost, Least),
    (   Cost = Least, fd_optimise(Costs, Xs, Strategy)
    ;   Above is Least + 1, fd_keep_between(Cost, Above, sup), fd_optimise([Cost|Costs], Xs, Strategy)
    ).

% No solution costs less than Low, and one costs Known. Halving the gap bounds the number of searches.
fd_least_cost(Low, Known, Xs, Strategy, Cost, Least) :-
    (   Low == Known -> Least = Known
    ;   ( Low == inf -> Limit is Known - 1 - abs(Known) ; Limit is (Low + Known) div 2 ),
        findall(Cost, '$fd_first_cost'(Xs, Strategy, Cost, Limit), Found),
        (   Found = [Better] -> fd_least_cost(Low, Better, Xs, Strategy, Cost, Least)
        ;   Above is Limit + 1, fd_least_cost(Above, Known, Xs, Strategy, Cost, Least)
        )
    ).

'$fd_first_cost'(Xs, Strategy, Cost, Limit) :-
    fd_keep_between(Cost, inf, Limit), fd_label(Xs, Strategy), !, must_be(integer, Cost).

fd_keep_between(X, Low, High) :- fd_narrow(X, Low, High, Queue, End), fd_run(Queue, End).

fd_label([], _).
fd_label([First|Others], Strategy) :-
    (   nonvar(First) -> fd_label(Others, Strategy)
    ;   Strategy = strategy(Selection, Order, Branching),
        (   Selection == leftmost -> X = First
        ;   fd_rank(Selection, First, Rank), fd_select(Others, Selection, First, Rank, X)
        ),
        fd_branch(Branching, Order, X),
        fd_label([First|Others], Strategy)
    ).

% The leftmost of those with the lowest rank.
fd_select([], _, X, _, X).
fd_select([Next|Others], Selection, Best, BestRank, X) :-
    (   var(Next), fd_rank(Selection, Next, Rank), Rank @< BestRank -> fd_select(Others, Selection, Next, Rank, X)
    ;   fd_select(Others, Selection, Best, BestRank, X)
    ).

fd_rank(ff, X, Size) :- fd_size(X, Size).
fd_rank(ffc, X, Size-Rank) :-
    fd_size(X, Size), fd_attribute(X, fd(_, _, _, OnChange, OnFix, _)),
    length(OnChange, M), length(OnFix, N), Rank is -(M + N).
fd_rank(min, X, Min) :- fd_bounds(X, Min, _).
fd_rank(max, X, Rank) :- fd_bounds(X, _, Max), Rank is -Max.

fd_branch(step, Order, X) :-
    ( Order == up -> fd_bounds(X, N, _) ; fd_bounds(X, _, N) ),
    ( X = N ; fd_exclude(X, N, Queue, End), fd_run(Queue, End) ).
fd_branch(enum, Order, X) :-
    fd_domain(X, Domain),
    ( Order == up -> Sign = 1 ; Sign = -1 ),
    fd_image(Domain, Sign, 0, Signed), member(Low-High, Signed), between(Low, High, M), N is Sign * M, X = N.
fd_branch(bisect, Order, X) :-
    fd_bounds(X, Min, Max), Middle is min((Min + Max) // 2, Max - 1), Above is Middle + 1,
    ( Order == up -> Halves = [Min-Middle, Above-Max] ; Halves = [Above-Max, Min-Middle] ),
    member(Low-High, Halves), fd_keep_between(X, Low, High).
