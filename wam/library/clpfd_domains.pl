% Sets of integers, for clpfd.
%
% A domain is a list of intervals Low-High, ascending, with a gap between each two. A bound is an integer,
% `inf` or `sup`.

:- library([clpfd]).
:- op(450, xfx, ..).

fd_less(A, B) :- ( integer(A), integer(B) -> A < B ; A \== B, ( A == inf -> true ; B == sup ) ).

fd_least(A, B, Least) :- ( fd_less(B, A) -> Least = B ; Least = A ).
fd_greatest(A, B, Greatest) :- ( fd_less(A, B) -> Greatest = B ; Greatest = A ).

fd_opposite(A, B) :- ( integer(A) -> B is -A ; A == inf -> B = sup ; B = inf ).

fd_offset(Bound, N, Moved) :- ( integer(Bound) -> Moved is Bound + N ; Moved = Bound ).

fd_product(A, B, Product) :-
    (   integer(A), integer(B) -> Product is A * B
    ;   ( A == 0 ; B == 0 ) -> Product = 0
    ;   fd_less(A, 0) -> ( fd_less(B, 0) -> Product = sup ; Product = inf )
    ;   fd_less(B, 0) -> Product = inf
    ;   Product = sup
    ).

% From the notation of in/2.
fd_read_domain(Term, Domain) :-
    (   \+ ground(Term) -> raise(instantiation_error)
    ;   fd_read_intervals(Term, Intervals, []) -> fd_join(Intervals, Domain)
    ;   raise(domain_error(clpfd_domain, Term))
    ).

fd_read_intervals(N, [N-N|Rest], Rest) :- integer(N), !.
fd_read_intervals(Low..High, Intervals, Rest) :-
    ( integer(Low) -> true ; Low == inf ),
    ( integer(High) -> true ; High == sup ),
    ( fd_less(High, Low) -> Intervals = Rest ; Intervals = [Low-High|Rest] ).
fd_read_intervals(A \/ B, Intervals, Rest) :- fd_read_intervals(A, Intervals, OfB), fd_read_intervals(B, OfB, Rest).
fd_read_intervals(\ A, Intervals, Rest) :-
    fd_read_intervals(A, OfA, []), fd_join(OfA, Domain), fd_complement(Domain, Outside),
    append(Outside, Rest, Intervals).

fd_write_domain([Low-High|Intervals], Term) :-
    (   Intervals == [] -> Term = Low..High
    ;   fd_write_interval(Low, High, First), fd_write_intervals(Intervals, First, Term)
    ).

fd_write_intervals([], Term, Term).
fd_write_intervals([Low-High|Intervals], Before, Term) :-
    fd_write_interval(Low, High, Next), fd_write_intervals(Intervals, Before \/ Next, Term).

fd_write_interval(Low, High, Term) :- ( Low == High -> Term = Low ; Term = Low..High ).

% The union of intervals that come in any order.
fd_join(Intervals, Domain) :-
    (   Intervals = [_, _|_]
    ->  fd_key_by_start(Intervals, Keyed), keysort(Keyed, Sorted), pairs_values(Sorted, [Low-High|Later]),
        fd_join_sorted(Later, Low, High, Domain)
    ;   Domain = Intervals
    ).

% The standard order would put `inf` after the integers.
fd_key_by_start([], []).
fd_key_by_start([Low-High|Intervals], [Key-(Low-High)|Keyed]) :-
    ( Low == inf -> Key = 0-0 ; Key = 1-Low ),
    fd_key_by_start(Intervals, Keyed).

fd_join_sorted([], Low, High, [Low-High]).
fd_join_sorted([NextLow-NextHigh|Intervals], Low, High, Domain) :-
    (   integer(High), integer(NextLow), NextLow > High + 1
    ->  Domain = [Low-High|Rest], fd_join_sorted(Intervals, NextLow, NextHigh, Rest)
    ;   fd_greatest(High, NextHigh, End), fd_join_sorted(Intervals, Low, End, Domain)
    ).

