yes(f(_, b) = f(a, _)).
no(f(X, X) = f(a, b)).  no(1 = 1.0).  yes(f(X, b) \= f(a, X)).  no(_ \= a).
yes((f(X, Y) \= f(a, b) ; var(X), var(Y))).
yes(unify_with_occurs_check(_, f(_))).
no(unify_with_occurs_check(X, f(X))).
yes((X = f(X), Y = f(Y), X = Y, X == Y)).
yes(acyclic_term(f(X, X, g(X)))).  no((X = f(X), acyclic_term(X))).
yes(subsumes_term(f(_), f(a))).  no(subsumes_term(f(a), f(_))).  no(subsumes_term(f(X, X), f(_, _))).

yes((var(_), nonvar(a), atom(a), number(1.0), integer(1), float(1.0), atomic(1), compound([a]), callable(a))).
no(var(a)).  no(nonvar(_)).  no(atom(1)).  no(number(a)).  no(integer(1.0)).  no(float(1)).
no(atomic(f(a))).  no(compound(a)).  no(callable(3)).
yes((integer(100000000000000000000), float(1.0e300))).
yes(is_list([a])).  no(is_list([a|_])).  no((X = [a|X], is_list(X))).
yes(ground(f(a))).  no(ground(f(a, [_]))).

yes((a == a, f(X) == f(X), f(X) \== f(_))).  no(_ == _).  no(1 == 1.0).  no(a \== a).
yes((_ @< 1.0, 1.0 @< 1, 1 @< a, a @< b, z @< a(a), z(a) @< a(a, a), f(a) @=< f(a), f(b) @> f(a), 2 @>= 1.5)).
no(a @< a).  no(a @> a).  no(b @=< a).  no(a @>= b).
all(O, (compare(O, 1, 2) ; compare(O, a, a) ; compare(O, g(a), f(a))), [<, =, >]).  no(compare(<, 2, 1)).
raises(compare(1, a, b), type_error(atom, 1)).  raises(compare(less, a, b), domain_error(order, less)).
yes(f(X, Y, X) =@= f(Y, X, Y)).  no(f(X, X) =@= f(_, _)).  yes(f(X, X) \=@= f(_, _)).  no(a \=@= a).

yes(functor(f(a, b), f, 2)).  yes(functor(1.5, 1.5, 0)).  no(functor(f(a), g, _)).
all(T, (functor(T, f, 2) ; functor(T, 1, 0)), [f(_, _), 1]).
raises(functor(_, _, 1), instantiation_error).  raises(functor(_, f, a), type_error(integer, a)).
raises(functor(_, f(a), 1), type_error(_, f(a))).  raises(functor(_, 1, 1), type_error(_, 1)).
yes(arg(2, f(a, b), b)).  no(arg(3, f(a, b), _)).  no(arg(0, f(a), _)).  all(N-A, arg(N, f(a, b), A), [1-a, 2-b]).
raises(arg(a, f(a), _), type_error(integer, a)).  raises(arg(1, a, _), type_error(compound, a)).
yes(f(a, b) =.. [f, a, b]).  all(T, (T =.. [f, a] ; T =.. [1]), [f(a), 1]).  no(f(a) =.. [g, a]).
raises(_ =.. [f|_], instantiation_error).  raises(_ =.. [f(a), b], type_error(_, f(a))).
raises(_ =.. [], domain_error(non_empty_list, [])).  raises(_ =.. [f|a], type_error(list, _)).
yes((copy_term(f(X, Y, X), f(a, b, Z)), Z == a, var(X), var(Y))).  no(copy_term(f(X, X), f(a, b))).
yes((term_variables(f(X, g(Y, X)), Vs), Vs == [X, Y])).  no(term_variables(f(_), [])).
all(T-E, (T = f(X, _, X), numbervars(T, 3, E)), [f('$VAR'(3), '$VAR'(4), '$VAR'(3))-5]).
raises(numbervars(a, b, _), type_error(integer, b)).
all(N/A, compound_name_arity(f(a), N, A), [f/1]).  all(T, compound_name_arity(T, f, 2), [f(_, _)]).
all(N-L, compound_name_arguments(f(a), N, L), [f-[a]]).  all(T, compound_name_arguments(T, f, [a]), [f(a)]).
raises(compound_name_arity(a, _, _), type_error(compound, a)).  raises(compound_name_arguments(_, f, []), representation_error(_)).
yes((term_variables(f(X, Y, X), Vs, T), Vs == [X, Y|T])).
yes((term_hash(f(a), A), term_hash(f(a), B), term_hash(f(b), C), integer(A), A == B, A \== C, term_hash(f(_), H), var(H))).

yes(sort([c, a, b, a], [a, b, c])).  no(sort([b, a], [b, a])).
raises(sort([a|_], _), instantiation_error).  raises(sort(a, _), type_error(list, a)).
yes(msort([b, a, b], [a, b, b])).  no(msort([a, a], [a])).  raises(msort(_, _), instantiation_error).
yes(keysort([b-1, a-2, b-0, a-1], [a-2, a-1, b-1, b-0])).  no(keysort([b-1, a-1], [b-1|_])).
raises(keysort([a], _), type_error(pair, a)).  raises(keysort([_], _), instantiation_error).
yes(sort(2, @>=, [f(a, 1), f(b, 2), f(c, 1)], [f(b, 2), f(a, 1), f(c, 1)])).  yes(sort(0, @>, [1, 2, 1], [2, 1])).
raises(sort(1, @<, [a, b], _), type_error(_, a)).  raises(sort(0, up, [], _), domain_error(order, up)).
