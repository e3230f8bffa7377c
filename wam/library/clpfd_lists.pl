% The constraints of clpfd on whole lists.

:- library([clpfd]).
:- imported([all_different/1, all_distinct/1, element/3, tuples_in/2, transpose/2]).
:- traits(constrains, all).

all_different(Xs) :- fd_declare_list(Xs), fd_post_differences(Xs, [], Queue, End), fd_run(Queue, End).

fd_post_differences([], _, Q, Q).
fd_post_differences([X|After], Before, Q0, Q) :-
    fd_install(differs(X, Before, After), fix, X, Q0, Q1), fd_post_differences(After, [X|Before], Q1, Q).

fd_propagate_differs(X, Before, After, Q0, Q) :-
    ( fd_fixed(X, N) -> fd_exclude_all(Before, N, Q0, Q1), fd_exclude_all(After, N, Q1, Q) ; Q0 = Q ).

fd_exclude_all([], _, Q, Q).
fd_exclude_all([X|Xs], N, Q0, Q) :- fd_exclude(X, N, Q0, Q1), fd_exclude_all(Xs, N, Q1, Q).

all_distinct(Xs) :-
    fd_declare_list(Xs),
    fd_post_differences(Xs, [], Queue, Q1), fd_install(distinct(Xs), change, Xs, Q1, End), fd_run(Queue, End).

% Gives each open variable a value of its own. If the owner of a value cannot move to a free one, even by
% displacing others, then it and those others need all their values, and the rest cannot have this one.
%
% A variable with a value for each open one can always choose last, so it is left out of the matching.
% Sets of values are bit masks. The matching is a list of Bit-Owner, with owner(Variable, Mask).
fd_propagate_distinct(Xs, Q0, Q) :-
    fd_open_variables(Xs, Open), length(Open, Count),
    fd_split_by_size(Open, Count, Tight, Loose, Intervals),
    fd_join(Intervals, Union), fd_members(Union, Values),
    fd_match_all(Tight, Values, [], Matching, 0, Taken),
    fd_prune_needed(Matching, Matching, Taken, Values, Loose, Q0, Q).

fd_open_variables([], []).
fd_open_variables([X|Xs], Open) :- ( fd_fixed(X, _) -> Open = Rest ; Open = [X|Rest] ), fd_open_variables(Xs, Rest).

fd_split_by_size([], _, [], [], []).
fd_split_by_size([X|Xs], Count, Tight, Loose, Intervals) :-
    fd_domain(X, Domain), fd_count(Domain, Size),
    (   fd_less(Size, Count) -> Tight = [X|MoreTight], Loose = MoreLoose, append(Domain, More, Intervals)
    ;   Tight = MoreTight, Loose = [X|MoreLoose], Intervals = More
    ),
    fd_split_by_size(Xs, Count, MoreTight, MoreLoose, More).

fd_mask([], _, _, Mask, Mask).
fd_mask([Value|Values], Domain, Bit, SoFar, Mask) :-
    ( fd_contains(Domain, Value) -> Next is SoFar \/ Bit ; Next = SoFar ),
    Higher is Bit << 1, fd_mask(Values, Domain, Higher, Next, Mask).

fd_match_all([], _, Matching, Matching, Taken, Taken).
fd_match_all([X|Xs], Values, Matching0, Matching, Taken0, Taken) :-
    fd_domain(X, Domain), fd_mask(Values, Domain, 1, 0, Mask),
    fd_match(owner(X, Mask), Matching0, Taken0, 0, _, Outcome),
    Outcome = matched(Matching1, Bit), Taken1 is Taken0 \/ Bit,
    fd_match_all(Xs, Values, Matching1, Matching, Taken1, Taken).

% Looks for an augmenting path. The outcome is `stuck`, or the new matching and the free value that it took.
fd_match(Owner, Matching, Taken, Seen0, Seen, Outcome) :-
    Owner = owner(_, Mask), Free is Mask /\ \Taken, Unseen is Mask /\ \Seen0,
    (   Free =\= 0 -> Bit is Free /\ -Free, Seen = Seen0, Outcome = matched([Bit-Owner|Matching], Bit)
    ;   Unseen =:= 0 -> Seen = Seen0, Outcome = stuck
    ;   Bit is Unseen /\ -Unseen, Seen1 is Seen0 \/ Bit,
        selectchk(Bit-Displaced, Matching, Others),
        fd_match(Displaced, [Bit-Owner|Others], Taken, Seen1, Seen2, Moved),
        ( Moved == stuck -> fd_match(Owner, Matching, Taken, Seen2, Seen, Outcome) ; Seen = Seen2, Outcome = Moved )
    ).

fd_prune_needed([], _, _, _, _, Q, Q).
fd_prune_needed([Bit-owner(_, Mask)|Pairs], Matching, Taken, Values, Loose, Q0, Q) :-
    (   fd_needed(Mask, Matching, Taken, Needed)
    ->  Place is msb(Bit), nth0(Place, Values, Value),
        fd_outsiders(Matching, Needed, Loose, Outsiders), fd_exclude_all(Outsiders, Value, Q0, Q1)
    ;   Q0 = Q1
    ),
    fd_prune_needed(Pairs, Matching, Taken, Values, Loose, Q1, Q).