fd_domain_of_values(Values, Domain) :-
    sort(Values, Sorted), pairs_keys_values([Low-High|Later], Sorted, Sorted), fd_join_sorted(Later, Low, High, Domain).

fd_intersection([], _, []).
fd_intersection([Low-High|As], Bs, Common) :- fd_intersect_first(Bs, Low, High, As, Common).

fd_intersect_first([], _, _, _, []).
fd_intersect_first([LowB-HighB|Bs], LowA, HighA, As, Common) :-
    fd_greatest(LowA, LowB, Low),
    (   fd_less(HighA, HighB) -> fd_intersect_on(Low, HighA, As, LowB, HighB, Bs, Common)
    ;   fd_intersect_on(Low, HighB, Bs, LowA, HighA, As, Common)
    ).

fd_intersect_on(Low, High, AfterEnded, OpenLow, OpenHigh, AfterOpen, Common) :-
    ( fd_less(High, Low) -> Common = Rest ; Common = [Low-High|Rest] ),
    fd_intersect_first(AfterEnded, OpenLow, OpenHigh, AfterOpen, Rest).

fd_complement(Domain, Outside) :- fd_gaps(Domain, inf, Outside).

fd_gaps([], From, [From-sup]).
fd_gaps([Low-High|Intervals], From, Gaps) :-
    ( Low == inf -> Gaps = Rest ; To is Low - 1, Gaps = [From-To|Rest] ),
    ( High == sup -> Rest = [] ; Next is High + 1, fd_gaps(Intervals, Next, Rest) ).

fd_contains([Low-High|Intervals], N) :-
    ( integer(High), N > High -> fd_contains(Intervals, N) ; Low == inf -> true ; N >= Low ).

% Fails if the domain does not contain the number.
fd_without([Low-High|Intervals], N, Domain) :-
    (   integer(High), N > High -> Domain = [Low-High|Rest], fd_without(Intervals, N, Rest)
    ;   ( Low == N -> Domain = Rest ; fd_less(Low, N), Below is N - 1, Domain = [Low-Below|Rest] ),
        ( High == N -> Rest = Intervals ; Above is N + 1, Rest = [Above-High|Intervals] )
    ).

% Of Sign * X + Offset, where Sign is 1 or -1.
fd_image(Domain, Sign, Offset, Image) :-
    ( Sign > 0 -> Signed = Domain ; fd_mirror(Domain, [], Signed) ),
    fd_shift(Signed, Offset, Image).

fd_mirror([], Mirrored, Mirrored).
fd_mirror([Low-High|Intervals], Done, Mirrored) :-
    fd_opposite(High, From), fd_opposite(Low, To), fd_mirror(Intervals, [From-To|Done], Mirrored).

fd_shift([], _, []).
fd_shift([Low-High|Intervals], N, [From-To|Shifted]) :-
    fd_offset(Low, N, From), fd_offset(High, N, To), fd_shift(Intervals, N, Shifted).

% With the opposite of each member.
fd_both_signs(Domain, Both) :- fd_mirror(Domain, Domain, Intervals), fd_join(Intervals, Both).

% Fails for the empty domain.
fd_ends([Low-First|Intervals], Low, High) :- fd_last_end(Intervals, First, High).

fd_last_end([], High, High).
fd_last_end([_-Next|Intervals], _, High) :- fd_last_end(Intervals, Next, High).

fd_count(Domain, Size) :- fd_count(Domain, 0, Size).

fd_count([], Size, Size).
fd_count([Low-High|Intervals], SoFar, Size) :-
    ( integer(Low), integer(High) -> More is SoFar + High - Low + 1, fd_count(Intervals, More, Size) ; Size = sup ).

fd_members([], []).
fd_members([Low-High|Intervals], Values) :-
    numlist(Low, High, First), append(First, Rest, Values), fd_members(Intervals, Rest).
