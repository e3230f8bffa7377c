broken(P) :- contains(P, I), item(I, glass, _).
broken(P) :- contains(P, I), item(I, _, Kg), Kg > 3.
broken(P) :- contains(P, I), item(I, glass, Kg), Kg > 1.
