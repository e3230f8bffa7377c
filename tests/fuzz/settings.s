% Where the fuzzer starts from: a set of settings on each line.
classes([pos, neg]). rmode(3: (atom(+M, -A, #[c, o], H), H > 0)). lookahead(atom(M, A, _, _), bond(M, A, -B, #)).
to_be_discretized(atom(_, _, _, H), [H]). rmode(#(9*9*T: threshold(atom(_, _, _, H), [H], T), (atom(+M, -A, _, H), H < T))).
modeh(1, active(+mol)). modeb(*, atom(+mol, -id, #element, -int)). modeb(1, +int >= #int). determination(active/1, atom/4).
tilde_mode(regression). predict(active(-mol)). ftest(0.5). euclid(atom(_, _, _, H), H). max_depth(2). accuracy(0.9).
typed_language(yes). type(atom(m, T, _, T)). rmode(atom(+M, +-A, E, _)) :- member(E, [c, o]). auto_lookahead(atom(_, A, _, _), [A]).
warmode(2: atom(+, \id, #element, +-)). exhaustive_lookahead(1). root((active(M), bond(M, _, _, _))).
discretize(equal_freq). rmode(#(inf*inf*C: atom(_, _, _, C), atom(+, -, -, C))). aleph_set(dependent, 1).
