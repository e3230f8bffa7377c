% A language for the HIV molecules: atom(Mol, Id, Element, Hydrogens) and bond(Mol, From, To, Type).
% A test names an atom, or walks one bond further from an atom that the path has.

modeh(1, active(+mol)).

% Actives are rare, so few leaves predict them and pruning would remove the rest. The leaves still rank.
heuristic(gain).
minimal_cases(60).
pruning(none).

typed_language(yes).
type(atom(mol, id, element, hydrogens)).
type(bond(mol, id, id, order)).
type(id \== id).

rmode(atom(+M, -A, #, _)).
rmode(atom(+M, -A, #[c, n, o, s], #[0, 1, 2, 3])).
rmode(atom(+M, +A, #[c, n, o, s], _)).
rmode(atom(+M, +A, _, #[0, 1, 2])).
rmode(bond(+M, +A, +-B, #[single, double, triple, aromatic])).
rmode(+A \== +B).

lookahead(atom(M, A, _, _), bond(M, A, -B, #[single, double, triple, aromatic])).
lookahead(bond(M, _, B, _), atom(M, B, #[c, n, o, s, p, f, cl], _)).
max_lookahead(2).
