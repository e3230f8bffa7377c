% Lists of Key-Value pairs.

:- library([pairs]).
:- public([pairs_keys_values/3, pairs_keys/2, pairs_values/2, transpose_pairs/2, group_pairs_by_key/2,
           map_list_to_pairs(2, ?, ?)]).

pairs_keys_values([], [], []).
pairs_keys_values([Key-Value|Pairs], [Key|Keys], [Value|Values]) :- pairs_keys_values(Pairs, Keys, Values).

pairs_keys(Pairs, Keys) :- pairs_keys_values(Pairs, Keys, _).
pairs_values(Pairs, Values) :- pairs_keys_values(Pairs, _, Values).

transpose_pairs(Pairs, Transposed) :-
    pairs_keys_values(Pairs, Keys, Values),
    pairs_keys_values(Flipped, Values, Keys),
    keysort(Flipped, Transposed).

group_pairs_by_key([], []).
group_pairs_by_key([Key-Value|Pairs], [Key-[Value|Values]|Groups]) :-
    take_key(Pairs, Key, Values, Rest),
    group_pairs_by_key(Rest, Groups).

take_key([Other-Value|Pairs], Key, [Value|Values], Rest) :- Other == Key, !, take_key(Pairs, Key, Values, Rest).
take_key(Rest, _, [], Rest).

map_list_to_pairs(Function, Items, Pairs) :- maplist(Function, Items, Keys), pairs_keys_values(Pairs, Keys, Items).
