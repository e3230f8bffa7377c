% The functions of clpfd that are not linear. Each constraint says that Z is the function of X and Y.

:- library([clpfd]).

% Fails where the function has no integer value. As in SWI-Prolog, a negative power of 0 is 0.
fd_apply(times, X, Y, Z) :- Z is X * Y.
fd_apply(quotient, X, Y, Z) :- Y =\= 0, Z is X // Y.
fd_apply(floored, X, Y, Z) :- Y =\= 0, Z is X div Y.
fd_apply(modulo, X, Y, Z) :- Y =\= 0, Z is X mod Y.
fd_apply(remainder, X, Y, Z) :- Y =\= 0, Z is X rem Y.
fd_apply(power, X, Y, Z) :- ( Y >= 0 -> Z is X ^ Y ; abs(X) =< 1, Z is X ^ -Y ).
fd_apply(min, X, Y, Z) :- Z is min(X, Y).
fd_apply(max, X, Y, Z) :- Z is max(X, Y).
fd_apply(abs, X, _, Z) :- Z is abs(X).

fd_propagate_function(Name, X, Y, Z, Self, Q0, Q) :-
    (   fd_fixed(X, A), fd_fixed(Y, B) -> fd_retire(Self), fd_apply(Name, A, B, C), fd_restrict(Z, [C-C], Q0, Q)
    ;   fd_as_multiple(Name, X, Y, Factor, Operand)
    ->  fd_retire(Self), fd_merge_terms([Operand-Factor, Z-(-1)], Terms), fd_post_linear(eq, Terms, 0, Q0, Q)
    ;   fd_prune(Name, X, Y, Z, Q0, Q)
    ).

% Where all that is left of the function is Factor * Operand.
fd_as_multiple(times, X, Y, Factor, Operand) :- ( fd_fixed(X, Factor) -> Operand = Y ; fd_fixed(Y, Factor), Operand = X ).
fd_as_multiple(quotient, X, Y, Factor, X) :- fd_fixed(Y, Factor), abs(Factor) =:= 1.
fd_as_multiple(floored, X, Y, Factor, X) :- fd_fixed(Y, Factor), abs(Factor) =:= 1.
fd_as_multiple(power, X, Y, 1, X) :- fd_fixed(Y, N), N =:= 1.
fd_as_multiple(min, X, Y, 1, Operand) :- ( fd_never_above(X, Y) -> Operand = X ; fd_never_above(Y, X), Operand = Y ).
fd_as_multiple(max, X, Y, 1, Operand) :- ( fd_never_above(X, Y) -> Operand = Y ; fd_never_above(Y, X), Operand = X ).

fd_never_above(X, Y) :- ( X == Y -> true ; fd_bounds(X, _, Max), fd_bounds(Y, Min, _), \+ fd_less(Min, Max) ).

fd_prune(times, X, Y, Z, Q0, Q) :-
    (   X == Y -> fd_prune_power(X, 2, Z, Q0, Q)
    ;   fd_bounds(X, MinX, MaxX), fd_bounds(Y, MinY, MaxY),
        fd_product_range(MinX, MaxX, MinY, MaxY, Low, High), fd_narrow(Z, Low, High, Q0, Q1),
        fd_prune_factor(X, Y, Z, Q1, Q2), fd_prune_factor(Y, X, Z, Q2, Q)
    ).
fd_prune(quotient, X, Y, Z, Q0, Q) :- fd_prune_division(quotient, X, Y, Z, Q0, Q).
fd_prune(floored, X, Y, Z, Q0, Q) :- fd_prune_division(floored, X, Y, Z, Q0, Q).
fd_prune(modulo, X, Y, Z, Q0, Q) :-
    fd_exclude(Y, 0, Q0, Q1),
    fd_by_sign(modulo, X, Y, Z, Q1, Q2),
    fd_bounds(Z, Min, Max),
    (   fd_less(0, Min) -> Low is Min + 1, fd_narrow(Y, Low, sup, Q2, Q3)
    ;   fd_less(Max, 0) -> High is Max - 1, fd_narrow(Y, inf, High, Q2, Q3)
    ;   Q2 = Q3
    ),
    fd_prune_congruent(X, Y, Z, Q3, Q).
