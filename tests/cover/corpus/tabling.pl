% Tables serve many queries and examples, but not across a change of the clauses that they rest on.
:- table reach/2, far(_, _, min), liar/1, f/1.
:- dynamic edge/2.
edge(1, 2).  edge(2, 1).  edge(3, 1).  edge(4, 5).
reach(X, Y) :- reach(X, Z), edge(Z, Y).
reach(X, Y) :- edge(X, Y).
far(X, Y, 1) :- edge(X, Y).
far(X, Y, D) :- edge(X, Z), far(Z, Y, E), D is E + 1.
liar(X) :- X > 2, \+ liar(X).
%% examples
f(1). f(2). f(3). f(4).
%% queries
f(X) :- reach(X, X).                                  %= 1 2
f(X) :- reach(X, Y), Y == 2.                          %= 1 2 3
f(X) :- reach(X, Y), \+ edge(Y, _).                   %= 4
f(X) :- \+ reach(X, 1).                               %= 4
f(X) :- far(X, 2, 2).                                 %= 2 3
f(X) :- assertz(edge(5, 1)), reach(X, 1).             %= 1 2 3 4
f(X) :- retract(edge(2, 1)), reach(X, 1).             %= 3
f(X) :- reach(X, 1), reach(X, 2).                     %= 1 2 3
f(X) :- liar(X).                                      %= ?3 ?4
program([(f(X) :- edge(X, Y), f(Y)), (f(X) :- edge(X, 5))]).    %= 4
program([(f(X) :- reach(X, 5)), edge(2, 5), edge(1, 2)]).       %= 1 2
