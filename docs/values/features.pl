value(asked(C, At), V) :- aggregate_all(count, (sale(C, _, _, T), T =< At, T > At - 7), V).
value(asked(C, At), V) :- aggregate_all(sum(X), (sale(C, P, X, T), T =< At, product(P, food)), V).
value(asked(C, At), V) :- aggregate_all(max(T, P), (sale(C, P, _, T), T =< At), max(_, V)).
