three(1).  three(2).  three(3).
twice(X, Y) :- Y is 2 * X.
ten(1, 2, 3, 4, 5, 6, 7, 8, 9, 10).

yes((true, \+ fail, \+ false)).
all(X, (three(X) ; X = 4), [1, 2, 3, 4]).
all(X, (three(X), !), [1]).
all(X, (three(X) -> true ; X = 0), [1]).
all(X, (three(X) *-> true ; X = 0), [1, 2, 3]).
no((fail -> true)).
all(X, (three(X), call(!)), [1, 2, 3]).
yes(call(twice, 2, 4)).  yes(call(twice(2), 4)).  yes(call(ten, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10)).
yes(call(',', true, true)).  yes(call(user:twice(2), 4)).  yes(user:three(2)).  yes(_^three(2)).
raises(call(_), instantiation_error).  raises(call(1), type_error(callable, 1)).
raises(call((fail, 1)), type_error(callable, _)).  raises(call(1, a), type_error(callable, 1)).
raises(no_such_predicate(1), existence_error(procedure, no_such_predicate/1)).
yes(apply(twice, [1, 2])).  no(apply(twice, [1, 3])).
all(X, once(three(X)), [1]).  no(once(fail)).  raises(once(_), instantiation_error).
yes(ignore(fail)).  all(X, ignore(three(X)), [1]).  raises(ignore(3), type_error(callable, 3)).
yes(not(fail)).  no(not(true)).  raises(not(_), instantiation_error).
yes(forall(three(X), X > 0)).  no(forall(three(X), X > 1)).  raises(forall(_, true), instantiation_error).
yes((flag(tries, _, 0), repeat, flag(tries, N, N + 1), N >= 5)).
raises(halt(a), type_error(integer, a)).  raises(halt(_), instantiation_error).

yes(catch(throw(ball), ball, true)).  no(catch(fail, _, true)).
all(X, catch(three(X), _, true), [1, 2, 3]).
all(X, catch((three(X), X > 1, throw(got(X))), got(Y), X = Y), [2]).
yes((catch((X = 1, throw(a)), a, true), var(X))).
yes(catch(catch(throw(outer), inner, fail), outer, true)).
yes(catch((catch(three(_), _, fail), throw(later)), later, true)).
yes(catch(findall(X, (three(X), throw(a)), _), a, findall(Y, three(Y), [1, 2, 3]))).
raises(throw(_), instantiation_error).  raises(catch(_, a, true), instantiation_error).
prints(setup_call_cleanup(write(a), write(b), write(c)), abc).
prints(\+ call_cleanup(fail, write(c)), c).
prints(catch(call_cleanup(throw(x), write(c)), x, write(x)), cx).

yes(must_be(positive_integer, 1)).  raises(must_be(atom, 1), type_error(atom, 1)).
raises(must_be(list, [a|_]), instantiation_error).  raises(must_be(nonneg, -1), type_error(nonneg, -1)).
yes((must_be(any, _), must_be(var, _), must_be(ground, f(a)), must_be(pair, a-_), must_be(negative_integer, -1))).
yes((must_be(list(integer), [1]), must_be(oneof([a, b]), b), must_be(between(1, 3), 3), must_be(between(0.0, 1), 0.5))).
raises(must_be(list(integer), [1, a]), type_error(integer, a)).  raises(must_be(list(atom), [a|_]), instantiation_error).
raises(must_be(oneof([a]), b), type_error(oneof([a]), b)).  raises(must_be(between(1, 3), 2.0), type_error(_, 2.0)).
raises(must_be(ground, f(_)), instantiation_error).  raises(must_be(pair, _), instantiation_error).
raises(must_be(var, a), uninstantiation_error(a)).  raises(must_be(colour, _), existence_error(type, colour)).
all(X, between(1, 3, X), [1, 2, 3]).  yes(between(1, inf, 9)).  no(between(2, 1, _)).  no(between(1, 3, 4)).
raises(between(_, 3, _), instantiation_error).  raises(between(1, a, _), type_error(integer, a)).
yes((succ(3, X), X == 4, succ(Y, 4), Y == 3)).  no(succ(_, 0)).  no(succ(1, 3)).
raises(succ(a, _), type_error(integer, a)).  raises(succ(-1, _), domain_error(not_less_than_zero, -1)).
raises(succ(_, _), instantiation_error).
yes((plus(1, X, 3), plus(Y, 2, 3), plus(X, Y, 3))).  no(plus(1, 1, 3)).  raises(plus(_, _, 1), instantiation_error).

age(ann, 7).  age(bob, 9).  age(cy, 7).
yes(findall(X, three(X), [1, 2, 3])).  yes(findall(_X, fail, [])).  no(findall(X, three(X), [1])).
yes(findall(X, three(X), [1, 2, 3, end], [end])).
all(L, findall(X-_, member(X, [A, A]), L), [[_-_, _-_]]).
raises(findall(_, _, _), instantiation_error).  raises(findall(X, three(X), a), type_error(list, a)).
all(A-Ns, bagof(N, age(N, A), Ns), [7-[ann, cy], 9-[bob]]).
all(As, bagof(A, N^age(N, A), As), [[7, 9, 7]]).  no(bagof(_, fail, _)).
all(L, bagof(X, (member(X, [1, 2]), Y = f(_), nonvar(Y)), L), [[1, 2]]).
all(As, setof(A, N^age(N, A), As), [[7, 9]]).  no(setof(_, fail, _)).
raises(bagof(_, _, _), instantiation_error).  raises(setof(X, three(X), [a|b]), type_error(list, _)).
yes(aggregate_all(count, three(_), 3)).  yes(aggregate_all(sum(X * 2), three(X), 12)).
yes(aggregate_all(max(X), three(X), 3)).  yes(aggregate_all(min(A, N), age(N, A), min(7, ann))).
yes(aggregate_all(bag(A), age(_, A), [7, 9, 7])).  yes(aggregate_all(set(A), age(_, A), [7, 9])).
no(aggregate_all(max(X), (X = 1, fail), _)).  raises(aggregate_all(_, true, _), instantiation_error).
all(A-C, aggregate(count, N^age(N, A), C), [7-2, 9-1]).  no(aggregate(count, fail, _)).

greeting --> [hello], name, "!".
name --> [world].
name --> [X], { atom(X) }, !, \+ [again].
digits([D|Ds]) --> [D], { code_type(D, digit) }, ( digits(Ds) -> [] ; { Ds = [] } ).
peek(X), [X] --> [X].
yes(phrase(greeting, [hello, you, 0'!])).  no(phrase(greeting, [hello])).
all(Ds-R, phrase(digits(Ds), [0'1, 0'2, 0'x], R), [[0'1, 0'2]-[0'x]]).
yes(phrase(peek(a), [a, b], [a, b])).  yes(phrase(([a] ; [b]), [b])).
raises(phrase(_, []), instantiation_error).  raises(phrase(greeting, a), type_error(list, a)).
yes((expand_term((a --> b), (a(S, E) :- b(T, F))), S == T, E == F)).  yes(expand_term(a, a)).
