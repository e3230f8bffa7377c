edge(1, 2).  edge(2, 2).  edge(2, 3).

yes(dif(a, b)).  no(dif(a, a)).  yes(dif(1, 1.0)).  no(dif(X, X)).  yes(dif(f(_), g(_))).  no(dif(f(X), f(X))).
all(X, (dif(X, b), member(X, [a, b, c])), [a, c]).  all(X-Y, (dif(X, Y), edge(X, Y)), [1-2, 2-3]).
no((dif(X, Y), X = Y)).  no((dif(X, Y), X = Z, Y = Z)).  no((dif(X, Y), dif(Z, a), Y = Z, Z = X)).
yes((dif(f(X, Y), f(a, b)), X = a, Y = c)).  no((dif(f(X, Y), f(a, b)), X = a, Y = b)).
no((dif(f(X, Y), f(a, b)), Y = b, X = a)).  no((dif(f(X, Y), f(a, b)), f(X, Y) = f(a, b))).
no((dif(X, Y), X = f(A), Y = f(B), A = B)).  yes((dif(X, Y), X = f(A), Y = f(B), A = 1, B = 2)).
yes((dif(X, a), X \= a)).  no((dif(X, a), X \= b)).  yes((dif(X, a), var(X))).
yes((\+ \+ dif(X, a), X = a)).  yes(((dif(X, a) ; true), X = a)).
no((dif(X, a), copy_term(X, Y), Y = a)).  no((findall(X, dif(X, a), [Y]), Y = a)).
no((dif(X, Y), copy_term(X-Y, A-B), A = 1, B = 2, X = Y)).

prints(freeze(a, write(now)), now).  prints(freeze(_, write(never)), '').
prints((freeze(X, write(woken)), write(first), X = 1, write(last)), firstwokenlast).
prints((freeze(X, write(1)), freeze(X, write(2)), X = a), '12').
prints((freeze(X, write(1)), freeze(Y, write(2)), X = Y, write(joined), Y = a), joined12).
all(X, (freeze(X, X > 1), member(X, [1, 2, 3])), [2, 3]).  all(Y, (freeze(X, edge(X, Y)), X = 2), [2, 3]).
all(Z, (freeze(X, Y = X), freeze(Y, Z is Y + 1), X = 1), [2]).  all(X, (freeze(X, !), member(X, [a, b])), [a, b]).
raises((freeze(X, _ is X + 1), X = a), type_error(evaluable, a/0)).

yes((frozen(_, true), frozen(a, true))).  yes((freeze(X, g), frozen(f(X), G), G == freeze(X, user:g))).
yes((freeze(X, g), freeze(X, h), frozen(X, G), G == (freeze(X, user:g), freeze(X, user:h)))).
yes((dif(X, Y), frozen(X-Y, G), G == dif(X, Y))).
yes((dif(f(X, Y), f(a, b)), frozen(X, G), frozen(Y, H), G == H, G = dif(_, _))).
yes((when(nonvar(X), g), frozen(X, G), G == when(nonvar(X), user:g))).
yes((when((nonvar(X) ; nonvar(Y)), true), X = 1, frozen(Y, true))).

prints(when(nonvar(a), write(now)), now).  prints((when(nonvar(X), write(woken)), X = f(_)), woken).
prints((when(ground(X), write(woken)), X = f(A, B), A = 1, write(half), B = 2), halfwoken).
prints((when((nonvar(X), nonvar(Y)), write(woken)), Y = 1, write(half), X = 2), halfwoken).
prints((when((nonvar(X) ; nonvar(Y)), write(once)), Y = 1, write(half), X = 2), oncehalf).
prints((when((nonvar(X) ; nonvar(Y)), write(once)), X = Y, write(joined), X = 2), joinedonce).
prints((when(?=(X, Y), write(same)), X = Y), same).  prints((when(?=(X, Y), write(early)), X = f(_), Y = f(_)), '').
prints((when(?=(f(_, Y), f(a, b)), write(apart)), Y = c), apart).
prints((when(nonvar(X), write(1)), when(ground(X), write(2)), X = a), '12').
all(X-Y, (when(ground(X-Y), X < Y), edge(X, Y)), [1-2, 2-3]).
raises(when(_, true), instantiation_error).  raises(when((nonvar(_), _), true), instantiation_error).
raises(when(soon, true), domain_error(when_condition, soon)).
