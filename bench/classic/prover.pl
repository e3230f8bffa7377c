% A tableau prover for propositions, showing that four pigeons do not fit three holes.
refuted(and(A, B), Waiting, True, False) :- refuted(A, [B|Waiting], True, False).
refuted(or(A, B), Waiting, True, False) :- refuted(A, Waiting, True, False), refuted(B, Waiting, True, False).
refuted(yes(P), Waiting, True, False) :- ( among(False, P) -> true ; go_on(Waiting, [P|True], False) ).
refuted(no(P), Waiting, True, False) :- ( among(True, P) -> true ; go_on(Waiting, True, [P|False]) ).

go_on([Formula|Waiting], True, False) :- refuted(Formula, Waiting, True, False).

among([First|Rest], P) :- ( First == P -> true ; among(Rest, P) ).

% Moves negations inwards.
normal(not(not(A)), Normal) :- !, normal(A, Normal).
normal(not(and(A, B)), Normal) :- !, normal(or(not(A), not(B)), Normal).
normal(not(or(A, B)), Normal) :- !, normal(and(not(A), not(B)), Normal).
normal(not(P), no(P)) :- !.
normal(and(A, B), and(NormalA, NormalB)) :- !, normal(A, NormalA), normal(B, NormalB).
normal(or(A, B), or(NormalA, NormalB)) :- !, normal(A, NormalA), normal(B, NormalB).
normal(P, yes(P)).

demand(or(in(P, 1), or(in(P, 2), in(P, 3)))) :- between(1, 4, P).
demand(not(and(in(P, Hole), in(Q, Hole)))) :- between(1, 3, Hole), between(2, 4, Q), Below is Q - 1, between(1, Below, P).

all([Only], Only) :- !.
all([First|Rest], and(First, Others)) :- all(Rest, Others).

once_through :- findall(D, demand(D), Demands), all(Demands, Formula), normal(Formula, Normal), refuted(Normal, [], [], []).
rounds(50).
