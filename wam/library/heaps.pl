% Priority queues, as pairing heaps. The least priority in the standard order comes first.
%
% A heap is heap(Tree, Size), and a tree is nil or t(Key, Priority, Subtrees).

:- library([heaps]).
:- public([empty_heap/1, singleton_heap/3, is_heap/1, heap_size/2, add_to_heap/4, get_from_heap/4, delete_from_heap/4,
           min_of_heap/3, min_of_heap/5, merge_heaps/3, list_to_heap/2, heap_to_list/2]).

empty_heap(heap(nil, 0)).
singleton_heap(heap(t(Key, Priority, []), 1), Priority, Key).
heap_size(heap(_, Size), Size).

is_heap(Heap) :-
    nonvar(Heap), Heap = heap(Tree, Size),
    ( Tree == nil -> Count = 0 ; nonvar(Tree), Tree = t(_, Least, _), heap_count([Tree], Least, 0, Count) ),
    Size == Count.

heap_count([], _, Count, Count).
heap_count([Tree|Trees], Least, SoFar, Count) :-
    nonvar(Tree), Tree = t(_, Priority, Subtrees), Least @=< Priority, is_list(Subtrees),
    WithRoot is SoFar + 1,
    heap_count(Subtrees, Priority, WithRoot, WithTree),
    heap_count(Trees, Least, WithTree, Count).

add_to_heap(Heap, Priority, Key, Larger) :- singleton_heap(One, Priority, Key), merge_heaps(Heap, One, Larger).

merge_heaps(heap(A, SizeA), heap(B, SizeB), heap(Tree, Size)) :- Size is SizeA + SizeB, heap_meld(A, B, Tree).

heap_meld(nil, Tree, Tree).
heap_meld(t(Key, Priority, Subtrees), Other, Tree) :-
    (   Other = t(OtherKey, OtherPriority, OtherSubtrees)
    ->  (   Priority @< OtherPriority -> Tree = t(Key, Priority, [Other|Subtrees])
        ;   Tree = t(OtherKey, OtherPriority, [t(Key, Priority, Subtrees)|OtherSubtrees])
        )
    ;   Tree = t(Key, Priority, Subtrees)
    ).

get_from_heap(heap(t(Key, Priority, Subtrees), Size), Priority, Key, heap(Tree, Smaller)) :-
    Smaller is Size - 1,
    heap_meld_in_pairs(Subtrees, Tree).

heap_meld_in_pairs([], nil).
heap_meld_in_pairs([First|Trees], Tree) :-
    (   Trees = [Second|Rest] -> heap_meld(First, Second, Pair), heap_meld_in_pairs(Rest, Others), heap_meld(Pair, Others, Tree)
    ;   Tree = First
    ).

delete_from_heap(Heap, Priority, Key, Smaller) :-
    get_from_heap(Heap, Least, First, Rest),
    (   Least-First = Priority-Key -> Smaller = Rest
    ;   delete_from_heap(Rest, Priority, Key, Without), add_to_heap(Without, Least, First, Smaller)
    ).

min_of_heap(heap(t(Key, Priority, _), _), Priority, Key).

min_of_heap(Heap, Priority, Key, NextPriority, NextKey) :-
    get_from_heap(Heap, Priority, Key, Rest),
    min_of_heap(Rest, NextPriority, NextKey).

list_to_heap(Pairs, Heap) :- must_be(list(pair), Pairs), empty_heap(Empty), heap_add_all(Pairs, Empty, Heap).

heap_add_all([], Heap, Heap).
heap_add_all([Priority-Key|Pairs], SoFar, Heap) :- add_to_heap(SoFar, Priority, Key, Next), heap_add_all(Pairs, Next, Heap).

heap_to_list(Heap, Pairs) :-
    (   get_from_heap(Heap, Priority, Key, Rest) -> Pairs = [Priority-Key|Later], heap_to_list(Rest, Later)
    ;   empty_heap(Heap), Pairs = []
    ).
