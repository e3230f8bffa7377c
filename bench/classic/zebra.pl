% The puzzle of the five houses, each h(Colour, Nation, Pet, Drink, Smoke).
in(X, [X|_]).
in(X, [_|T]) :- in(X, T).

left_of(A, B, [A, B|_]).
left_of(A, B, [_|T]) :- left_of(A, B, T).

beside(A, B, Row) :- left_of(A, B, Row).
beside(A, B, Row) :- left_of(B, A, Row).

street(Row) :-
    Row = [h(_, norway, _, _, _), _, h(_, _, _, milk, _), _, _],
    in(h(red, england, _, _, _), Row),
    in(h(_, spain, dog, _, _), Row),
    in(h(green, _, _, coffee, _), Row),
    in(h(_, ukraine, _, tea, _), Row),
    left_of(h(ivory, _, _, _, _), h(green, _, _, _, _), Row),
    in(h(_, _, snails, _, gold), Row),
    in(h(yellow, _, _, _, kools), Row),
    beside(h(_, _, _, _, chester), h(_, _, fox, _, _), Row),
    beside(h(_, _, _, _, kools), h(_, _, horse, _, _), Row),
    in(h(_, _, _, juice, lucky), Row),
    in(h(_, japan, _, _, parliament), Row),
    beside(h(_, norway, _, _, _), h(blue, _, _, _, _), Row).

once_through :- street(Row), in(h(_, Owner, zebra, _, _), Row), Owner == japan.
rounds(1000).
