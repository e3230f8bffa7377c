% Maps from keys to values, as AVL trees.
%
% A tree is t or t(Key, Value, Balance, Left, Right). Balance is < if the left side is one deeper, > if the right side
% is, and - otherwise. No side is ever two deeper.

:- library([assoc]).
:- public([empty_assoc/1, is_assoc/1, get_assoc/3, get_assoc/5, gen_assoc/3, put_assoc/4, del_assoc/4, del_min_assoc/4,
           del_max_assoc/4, min_assoc/3, max_assoc/3, list_to_assoc/2, ord_list_to_assoc/2, assoc_to_list/2,
           assoc_to_keys/2, assoc_to_values/2, map_assoc(1, ?), map_assoc(2, ?, ?)]).

empty_assoc(t).

is_assoc(Tree) :- assoc_depth(Tree, _), assoc_to_keys(Tree, Keys), sort(Keys, Sorted), Sorted == Keys.

assoc_depth(Tree, _) :- var(Tree), !, fail.
assoc_depth(t, 0).
assoc_depth(t(_, _, Balance, Left, Right), Depth) :-
    assoc_depth(Left, LeftDepth), assoc_depth(Right, RightDepth),
    Lean is RightDepth - LeftDepth,
    assoc_lean(Lean, Expected), Balance == Expected,
    Depth is max(LeftDepth, RightDepth) + 1.

assoc_lean(-1, <).
assoc_lean(0, -).
assoc_lean(1, >).

assoc_check(Tree) :-
    (   var(Tree) -> raise(instantiation_error)
    ;   Tree = t(_, _, _, _, _) -> true
    ;   Tree == t -> true
    ;   raise(type_error(assoc, Tree))
    ).

get_assoc(Key, Tree, Value) :- assoc_check(Tree), assoc_find(Tree, Key, Value).

assoc_find(t(K, V, _, Left, Right), Key, Value) :-
    (   Key == K -> Value = V
    ;   Key @< K -> assoc_find(Left, Key, Value)
    ;   assoc_find(Right, Key, Value)
    ).

get_assoc(Key, Tree, Old, Changed, New) :- get_assoc(Key, Tree, Old), assoc_insert(Tree, Key, New, Changed, _).

gen_assoc(Key, Tree, Value) :-
    assoc_check(Tree),
    ( ground(Key) -> assoc_find(Tree, Key, Value) ; assoc_each(Tree, Key, Value) ).

assoc_each(t(K, V, _, Left, Right), Key, Value) :-
    ( assoc_each(Left, Key, Value) ; Key = K, Value = V ; assoc_each(Right, Key, Value) ).

min_assoc(Tree, Key, Value) :- assoc_check(Tree), assoc_first(Tree, Key, Value).
max_assoc(Tree, Key, Value) :- assoc_check(Tree), assoc_last(Tree, Key, Value).

assoc_first(t(K, V, _, Left, _), Key, Value) :- ( Left == t -> Key = K, Value = V ; assoc_first(Left, Key, Value) ).
assoc_last(t(K, V, _, _, Right), Key, Value) :- ( Right == t -> Key = K, Value = V ; assoc_last(Right, Key, Value) ).

put_assoc(Key, Tree, Value, Changed) :- assoc_check(Tree), assoc_insert(Tree, Key, Value, New, _), Changed = New.

% The last argument, here and in the removals, is yes if the depth of the tree changed.
assoc_insert(t, Key, Value, t(Key, Value, -, t, t), yes).
assoc_insert(t(K, V, Balance, Left, Right), Key, Value, Tree, Grew) :-
    (   Key == K -> Tree = t(K, Value, Balance, Left, Right), Grew = no
    ;   Key @< K
    ->  assoc_insert(Left, Key, Value, New, SideGrew), assoc_grown(SideGrew, <, t(K, V, Balance, New, Right), Tree, Grew)
    ;   assoc_insert(Right, Key, Value, New, SideGrew), assoc_grown(SideGrew, >, t(K, V, Balance, Left, New), Tree, Grew)
    ).

assoc_grown(no, _, Tree, Tree, no).
assoc_grown(yes, Towards, Node, Tree, Grew) :-
    assoc_tilt(Towards, Node, Tree),
    ( Tree = t(_, _, -, _, _) -> Grew = no ; Grew = yes ).

assoc_shrunk(no, _, Tree, Tree, no).
assoc_shrunk(yes, Towards, Node, Tree, Shrank) :-
    assoc_tilt(Towards, Node, Tree),
    ( Tree = t(_, _, -, _, _) -> Shrank = yes ; Shrank = no ).

% The node leans one step further towards a side than its balance says.
assoc_tilt(Towards, t(K, V, Balance, Left, Right), Tree) :-
    (   Balance == (-) -> Tree = t(K, V, Towards, Left, Right)
    ;   Balance \== Towards -> Tree = t(K, V, -, Left, Right)
    ;   Towards == (<) -> Left = t(LK, LV, Lean, Outer, Inner), assoc_lift_left(Lean, LK, LV, Outer, Inner, K, V, Right, Tree)
    ;   Right = t(RK, RV, Lean, Inner, Outer), assoc_lift_right(Lean, RK, RV, Outer, Inner, K, V, Left, Tree)
    ).

assoc_lift_left(<, LK, LV, Outer, Inner, K, V, Right, t(LK, LV, -, Outer, t(K, V, -, Inner, Right))).
assoc_lift_left(-, LK, LV, Outer, Inner, K, V, Right, t(LK, LV, >, Outer, t(K, V, <, Inner, Right))).
assoc_lift_left(>, LK, LV, Outer, t(MK, MV, Lean, A, B), K, V, Right,
                t(MK, MV, -, t(LK, LV, LeftLean, Outer, A), t(K, V, RightLean, B, Right))) :-
    assoc_split_lean(Lean, LeftLean, RightLean).

