% A meta-interpreter that reads its program with clause/2 and counts the steps of a proof.
:- dynamic join/3, ordered/1, take/3, shuffle/2, slow_sort/2.
join([], L, L).
join([H|T], L, [H|R]) :- join(T, L, R).
take(X, L, Rest) :- join(Front, [X|Back], L), join(Front, Back, Rest).
shuffle([], []).
shuffle(L, [X|Xs]) :- take(X, L, Rest), shuffle(Rest, Xs).
ordered([_]).
ordered([A, B|T]) :- A =< B, ordered([B|T]).
slow_sort(L, Sorted) :- shuffle(L, Sorted), ordered(Sorted).

solve(true, Steps, Steps) :- !.
solve((A, B), Before, After) :- !, solve(A, Before, Between), solve(B, Between, After).
solve(A =< B, Steps, Steps) :- !, A =< B.
solve(Goal, Before, After) :- clause(Goal, Body), Now is Before + 1, solve(Body, Now, After).

once_through :- solve(slow_sort([6, 5, 4, 3, 2, 1], [1|_]), 0, _), solve(slow_sort([6, 5, 4, 3, 2, 1], _), 0, Steps), Steps > 20.
rounds(150).