fd_prune(remainder, X, Y, Z, Q0, Q) :-
    fd_exclude(Y, 0, Q0, Q1),
    fd_magnitudes(Y, _, Largest), fd_offset(Largest, -1, Above), fd_opposite(Above, Below),
    fd_narrow(Z, Below, Above, Q1, Q2),
    fd_bounds(X, MinX, MaxX), fd_least(MinX, 0, Low), fd_greatest(MaxX, 0, High),
    fd_narrow(Z, Low, High, Q2, Q3),
    fd_bounds(Z, Min, Max),
    ( fd_less(0, Min) -> fd_narrow(X, Min, sup, Q3, Q4) ; fd_less(Max, 0) -> fd_narrow(X, inf, Max, Q3, Q4) ; Q3 = Q4 ),
    fd_prune_congruent(X, Y, Z, Q4, Q).
fd_prune(power, X, Y, Z, Q0, Q) :-
    (   fd_fixed(Y, N) -> fd_prune_power(X, N, Z, Q0, Q)
    ;   fd_fixed(X, 1) -> fd_restrict(Z, [1-1], Q0, Q)
    ;   fd_magnitudes(X, Smallest, _), Smallest > 1
    ->  fd_narrow(Y, 0, sup, Q0, Q1), fd_prune_exponent(X, Y, Z, Q1, Q2), fd_prune_growth(X, Y, Z, Q2, Q)
    ;   fd_prune_growth(X, Y, Z, Q0, Q)
    ).
fd_prune(min, X, Y, Z, Q0, Q) :-
    fd_bounds(X, MinX, MaxX), fd_bounds(Y, MinY, MaxY), fd_least(MinX, MinY, Low), fd_least(MaxX, MaxY, High),
    fd_narrow(Z, Low, High, Q0, Q1),
    fd_bounds(Z, Min, _), fd_narrow(X, Min, sup, Q1, Q2), fd_narrow(Y, Min, sup, Q2, Q3),
    fd_prune_either(X, Y, Z, Q3, Q).
fd_prune(max, X, Y, Z, Q0, Q) :-
    fd_bounds(X, MinX, MaxX), fd_bounds(Y, MinY, MaxY), fd_greatest(MinX, MinY, Low), fd_greatest(MaxX, MaxY, High),
    fd_narrow(Z, Low, High, Q0, Q1),
    fd_bounds(Z, _, Max), fd_narrow(X, inf, Max, Q1, Q2), fd_narrow(Y, inf, Max, Q2, Q3),
    fd_prune_either(X, Y, Z, Q3, Q).
fd_prune(abs, X, _, Z, Q0, Q) :-
    fd_absolute_values(X, OfZ), fd_restrict(Z, OfZ, Q0, Q1),
    fd_domain(Z, Domain), fd_both_signs(Domain, OfX), fd_restrict(X, OfX, Q1, Q).

fd_absolute_values(X, Values) :- fd_domain(X, Domain), fd_both_signs(Domain, Both), fd_intersection(Both, [0-sup], Values).

fd_magnitudes(X, Smallest, Largest) :- fd_absolute_values(X, Values), fd_ends(Values, Smallest, Largest).

% Z is one of X and Y.
fd_prune_either(X, Y, Z, Q0, Q) :-
    fd_bounds(Z, Min, Max),
    (   fd_is_outside(X, Min, Max) -> fd_narrow(Y, Min, Max, Q0, Q)
    ;   fd_is_outside(Y, Min, Max) -> fd_narrow(X, Min, Max, Q0, Q)
    ;   Q0 = Q
    ).

fd_is_outside(X, Low, High) :- fd_bounds(X, Min, Max), ( fd_less(Max, Low) -> true ; fd_less(High, Min) ).

fd_product_range(MinX, MaxX, MinY, MaxY, Low, High) :-
    fd_product(MinX, MinY, A), fd_product(MinX, MaxY, B), fd_product(MaxX, MinY, C), fd_product(MaxX, MaxY, D),
    fd_least(A, B, LowAB), fd_least(C, D, LowCD), fd_least(LowAB, LowCD, Low),
    fd_greatest(A, B, HighAB), fd_greatest(C, D, HighCD), fd_greatest(HighAB, HighCD, High).

fd_prune_factor(X, Y, Z, Q0, Q) :-
    fd_domain(Y, OfY), fd_domain(Z, OfZ),
    (   \+ fd_contains(OfZ, 0) -> fd_exclude(X, 0, Q0, Q1), fd_by_sign(factor, Z, Y, X, Q1, Q)
    ;   fd_contains(OfY, 0) -> Q0 = Q
    ;   fd_by_sign(factor, Z, Y, X, Q0, Q)
    ).

fd_prune_division(Name, X, Y, Z, Q0, Q) :-
    fd_exclude(Y, 0, Q0, Q1),
    (   X == Y -> fd_restrict(Z, [1-1], Q1, Q)
    ;   fd_by_sign(Name, X, Y, Z, Q1, Q2), fd_by_sign(dividend(Name), Z, Y, X, Q2, Q3),
        fd_prune_divisor(Name, X, Y, Z, Q3, Q)
    ).

