broken(P) :- contains(P, I), item(I, glass, Kg), Kg > 1.
broken(P) :- contains(P, I), item(I, M, _), contains(P, J), item(J, M, Kg), Kg > 3.
