% Cutting, filtering and ordering the solutions of a goal.
%
% A term that '$nb_setarg'/3 changes has a variable in it, so that each call makes its own.

:- library([solution_sequences]).
:- public([limit(?, 0), offset(?, 0), call_nth(0, ?), distinct(0), distinct(?, 0), reduced(0), order_by(?, 0),
           group_by(?, ?, 0, ?), findnsols(?, ?, 0, ?), findnsols(?, ?, 0, ?, ?)]).

limit(Count, Goal) :- ( Count == infinite ; Count == inf ), !, call(Goal).
limit(Count, Goal) :- Count > 0, solutions_numbered(Goal, N), ( N >= Count -> ! ; true ).

offset(Count, Goal) :-
    (   Count < 0 -> raise(domain_error(not_less_than_zero, Count))
    ;   solutions_numbered(Goal, N), N > Count
    ).

call_nth(Goal, Nth) :-
    may_be(integer, Nth),
    (   var(Nth) -> solutions_numbered(Goal, N), Nth = N
    ;   Nth < 1 -> raise(domain_error(not_less_than_one, Nth))
    ;   solutions_numbered(Goal, N), N =:= Nth -> true
    ).

solutions_numbered(Goal, N) :-
    Counter = counter(0, _),
    call(Goal),
    '$arg'(1, Counter, Before), N is Before + 1, '$nb_setarg'(1, Counter, N).

distinct(Goal) :- distinct(Goal, Goal).
reduced(Goal) :- distinct(Goal, Goal).

distinct(Witness, Goal) :-
    term_variables(Witness, Variables),
    '$new_variant_set'(Seen),
    call(Goal),
    '$add_variant'(Seen, Variables).

order_by(Orders, Goal) :-
    must_be(list, Orders),
    ( Orders == [] -> raise(domain_error(non_empty_list, Orders)) ; true ),
    order_by_keys(Orders, Keys, Directions),
    term_variables(Goal, Variables),
    append(Keys, [Variables], Fields),
    Row =.. [row|Fields],
    findall(Row, Goal, Rows),
    order_by_sort(Directions, 1, Rows, Sorted),
    member(Row, Sorted).

order_by_keys([], [], []).
order_by_keys([Order|Orders], [Key|Keys], [Direction|Directions]) :-
    must_be(nonvar, Order),
    (   Order = asc(Key) -> Direction = (@=<)
    ;   Order = desc(Key) -> Direction = (@>=)
    ;   raise(domain_error(order_specifier, Order))
    ),
    order_by_keys(Orders, Keys, Directions).

% The sort is stable, so the first key is sorted on last.
order_by_sort([], _, Rows, Rows).
order_by_sort([Direction|Directions], Field, Rows, Sorted) :-
    Next is Field + 1,
    order_by_sort(Directions, Next, Rows, ByLaterKeys),
    sort(Field, Direction, ByLaterKeys, Sorted).

group_by(By, Template, Goal, Bag) :-
    term_variables(By, Keys),
    term_variables(Keys-Goal, Variables),
    append(Keys, Others, Variables),
    bagof(Template, Others^Goal, Bag).

findnsols(Size, Template, Goal, List) :- findnsols(Size, Template, Goal, List, []).

findnsols(Size, Template, Goal, List, Tail) :-
    must_be(integer, Size),
    (   Size < 0 -> raise(domain_error(not_less_than_zero, Size))
    ;   Size =:= 0 -> List = Tail
    ;   copy_term(Template-Goal, Item-Copy), findnsols_chunk(Size, Item, Copy, List, Tail)
    ).

% Bags form a stack, so none may be open while the caller has a chunk. Backtracking opens the next.
findnsols_chunk(Size, Item, Goal, List, Tail) :-
    '$start_bag'(First),
    State = chunks(First, 0, _),
    (   solutions_numbered(Goal, N),
        '$nb_setarg'(2, State, N),
        '$arg'(1, State, Bag),
        \+ '$add_to_bag'(Bag, Item),
        N mod Size =:= 0,
        (   '$finish_bag'(Bag, List, Tail)
        ;   '$start_bag'(Next), '$nb_setarg'(1, State, Next), fail
        )
    ;   '$arg'(1, State, Bag), '$arg'(2, State, Total),
        '$finish_bag'(Bag, Items, Tail),
        ( Total =:= 0 -> true ; Total mod Size > 0 ),
        List = Items
    ).