% Only rounding down lets a divisor that is larger than the dividend give anything but 0.
fd_prune_divisor(Name, X, Y, Z, Q0, Q) :-
    fd_magnitudes(X, _, Largest), fd_magnitudes(Z, Smallest, _), fd_bounds(Z, Min, _),
    (   integer(Largest), Smallest > 0, ( Name == quotient ; fd_less(0, Min) )
    ->  High is Largest // Smallest, Low is -High, fd_narrow(Y, Low, High, Q0, Q)
    ;   Q0 = Q
    ).

% Narrows Result to what the rule gives for Known and the positive values of Y, or for the negative ones.
fd_by_sign(Rule, Known, Y, Result, Q0, Q) :-
    fd_bounds(Known, Min, Max), fd_domain(Y, Domain),
    fd_signed_range(1, Rule, Min, Max, Domain, Ranges, Negative),
    fd_signed_range(-1, Rule, Min, Max, Domain, Negative, []),
    fd_join(Ranges, Joined), fd_ends(Joined, Low, High), fd_narrow(Result, Low, High, Q0, Q).

fd_signed_range(Sign, Rule, Min, Max, Domain, Ranges, Rest) :-
    fd_image(Domain, Sign, 0, Signed), fd_intersection(Signed, [1-sup], Positive),
    ( Sign > 0 -> KnownSign = 1, ResultSign = 1 ; fd_symmetry(Rule, KnownSign, ResultSign) ),
    fd_image([Min-Max], KnownSign, 0, [From-To]),
    (   fd_ends(Positive, Near, Far), fd_range(Rule, From, To, Near, Far, Low, High), \+ fd_less(High, Low)
    ->  fd_image([Low-High], ResultSign, 0, [Range]), Ranges = [Range|Rest]
    ;   Ranges = Rest
    ).

% How the signs of the known value and of the result change with that of Y.
fd_symmetry(factor, -1, 1).
fd_symmetry(quotient, -1, 1).
fd_symmetry(floored, -1, 1).
fd_symmetry(dividend(_), 1, -1).
fd_symmetry(modulo, -1, -1).

% The range of the result, for a known value in Min..Max and a positive Y in Near..Far.
fd_range(factor, Min, Max, Near, Far, Low, High) :- fd_divide_range(up, down, Min, Max, Near, Far, Low, High).
fd_range(floored, Min, Max, Near, Far, Low, High) :- fd_divide_range(down, down, Min, Max, Near, Far, Low, High).
fd_range(quotient, Min, Max, Near, Far, Low, High) :- fd_divide_range(zero, zero, Min, Max, Near, Far, Low, High).
fd_range(dividend(Name), Min, Max, Near, Far, Low, High) :-
    (   Name == quotient, fd_less(Min, 1) -> fd_multiple_range(Min, -1, Near, Far, Under, _), fd_offset(Under, 1, Low)
    ;   fd_multiple_range(Min, 0, Near, Far, Low, _)
    ),
    (   Name == quotient, fd_less(Max, 0) -> fd_multiple_range(Max, 0, Near, Far, _, High)
    ;   fd_multiple_range(Max, 1, Near, Far, _, Over), fd_offset(Over, -1, High)
    ).
fd_range(modulo, Min, Max, Near, Far, Low, High) :-
    fd_offset(Far, -1, Top),
    (   Near == Far, integer(Min), integer(Max), Min div Near =:= Max div Near -> Low is Min mod Near, High is Max mod Near
    ;   fd_less(Min, 0) -> Low = 0, High = Top
    ;   ( fd_less(Max, Near) -> Low = Min ; Low = 0 ), fd_least(Max, Top, High)
    ).

fd_multiple_range(Bound, Offset, Near, Far, Low, High) :-
    fd_offset(Bound, Offset, Factor), fd_product_range(Factor, Factor, Near, Far, Low, High).

fd_divide_range(RoundLow, RoundHigh, Min, Max, Near, Far, Low, High) :-
    ( fd_less(Min, 0) -> fd_divide(RoundLow, Min, Near, Low) ; fd_divide(RoundLow, Min, Far, Low) ),
    ( fd_less(Max, 0) -> fd_divide(RoundHigh, Max, Far, High) ; fd_divide(RoundHigh, Max, Near, High) ).

