% All 92 ways to place eight queens.
pick(X, [X|T], T).
pick(X, [H|T], [H|R]) :- pick(X, T, R).

safe([], _, _).
safe([Other|Placed], Queen, Distance) :-
    Queen =\= Other + Distance, Queen =\= Other - Distance,
    Further is Distance + 1, safe(Placed, Queen, Further).

place([], Board, Board).
place(Free, Placed, Board) :- pick(Queen, Free, Rest), safe(Placed, Queen, 1), place(Rest, [Queen|Placed], Board).

once_through :- findall(B, place([1, 2, 3, 4, 5, 6, 7, 8], [], B), Boards), length(Boards, 92).
rounds(150).
