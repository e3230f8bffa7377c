swap(a, b).
add_integer(N, SoFar, Sum) :- integer(N), Sum is SoFar + N.

all(X, sub_term(X, f(a, g(b))), [f(a, g(b)), a, g(b), b]).  yes(sub_var(X, f(g(X)))).  no(sub_var(_, f(_))).
all(X, contains_term(f(X), g(f(a), f(b))), [a]).  yes(contains_var(a, f(a))).  no(contains_var(a, f(_))).
yes((free_of_term(b, f(a)), free_of_var(b, f(_)))).  no(free_of_term(b, f(_))).  no(free_of_var(X, [X])).
yes(occurrences_of_term(f(_), g(f(a), _, f(b)), 3)).  yes(occurrences_of_var(X, f(X, _, [X]), 2)).

yes(variant(f(_, _), f(_, _))).  no(variant(f(X, X), f(_, _))).
all(X, subsumes_chk(f(X), f(a)), [_]).  all(X, subsumes(f(X), f(a)), [a]).  no(subsumes(f(a), f(_))).
all(G, term_subsumer(f(a, a, b, g(1)), f(c, c, b, g(2)), G), [f(X, X, b, g(_))]).
all(X, same_functor(f(a), X), [f(_)]).  yes(same_functor(f(a), f(b), 1)).  all(X, same_functor(X, _, f, 1), [f(_)]).
no(same_functor(f(a), g(a))).  raises(same_functor(_, _), instantiation_error).
all(T, mapargs(succ, f(1, 2), T), [f(2, 3)]).  all(T, mapargs(succ, T, f(2)), [f(1)]).
all(T, mapsubterms(swap, f(a, _, [a, c]), T), [f(b, _, [b, c])]).  all(S, foldsubterms(add_integer, f(1, g(2, _)), 0, S), [3]).

yes((T = f(X, _, X), numbervars(T), T == f('$VAR'(0), '$VAR'(1), '$VAR'(0)))).
all(T, varnumbers(f('$VAR'(0), ['$VAR'(2)], '$VAR'(0)), T), [f(X, [_], X)]).
all(T, varnumbers(f('$VAR'(0), '$VAR'(1)), 1, T), [f('$VAR'(0), _)]).
all(T-N, varnumbers_names(f('$VAR'('X'), '$VAR'('X')), T, N), [f(X, X)-['X' = X]]).
yes((max_var_number(f('$VAR'(3), '$VAR'(1)), 0, 3), max_var_number(a, -1, -1), max_var_number('$VAR'(1), 5, 5))).

all(L, comma_list(((a, b), c), L), [[a, b, c]]).  all(C, comma_list(C, [a, b, c]), [(a, b, c)]).  no(comma_list(_, [])).
all(L, semicolon_list((a, b ; c), L), [[(a, b), c]]).  all(D, semicolon_list(D, [a, b]), [(a ; b)]).
yes((mkconj(true, a, a), mkconj(a, b, (a, b)), mkdisj(a, false, a), mkdisj(a, b, (a ; b)))).
all(H, pi_head(m:a/1, H), [m:a(_)]).  all(P, pi_head(P, f(x)), [f/1]).  all(H, pi_head(a//0, H), [a(_, _)]).
yes(head_name_arity(f(x), f, 1)).  all(G, most_general_goal(m:f(a), G), [m:f(_)]).  all(G, extend_goal(m:f(a), [b], G), [m:f(a, b)]).

yes((is_of_type(list(integer), [1]), is_of_type(chars, [a]), is_of_type(text, [97]), is_of_type(text, abc))).
no(is_of_type(list(integer), [a])).  no(is_of_type(codes, [a])).  no(is_of_type(atom, _)).  no(is_of_type(text, [a, 97])).
raises(is_of_type(colour, red), existence_error(type, colour)).
yes((must_be(char, a), must_be(code, 97), must_be(codes, [97]), must_be(symbol, a), must_be(constant, 1), must_be(acyclic, f(_)))).
raises(must_be(chars, [ab]), type_error(char, ab)).  raises(must_be(codes, [97|_]), instantiation_error).
raises(must_be(text, 1), type_error(text, 1)).  raises(must_be(string, a), type_error(string, a)).
raises(must_be(proper_list, a), type_error(proper_list, a)).
raises(instantiation_error(_), instantiation_error).  raises(uninstantiation_error(a), uninstantiation_error(a)).
raises(type_error(t, a), type_error(t, a)).  raises(domain_error(d, a), domain_error(d, a)).
raises(existence_error(k, a), existence_error(k, a)).  raises(existence_error(k, a, s), existence_error(k, a, s)).
raises(permission_error(p, k, a), permission_error(p, k, a)).  raises(representation_error(r), representation_error(r)).
raises(resource_error(r), resource_error(r)).  raises(syntax_error(s), syntax_error(s)).
