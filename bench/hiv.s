% A language for the HIV molecules: atom(Mol, Id, Element, Hydrogens) and bond(Mol, From, To, Type).
% A test names an atom, walks one or two bonds further from an atom that it has, or counts atoms or bonds.

modeh(1, active(+mol)).

% Actives are rare, so few leaves of a tree predict them and pruning would remove the rest. The leaves still rank.
for_method(tree, heuristic(gain)).
for_method(tree, minimal_cases(60)).
for_method(tree, pruning(none)).
for_method([forest, boost], max_length(12)).

typed_language(yes).
type(atom(mol, id, element, hydrogens)).
type(bond(mol, id, id, order)).
type(atoms(mol, element, hydrogens, count)).
type(bonds(mol, element, order, element, count)).

rmode(atom(+M, -A, #[c, n, o, s, cl, f, br, p, si, na, i, se, sn, co, b, cu, ni, pd, pt, ge, fe, k, as, zn], _)).
rmode(atom(+M, -A, #[c, n, o, s, cl, p], #[0, 1, 2, 3])).

rmode((bond(+M, +A, -B, #[single, double, triple, aromatic]), atom(M, B, #[c, n, o, s], #[0, 1, 2, 3]))).
rmode((bond(+M, +A, -B, #[single, double]), atom(M, B, #[p, f, cl, br, i, si, se], _))).
rmode((bond(+M, +A, -B, #[single, double, aromatic]), bond(M, B, -C, #[single, double, aromatic]), C \== A, atom(M, C, #[c, n, o, s], #[0, 1, 2, 3]))).

% An ensemble answers each of these once. A tree would count again at every node, and take several times as long.
for_method([forest, boost], rmode((atoms(+M, #[c, n, o, s], #[0, 1, 2, 3], -N), N >= #[2, 3, 4, 6, 8, 12, 16]))).
for_method([forest, boost], rmode((atoms(+M, #[c, n, o, s, f, cl], _, -N), N >= #[2, 3, 4, 5, 6, 8, 10, 12, 16, 20, 25, 30, 40]))).
for_method([forest, boost], rmode((bonds(+M, #[c, n, o, s], #[single, double, aromatic], #[c, n, o, s], -N), N >= #[2, 3, 4, 6, 8, 12, 16, 24, 36]))).

atoms(M, E, H, N) :- findall(A, atom(M, A, E, H), As), length(As, N).
bonds(M, E, T, F, N) :- E @=< F, findall(A, (atom(M, A, E, _), bond(M, A, B, T), atom(M, B, F, _)), As), length(As, N).
