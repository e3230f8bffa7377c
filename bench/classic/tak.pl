% Takeuchi's function: deep recursion and small arithmetic.
tak(X, Y, Z, Result) :-
    (   X =< Y -> Result = Z
    ;   X1 is X - 1, Y1 is Y - 1, Z1 is Z - 1,
        tak(X1, Y, Z, A), tak(Y1, Z, X, B), tak(Z1, X, Y, C),
        tak(A, B, C, Result)
    ).

once_through :- tak(18, 12, 6, 7).
rounds(100).
