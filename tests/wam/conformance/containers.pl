:- use_module(library(ugraphs)).

abc(Tree) :- list_to_assoc([b-2, c-3, a-1], Tree).
graph([a-[b, c], b-[d], c-[d], d-[], e-[]]).

% A tree and a sorted list go through the same changes, and must agree after each.
follows_a_list(Seed) :- empty_assoc(Tree), change(150, Seed, Tree, []).

change(0, _, _, _) :- !.
change(N, Seed, Tree, Pairs) :-
    Next is (Seed * 75 + 74) mod 65537, Key is Next mod 37, Kind is Next mod 11,
    changed(Kind, Key-N, Tree, Pairs, NewTree, NewPairs),
    is_assoc(NewTree), assoc_to_list(NewTree, NewPairs),
    M is N - 1, change(M, Next, NewTree, NewPairs).

changed(0, _, Tree, [K-V|Pairs], New, Pairs) :- !, del_min_assoc(Tree, K, V, New).
changed(1, _, Tree, Pairs, New, Front) :- append(Front, [K-V], Pairs), !, del_max_assoc(Tree, K, V, New).
changed(Kind, K-_, Tree, Pairs, New, Rest) :- Kind < 8, selectchk(K-V, Pairs, Rest), !, del_assoc(K, Tree, V, New).
changed(_, K-V, Tree, Pairs, New, Sorted) :- put_assoc(K, Tree, V, New), delete(Pairs, K-_, Rest), keysort([K-V|Rest], Sorted).

yes(forall(between(1, 4, Seed), follows_a_list(Seed))).
yes(forall(between(1, 20, N), (findall(K-K, between(1, N, K), L), ord_list_to_assoc(L, T), is_assoc(T), assoc_to_list(T, L)))).
no(is_assoc(_)).  no(is_assoc(t(a, 1, <, t, t))).  no(is_assoc(t(a, 1, <, t(b, 1, -, t, t), t))).
all(V, (abc(T), get_assoc(b, T, V)), [2]).  no((abc(T), get_assoc(d, T, _))).  no((abc(T), get_assoc(_, T, _))).
raises(get_assoc(a, _, _), instantiation_error).  raises(get_assoc(a, tree, _), type_error(_, tree)).
yes((abc(T), get_assoc(a, T, 1, U, 9), assoc_to_values(U, [9, 2, 3]), assoc_to_keys(U, [a, b, c]))).
all(K-V, (abc(T), gen_assoc(K, T, V)), [a-1, b-2, c-3]).  all(V, (abc(T), gen_assoc(c, T, V)), [3]).
yes((abc(T), min_assoc(T, a, 1), max_assoc(T, c, 3))).  no((empty_assoc(T), max_assoc(T, _, _))).  no((abc(T), min_assoc(T, b, _))).
no((abc(T), del_assoc(d, T, _, _))).  no((abc(T), del_assoc(a, T, 2, _))).  no((empty_assoc(T), del_min_assoc(T, _, _, _))).
yes((abc(T), map_assoc(integer, T), map_assoc(succ, T, U), assoc_to_list(U, [a-2, b-3, c-4]))).  no((abc(T), map_assoc(atom, T))).
raises(list_to_assoc([a-1, a-1], _), domain_error(unique_key_pairs, _)).  raises(list_to_assoc([a], _), type_error(pair, a)).
raises(ord_list_to_assoc([b-1, a-2], _), domain_error(key_ordered_pairs, _)).

all(L, (list_to_heap([2-a, 1-b, 1-c, 1-d, 2-e], H), is_heap(H), heap_size(H, 5), heap_to_list(H, L)), [[1-d, 1-c, 1-b, 2-a, 2-e]]).
yes((empty_heap(E), add_to_heap(E, 2, a, F), add_to_heap(F, 1, b, G), get_from_heap(G, 1, b, H), min_of_heap(H, 2, a))).
no((empty_heap(H), get_from_heap(H, _, _, _))).  no(is_heap(_)).  no(is_heap(heap)).
yes((singleton_heap(A, 2, a), singleton_heap(B, 1, b), merge_heaps(A, B, H), min_of_heap(H, 1, b, 2, a))).
all(P-L, (list_to_heap([2-a, 1-b, 3-c], H), delete_from_heap(H, P, a, G), heap_to_list(G, L)), [2-[1-b, 3-c]]).
no((singleton_heap(H, 1, a), delete_from_heap(H, _, b, _))).

yes((graph(G), vertices_edges_to_ugraph([e], [c-d, a-c, a-b, b-d, a-b], G))).
yes((graph(G), vertices(G, [a, b, c, d, e]), edges(G, [a-b, a-c, b-d, c-d]), neighbours(a, G, [b, c]), neighbors(e, G, []))).
no((graph(G), neighbours(z, G, _))).  no((graph(G), reachable(z, G, _))).
all(L, (graph(G), reachable(b, G, L)), [[b, d]]).  all(L, reachable(a, [a-[b], b-[a]], L), [[a, b]]).
all(G, add_vertices([b-[b]], [c, a, b], G), [[a-[], b-[b], c-[]]]).  all(G, del_vertices([a-[a, b], b-[a]], [b], G), [[a-[a]]]).
all(G, add_edges([a-[a]], [a-b], G), [[a-[a, b], b-[]]]).  all(G, del_edges([a-[b], b-[]], [c-d, a-b], G), [[a-[], b-[]]]).
all(G, transpose_ugraph([a-[b], b-[], c-[b]], G), [[a-[], b-[a, c], c-[]]]).
all(G, ugraph_union([a-[b], b-[]], [a-[c], c-[]], G), [[a-[b, c], b-[], c-[]]]).
all(G, complement([a-[b], b-[]], G), [[a-[], b-[a]]]).
all(G, compose([1-[2], 2-[3]], [2-[4], 3-[1, 2, 4]], G), [[1-[4], 2-[1, 2, 4], 3-[]]]).
all(G, transitive_closure([a-[b], b-[c], c-[b]], G), [[a-[b, c], b-[b, c], c-[b, c]]]).
all(S-G, connect_ugraph([1-[], 2-[]], S, G), [0-[0-[1, 2], 1-[], 2-[]]]).
all(L, (graph(G), top_sort(G, L)), [[a, c, b, d, e]]).  no(top_sort([a-[b], b-[a], c-[]], _)).  all(L, top_sort([a-[]], [z], L), [[a, z]]).
