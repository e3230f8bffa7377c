:- use_module(library(lists)).
:- use_module(library(ordsets)).

add(A, B, S) :- S is A + B.
add(A, B, C, S) :- S is A + B + C.
add(A, B, C, D, S) :- S is A + B + C + D.
add(A, B, C, D, E, S) :- S is A + B + C + D + E.
key_at_most(A-_, B-_) :- A =< B.
against(Pivot, X, Order) :- compare(Order, X, Pivot).
no_order(_, sideways).

all(L, clumped([a, a, b, X, X, _, a], L), [[a-2, b-1, _-2, _-1, a-1]]).  yes(clumped([], [])).  no(clumped([a, a], [a-1, a-1])).
yes(proper_length([a, b], 2)).  no(proper_length([a|_], _)).  all(L, selectchk(a, [a, a], b, L), [[b, a]]).
all(M, max_member(key_at_most, M, [1-a, 2-b, 2-c]), [2-b]).  all(M, min_member(key_at_most, M, [2-a, 1-b, 1-c]), [1-b]).
no(max_member(@=<, _, [])).  no(min_member(@=<, 2, [1, 2])).
all(S, setof(T-L, subseq([1, 2], T, L), S), [[[]-[1, 2], [1]-[2], [1, 2]-[], [2]-[1]]]).  no(subseq([1, 2], [2, 1], _)).

yes(remove_duplicates([b, a, b], [b, a])).  yes((nth(2, [a, b], b), nth(1, [a, b], a, [b]))).  no(nth(0, [a], _)).
yes((sum_list([1, 2], 10, 13), sumlist([], 4, 4))).  yes(sublist([a, c], [a, b, c])).  no(sublist([c, a], [a, b, c])).
all(L, substitute(a, [a, _, b, a], x, L), [[x, _, b, x]]).  all(S, suffix(S, [a, b]), [[a, b], [b], []]).
yes(list_concat([[a], [b, c]], [a, b, c])).

yes((maplist(add, [1], [2], [3], [4], [10]), maplist(add, [1], [2], [3], [4], [5], [15]))).  no(maplist(add, [1], [2], [3], [], _)).
yes((foldl(add, [1, 1], [2, 2], [3, 3], 100, 112), foldl(add, [1], [2], [3], [4], 100, 110))).
all(L, scanl(add, [1, 2, 3], 0, L), [[0, 1, 3, 6]]).  all(L, scanl(add, [], 7, L), [[7]]).
yes((scanl(add, [1], [2], 0, [0, 3]), scanl(add, [1], [2], [3], 0, [0, 6]), scanl(add, [1], [2], [3], [4], 0, [0, 10]))).
all(L-E-G, partition(against(2), [3, 1, 2, 0], L, E, G), [[1, 0]-[2]-[3]]).
raises(partition(no_order, [1], _, _, _), type_error(_, sideways)).

yes(ord_union([a, c], [b, c], [a, b, c], [b])).  yes(ord_intersection([a, c], [b, c], [c], [b])).  yes(ord_intersect([a, b], [b], [b])).
all(S, ord_intersection([[a, b, c], [b, c], [a, c]], S), [[c]]).  yes(ord_seteq([a], [a])).  no(ord_seteq([_], [a])).
yes(ord_selectchk(b, [a, b], [a])).  no(ord_selectchk(c, [a, b], _)).  all(S, ord_selectchk(b, S, [a, c]), [[a, b, c]]).
yes(ord_insert([a, c], b, [a, b, c])).  all(X, ord_member(X, [a, b]), [a, b]).

yes(option(a(1), [b(2), a(1)])).  yes(option(a(1), [a = 1])).  no(option(a(2), [a(1), a(2)])).  no(option(a(_), [])).
all(X, option(a(X), [b(1)], 3), [3]).  no(option(a(2), [a(1)], 2)).
all(X-R, select_option(a(X), [b(1), a(2)], R), [2-[b(1)]]).  all(X-R, select_option(a(X), [b(1)], R, 5), [5-[b(1)]]).
all(M, merge_options([b(1), a = 2], [a(3), c(4)], M), [[a(2), b(1), c(4)]]).
