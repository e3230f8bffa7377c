broken(P) :- contains(P, I), item(I, glass, _).
broken(P) :- contains(P, I), item(I, iron, _).
broken(P) :- contains(P, I), item(I, glass, _), contains(P, J), heavy(J).
broken(P) :- contains(P, I), item(I, lead, _), heavy(I).
