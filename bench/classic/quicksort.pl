% Quicksort of 200 scrambled numbers.
split([], _, [], []).
split([H|T], Pivot, [H|Low], High) :- H =< Pivot, !, split(T, Pivot, Low, High).
split([H|T], Pivot, Low, [H|High]) :- split(T, Pivot, Low, High).

quicksort([], Sorted, Sorted).
quicksort([Pivot|T], Sorted, Rest) :-
    split(T, Pivot, Low, High), quicksort(Low, Sorted, [Pivot|Upper]), quicksort(High, Upper, Rest).

scrambled(0, []) :- !.
scrambled(N, [X|T]) :- X is N * 7919 mod 200, M is N - 1, scrambled(M, T).

once_through :- scrambled(200, L), quicksort(L, [0, 1|_], []).
rounds(3000).