% All that can be reached from the mask by displacing owners. Fails if a free value is among it.
fd_needed(Mask, Matching, Taken, Needed) :-
    Mask /\ \Taken =:= 0,
    fd_widen(Matching, Mask, Wider),
    ( Wider =:= Mask -> Needed = Mask ; fd_needed(Wider, Matching, Taken, Needed) ).

fd_widen([], Mask, Mask).
fd_widen([Bit-owner(_, Its)|Pairs], Mask, Wider) :-
    ( Mask /\ Bit =:= 0 -> Next = Mask ; Next is Mask \/ Its ),
    fd_widen(Pairs, Next, Wider).

fd_outsiders([], _, Loose, Loose).
fd_outsiders([Bit-owner(X, _)|Pairs], Needed, Loose, Outsiders) :-
    ( Needed /\ Bit =:= 0 -> Outsiders = [X|Rest] ; Outsiders = Rest ),
    fd_outsiders(Pairs, Needed, Loose, Rest).

element(Index, Items, X) :-
    fd_declare_list(Items), fd_declare([Index, X]),
    fd_install(element(Index, Items, X), change, [Index, X|Items], Queue, End), fd_run(Queue, End).

fd_propagate_element(Index, Items, X, Self, Q0, Q) :-
    fd_domain(Index, OfIndex), fd_domain(X, OfX),
    fd_candidates(Items, 1, OfIndex, OfX, Places, Intervals),
    fd_domain_of_values(Places, Allowed), fd_restrict(Index, Allowed, Q0, Q1),
    fd_join(Intervals, Union), fd_restrict(X, Union, Q1, Q2),
    ( Places = [Place] -> fd_retire(Self), nth1(Place, Items, Item), fd_equate(X, Item, Q2, Q) ; Q2 = Q ).

fd_candidates([], _, _, _, [], []).
fd_candidates([Item|Items], Place, OfIndex, OfX, Places, Intervals) :-
    (   fd_contains(OfIndex, Place), fd_domain(Item, Domain), fd_intersection(Domain, OfX, Common), Common \== []
    ->  Places = [Place|MorePlaces], append(Common, More, Intervals)
    ;   Places = MorePlaces, Intervals = More
    ),
    Next is Place + 1, fd_candidates(Items, Next, OfIndex, OfX, MorePlaces, More).

tuples_in(Tuples, Rows) :-
    must_be(list(list), Tuples), must_be(list(list(integer)), Rows),
    fd_post_tuples(Tuples, Rows, Queue, End), fd_run(Queue, End).

fd_post_tuples([], _, Q, Q).
fd_post_tuples([Xs|Tuples], Rows, Q0, Q) :-
    fd_declare(Xs), fd_install(tuple(Xs, Rows), change, Xs, Q0, Q1), fd_post_tuples(Tuples, Rows, Q1, Q).

fd_propagate_tuple(Xs, Rows, Self, Q0, Q) :-
    fd_domains(Xs, Domains), fd_possible_rows(Rows, Domains, Possible), Possible = [_|Others],
    ( Others == [] -> fd_retire(Self) ; '$setarg'(2, Self, tuple(Xs, Possible)) ),
    fd_columns(Xs, Possible, Columns), fd_restrict_to_columns(Xs, Columns, Q0, Q).

fd_domains([], []).
fd_domains([X|Xs], [Domain|Domains]) :- fd_domain(X, Domain), fd_domains(Xs, Domains).

fd_possible_rows([], _, []).
fd_possible_rows([Row|Rows], Domains, Possible) :-
    ( fd_row_fits(Row, Domains) -> Possible = [Row|Rest] ; Possible = Rest ),
    fd_possible_rows(Rows, Domains, Rest).

fd_row_fits([], []).
fd_row_fits([N|Ns], [Domain|Domains]) :- fd_contains(Domain, N), fd_row_fits(Ns, Domains).

fd_restrict_to_columns([], _, Q, Q).
fd_restrict_to_columns([X|Xs], [Column|Columns], Q0, Q) :-
    fd_domain_of_values(Column, Domain), fd_restrict(X, Domain, Q0, Q1), fd_restrict_to_columns(Xs, Columns, Q1, Q).

transpose(Rows, Columns) :-
    must_be(list(list), Rows),
    ( Rows = [First|_] -> fd_same_lengths(Rows, First), fd_columns(First, Rows, Columns) ; Columns = [] ).

fd_same_lengths([], _).
fd_same_lengths([Row|Rows], First) :- same_length(Row, First), fd_same_lengths(Rows, First).

% As many as the first list has items.
fd_columns([], _, []).
fd_columns([_|More], Rows, [Column|Columns]) :- fd_first_column(Rows, Column, Rests), fd_columns(More, Rests, Columns).

fd_first_column([], [], []).
fd_first_column([[Item|Rest]|Rows], [Item|Column], [Rest|Rests]) :- fd_first_column(Rows, Column, Rests).
