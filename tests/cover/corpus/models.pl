% Model blocks: a call sees the clauses outside all blocks, then those of its own.
shape(X) :- circle(X).
shape(X) :- square(X).
colour(grey).
first_colour(C) :- colour(C), !.
begin(model(one)).
pos.
circle(a).  square(b).  in(a, b).
colour(red).
end(model(one)).
begin(model(two)).
square(a).  square(b).  in(b, a).
size(1).
size(N) :- square(b), N = 2.
size(3).
end(model(two)).
begin(model(empty)).
end(model(empty)).
begin(model(four)).
pos.
circle(c).  in(c, c).
shape(d).
size(4).
end(model(four)).
%% queries
?- pos.                                   %= 1 4
?- circle(_).                             %= 1 4
?- square(X), in(X, _).                   %= 2
?- square(X), in(_, X), square(a).        %= 2
?- in(X, X).                              %= 4
?- shape(b).                              %= 1 2
?- shape(d).                              %= 4
?- colour(red).                           %= 1
?- first_colour(grey).                    %= 1 2 3 4
?- findall(N, size(N), [1, 2, 3]).        %= 2
?- size(N), N > 3.                        %= 4
?- \+ shape(_).                           %= 3