% All the divisors beyond the dividend give one result, so the first stands in for `sup`.
fd_divide(Rounding, A, B, Result) :-
    (   \+ integer(A) -> Result = A
    ;   B == sup -> Beyond is abs(A) + 1, fd_divide(Rounding, A, Beyond, Result)
    ;   Rounding == down -> Result is A div B
    ;   Rounding == up -> Result is -(-A div B)
    ;   Result is A // B
    ).

% Moves the bounds of X to the nearest values that differ from Z by a multiple of Y.
fd_prune_congruent(X, Y, Z, Q0, Q) :-
    (   fd_fixed(Y, Modulus), fd_fixed(Z, Rest)
    ->  fd_bounds(X, Min, Max),
        ( integer(Min) -> Low is Min + (Rest - Min) mod abs(Modulus) ; Low = Min ),
        ( integer(Max) -> High is Max - (Max - Rest) mod abs(Modulus) ; High = Max ),
        fd_narrow(X, Low, High, Q0, Q)
    ;   X == Y -> fd_restrict(Z, [0-0], Q0, Q)
    ;   Q0 = Q
    ).

fd_prune_power(X, N, Z, Q0, Q) :-
    (   N =:= 0 -> fd_restrict(Z, [1-1], Q0, Q)
    ;   N < 0 -> fd_restrict_all([X, Z], [(-1)-1], Q0, Q)
    ;   ( N mod 2 =:= 0 -> fd_magnitudes(X, MinX, MaxX), Floor = 0 ; fd_bounds(X, MinX, MaxX), Floor = inf ),
        fd_raise(MinX, N, Floor, Low), fd_raise(MaxX, N, sup, High), fd_narrow(Z, Low, High, Q0, Q1),
        fd_bounds(Z, Min, Max), fd_root(up, Min, N, From), fd_root(down, Max, N, To),
        \+ fd_less(To, From),
        ( N mod 2 =:= 0 -> fd_both_signs([From-To], Roots) ; Roots = [From-To] ),
        fd_restrict(X, Roots, Q1, Q)
    ).

% For a base whose magnitude is at least 2.
fd_prune_exponent(X, Y, Z, Q0, Q) :-
    fd_magnitudes(X, Near, Far), fd_magnitudes(Z, Smallest, Largest),
    ( integer(Far), Smallest > 1 -> Under is Smallest - 1, fd_logarithm(Under, Far, 1, Low) ; Low = 0 ),
    ( integer(Largest) -> fd_logarithm(Largest, Near, 0, High) ; High = sup ),
    fd_narrow(Y, Low, High, Q0, Q).

fd_prune_growth(X, Y, Z, Q0, Q) :-
    fd_bounds(X, MinX, _), fd_magnitudes(X, _, Largest), fd_bounds(Y, MinY, MaxY),
    fd_greatest(Largest, 1, Base), fd_greatest(MaxY, 0, Most), fd_raise(Base, Most, sup, High),
    (   fd_less(MinX, 0) -> fd_opposite(High, Low)
    ;   MinX =:= 0 -> Low = 0
    ;   fd_greatest(MinY, 0, Fewest), fd_raise(MinX, Fewest, 1, Low)
    ),
    fd_narrow(Z, Low, High, Q0, Q).

% A power that is infinite, or too long to be worth having as a bound, gives way to a looser one.
fd_raise(Base, N, Looser, Power) :-
    (   integer(Base), integer(N), msb(abs(Base) + 1) * N =< 4096 -> Power is Base ^ N
    ;   Power = Looser
    ).

fd_logarithm(N, Base, SoFar, Logarithm) :-
    ( N < Base -> Logarithm = SoFar ; Less is N // Base, Next is SoFar + 1, fd_logarithm(Less, Base, Next, Logarithm) ).

fd_root(Rounding, Bound, N, Root) :-
    (   \+ integer(Bound) -> Root = Bound
    ;   Bound < 0
    ->  ( Rounding == up -> Other = down ; Other = up ),
        Positive is -Bound, fd_root(Other, Positive, N, Opposite), Root is -Opposite
    ;   Bound < 2 -> Root = Bound
    ;   Rounding == up -> Under is Bound - 1, fd_root(down, Under, N, Below), Root is Below + 1
    ;   msb(Bound) < N -> Root = 1
    ;   Above is 2 << (msb(Bound) // N), fd_newton(Above, Bound, N, Root)
    ).

% From above, the guesses fall until they reach the root, rounded down.
fd_newton(Guess, Power, N, Root) :-
    Next is ((N - 1) * Guess + Power // Guess ^ (N - 1)) // N,
    ( Next < Guess -> fd_newton(Next, Power, N, Root) ; Root = Guess ).
