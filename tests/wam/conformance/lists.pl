small(X) :- X < 3.
sum(A, B, C) :- C is A + B.
sum(A, B, C, D) :- D is A + B + C.
half(X, Y) :- X mod 2 =:= 0, Y is X // 2.
by_size(Order, A, B) :- atom_length(A, M), atom_length(B, N), compare(Order, M, N).

yes(length([a, b], 2)).  all(L, length(L, 2), [[_, _]]).  all(N, (length([a|_], N), (N > 1 -> ! ; true)), [1, 2]).
no(length([a], 2)).  no(length([a, b|_], 1)).
raises(length(_, -1), domain_error(not_less_than_zero, -1)).  raises(length(a, _), type_error(list, a)).
raises(length([], a), type_error(integer, a)).
all(A+B, append(A, B, [1, 2]), [[]+[1, 2], [1]+[2], [1, 2]+[]]).  no(append([a], _, [b])).
yes(append([[a], [], [b]], [a, b])).  no(append([[a]], [])).  raises(append(_, _), instantiation_error).
all(P, prefix(P, [a]), [[], [a]]).  no(prefix([b], [a])).
all(X, member(X, [a, b]), [a, b]).  no(member(_, [])).  all(X, memberchk(X, [a, b]), [a]).  no(memberchk(c, [a])).
yes(reverse([1, 2, 3], [3, 2, 1])).  no(reverse([1, 2], [1, 2])).
yes((nth0(1, [a, b], b), nth1(1, [a, b], a))).  all(I, nth1(I, [a, b, a], a), [1, 3]).  no(nth0(2, [a, b], _)).  no(nth1(0, [a], _)).
yes((nth0(1, [a, b, c], b, [a, c]), nth1(1, L, x, [a]), L == [x, a])).  raises(nth0(a, [], _), type_error(_, a)).
yes(last([a, b], b)).  no(last([], _)).  all(X-Y, nextto(X, Y, [1, 2, 3]), [1-2, 2-3]).  no(nextto(_, _, [1])).
all(X-R, select(X, [a, b], R), [a-[b], b-[a]]).  no(select(c, [a], _)).  all(R, selectchk(a, [a, b, a], R), [[b, a]]).
no(selectchk(c, [a], _)).  all(L, select(a, [a, b, a], x, L), [[x, b, a], [a, b, x]]).
all(P, permutation([1, 2, 3], P), [[1, 2, 3], [1, 3, 2], [2, 1, 3], [2, 3, 1], [3, 1, 2], [3, 2, 1]]).  no(permutation([1], [2])).
all(F, flatten([a, [[b], []], [_]], F), [[a, b, _]]).  no(flatten([[a]], [[a]])).
yes(delete([f(1), a, f(2)], f(_), [a])).  no(delete([a], a, [a])).
yes((subtract([a, b, c], [b], [a, c]), intersection([a, b], [b, c], [b]), union([a, b], [b, c], [a, b, c]))).
no(subtract([a], [a], [a])).  no(intersection([a], [b], [a])).  no(union([a], [], [])).
yes(subset([b], [a, b])).  no(subset([c], [a])).
all(S, list_to_set([b, a, b, 1, 1.0], S), [[b, a, 1, 1.0]]).  raises(list_to_set(_, _), instantiation_error).
yes(is_set([a, b])).  no(is_set([a, a])).  yes(same_length([a], [b])).  no(same_length([a], [])).
yes(numlist(1, 3, [1, 2, 3])).  no(numlist(2, 1, _)).  raises(numlist(_, 1, _), instantiation_error).
yes((sum_list([1, 2.5], 3.5), sumlist([], 0), max_list([1, 3, 2], 3), min_list([2, 1, 3], 1))).
no(max_list([], _)).  no(min_list([], _)).  raises(sum_list([a], _), type_error(evaluable, a/0)).
yes((max_member(f(a), [1, f(a), z]), min_member(1, [a, 1]))).  no(max_member(_, [])).  no(min_member(_, [])).

yes((pairs_keys_values([a-1], [a], [1]), pairs_keys([a-1], [a]), pairs_values([a-1], [1]))).  no(pairs_keys([a], _)).
yes(transpose_pairs([a-2, b-1], [1-b, 2-a])).  yes(group_pairs_by_key([a-1, a-2, b-3], [a-[1, 2], b-[3]])).
yes(map_list_to_pairs(atom_length, [ab], [2-ab])).

yes((maplist(small, [1, 2]), maplist(succ, [1], [2]), maplist(sum, [1], [2], [3]), maplist(sum, [1], [2], [3], [6]))).
no(maplist(small, [1, 3])).  no(maplist(succ, [1], [])).  raises(maplist(_, [1]), instantiation_error).
yes((foldl(sum, [1, 2], 10, 13), foldl(sum, [1], [2], 10, 13))).  no(foldl(sum, [1], 0, 2)).
yes((include(small, [1, 4], [1]), exclude(small, [1, 4], [4]), partition(small, [4, 1], [1], [4]), convlist(half, [1, 4], [2]))).
raises(include(small, [a], _), type_error(evaluable, a/0)).
yes(predsort(by_size, [ccc, a, bb, d], [a, bb, ccc])).  raises(predsort(_, [1, 2], _), instantiation_error).

yes((list_to_ord_set([b, a, b], [a, b]), is_ordset([a, b]), ord_empty([]), ord_memberchk(b, [a, b]))).
no(is_ordset([b, a])).  no(ord_memberchk(b, [a, c])).  no(ord_empty([a])).
yes((ord_union([a, c], [b, c], [a, b, c]), ord_union([[b], [a, b]], [a, b]), ord_intersection([a, b], [b, c], [b]))).
yes((ord_subtract([a, b], [b, c], [a]), ord_symdiff([a, b], [b, c], [a, c]))).
yes((ord_subset([b], [a, b]), ord_disjoint([a], [b]), ord_intersect([a], [a]))).
no(ord_subset([c], [a])).  no(ord_disjoint([a], [a])).  no(ord_intersect([a], [b])).
yes((ord_add_element([a, c], b, [a, b, c]), ord_del_element([a, b], a, [b]))).