assoc_lift_right(>, RK, RV, Outer, Inner, K, V, Left, t(RK, RV, -, t(K, V, -, Left, Inner), Outer)).
assoc_lift_right(-, RK, RV, Outer, Inner, K, V, Left, t(RK, RV, <, t(K, V, >, Left, Inner), Outer)).
assoc_lift_right(<, RK, RV, Outer, t(MK, MV, Lean, A, B), K, V, Left,
                 t(MK, MV, -, t(K, V, LeftLean, Left, A), t(RK, RV, RightLean, B, Outer))) :-
    assoc_split_lean(Lean, LeftLean, RightLean).

% The balances of the two nodes that share the sides of a grandchild which is lifted above them.
assoc_split_lean(<, -, >).
assoc_split_lean(-, -, -).
assoc_split_lean(>, <, -).

del_assoc(Key, Tree, Value, Smaller) :- assoc_check(Tree), assoc_remove(Tree, Key, Value, New, _), Smaller = New.
del_min_assoc(Tree, Key, Value, Smaller) :- assoc_check(Tree), assoc_remove_first(Tree, Key, Value, New, _), Smaller = New.
del_max_assoc(Tree, Key, Value, Smaller) :- assoc_check(Tree), assoc_remove_last(Tree, Key, Value, New, _), Smaller = New.

assoc_remove(t(K, V, Balance, Left, Right), Key, Value, Tree, Shrank) :-
    (   Key == K -> Value = V, assoc_join(Balance, Left, Right, Tree, Shrank)
    ;   Key @< K
    ->  assoc_remove(Left, Key, Value, New, Side), assoc_shrunk(Side, >, t(K, V, Balance, New, Right), Tree, Shrank)
    ;   assoc_remove(Right, Key, Value, New, Side), assoc_shrunk(Side, <, t(K, V, Balance, Left, New), Tree, Shrank)
    ).

assoc_join(Balance, Left, Right, Tree, Shrank) :-
    (   Right == t -> Tree = Left, Shrank = yes
    ;   assoc_remove_first(Right, K, V, New, Side), assoc_shrunk(Side, <, t(K, V, Balance, Left, New), Tree, Shrank)
    ).

assoc_remove_first(t(K, V, Balance, Left, Right), Key, Value, Tree, Shrank) :-
    (   Left == t -> Key = K, Value = V, Tree = Right, Shrank = yes
    ;   assoc_remove_first(Left, Key, Value, New, Side), assoc_shrunk(Side, >, t(K, V, Balance, New, Right), Tree, Shrank)
    ).

assoc_remove_last(t(K, V, Balance, Left, Right), Key, Value, Tree, Shrank) :-
    (   Right == t -> Key = K, Value = V, Tree = Left, Shrank = yes
    ;   assoc_remove_last(Right, Key, Value, New, Side), assoc_shrunk(Side, <, t(K, V, Balance, Left, New), Tree, Shrank)
    ).

list_to_assoc(Pairs, Tree) :-
    must_be(list, Pairs),
    keysort(Pairs, Sorted),
    ( assoc_from_ascending(Sorted, New) -> Tree = New ; raise(domain_error(unique_key_pairs, Pairs)) ).

ord_list_to_assoc(Pairs, Tree) :-
    must_be(list(pair), Pairs),
    ( assoc_from_ascending(Pairs, New) -> Tree = New ; raise(domain_error(key_ordered_pairs, Pairs)) ).

assoc_from_ascending(Pairs, Tree) :-
    sort(1, @<, Pairs, Ascending), Ascending == Pairs,
    length(Pairs, Count),
    assoc_build(Count, Pairs, [], Tree, _).

assoc_build(0, Pairs, Rest, Tree, Depth) :- !, Rest = Pairs, Tree = t, Depth = 0.
assoc_build(Count, Pairs, Rest, t(Key, Value, Balance, Left, Right), Depth) :-
    LeftCount is Count // 2, RightCount is Count - LeftCount - 1,
    assoc_build(LeftCount, Pairs, [Key-Value|Later], Left, LeftDepth),
    assoc_build(RightCount, Later, Rest, Right, RightDepth),
    ( LeftDepth =:= RightDepth -> Balance = (-) ; Balance = (<) ),
    Depth is LeftDepth + 1.

assoc_to_list(Tree, Pairs) :- assoc_check(Tree), assoc_pairs(Tree, Pairs, []).
assoc_to_keys(Tree, Keys) :- assoc_to_list(Tree, Pairs), pairs_keys(Pairs, Keys).
assoc_to_values(Tree, Values) :- assoc_to_list(Tree, Pairs), pairs_values(Pairs, Values).

assoc_pairs(t, Pairs, Pairs).
assoc_pairs(t(Key, Value, _, Left, Right), Pairs, Rest) :-
    assoc_pairs(Left, Pairs, [Key-Value|Later]),
    assoc_pairs(Right, Later, Rest).

map_assoc(Goal, Tree) :- assoc_to_values(Tree, Values), maplist(Goal, Values).

map_assoc(Goal, Tree, Mapped) :- assoc_check(Tree), assoc_map(Tree, Goal, Mapped).

assoc_map(t, _, t).
assoc_map(t(Key, Value, Balance, Left, Right), Goal, t(Key, New, Balance, NewLeft, NewRight)) :-
    assoc_map(Left, Goal, NewLeft), call(Goal, Value, New), assoc_map(Right, Goal, NewRight).
