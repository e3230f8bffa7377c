% The error terms that ISO prescribes, where another would be as natural.

lasting(a).

raises(arg(-1, f(a), _), domain_error(not_less_than_zero, -1)).
raises(functor(_, 2.5, 2), type_error(atom, 2.5)).
raises(Goal, type_error(atom, g(b))) :-
    member(Goal, [atom_chars(g(b), _), atom_codes(g(b), _), atom_length(g(b), _), atom_concat(g(b), c, _),
                  atom_concat(c, g(b), _), atom_concat(_, _, g(b)), sub_atom(g(b), _, _, _, _)]).
raises(sub_atom(abc, _, 2, _, 7), type_error(atom, 7)).  all(B, sub_atom(a77, B, 2, _, 77), [1]).
raises(char_code(z, y), type_error(integer, y)).
raises(number_chars(_, ['7', 7]), type_error(character, 7)).  yes(number_chars(7, [0'7])).
raises(Goal, type_error(list, [a|b])) :- member(Goal, [sort([c], [a|b]), msort([c], [a|b]), keysort([c-1], [a|b])]).
no(sort([c], [a|_])).
raises(\+ 7, type_error(callable, 7)).  raises(\+ (true, 7), type_error(callable, (true, 7))).
raises(retract((var(_) :- true)), permission_error(modify, static_procedure, var/1)).
raises(retract(lasting(_)), permission_error(modify, static_procedure, lasting/1)).
all(G-B, (assertz((calling(X) :- X)), clause(calling(G), B)), [Y-call(Y)]).

all(V, current_prolog_flag(debug, V), [off]).
all(V, (member(S, [warning, fail, error]), set_prolog_flag(unknown, S), current_prolog_flag(unknown, V)), [warning, fail, error]).
raises(current_prolog_flag(colour, _), domain_error(prolog_flag, colour)).
no(current_prolog_flag(colour, red)).  no(current_prolog_flag(version_data, _)).
all(V, (set_prolog_flag(shade, dark), current_prolog_flag(shade, V)), [dark]).
all(D, current_prolog_flag(dialect, D), [hotpack]).

% These go on succeeding, although ISO has an error for them.
yes(atom_length(2.5, 3)).
