% The distinct results of many tries, from a fixed seed.
outcomes(Template, Goal, Set) :- set_random(seed(1)), findall(Template, (between(1, 150, _), call(Goal)), All), sort(All, Set).

yes(outcomes(X, random(1, 4, X), [1, 2, 3])).  yes((random(1, 2.0, X), float(X), X >= 1, X < 2)).
raises(random(a, 1, _), type_error(number, a)).
yes(outcomes(X, (maybe -> X = y ; X = n), [n, y])).  yes(outcomes(X, (maybe(1, 3) -> X = y ; X = n), [n, y])).
yes((maybe(1.0), maybe(2, 2))).  no(maybe(0.0)).  no(maybe(0, 2)).
raises(maybe(2), type_error(_, 2)).  raises(maybe(3, 2), domain_error(not_less_than_zero, _)).
yes(outcomes(X-R, random_select(X, [a, b], R), [a-[b], b-[a]])).  yes(outcomes(L, random_select(x, L, [a]), [[a, x], [x, a]])).
no(random_select(_, [], _)).  raises(random_select(a, _, _), instantiation_error).
yes(outcomes(S-R, random_subseq([a, b], S, R), [[]-[a, b], [a]-[b], [a, b]-[], [b]-[a]])).
yes(outcomes(L, random_subseq(L, [a, b], [c]), [[a, b, c], [a, c, b], [c, a, b]])).
yes(outcomes(L, random_permutation(L, [a, b]), [[a, b], [b, a]])).  yes(outcomes(X-Y, random_perm2(a, b, X, Y), [a-b, b-a])).
yes(outcomes(L, random_numlist(0.5, 1, 2, L), [[], [1], [1, 2], [2]])).
yes(outcomes(L, randset(2, 3, L), [[1, 2], [1, 3], [2, 3]])).  no(randset(3, 2, _)).  yes(randset(0, 0, [])).
yes(outcomes(L, randseq(2, 3, L), [[1, 2], [1, 3], [2, 1], [2, 3], [3, 1], [3, 2]])).  raises(randseq(-1, 2, _), type_error(_, -1)).
yes((getrand(S), random(X), random(Y), X \== Y, setrand(S), random(X))).  raises(setrand(now), type_error(state, now)).
yes((setrand(rand(1, 2, 3)), random(X), setrand(rand(1, 2, 3)), random(X), setrand(rand(3, 2, 1)), \+ random(X))).

all(X, assertion(member(X, [1, 2])), [_]).  raises(assertion(fail), assertion_error(fail, _)).
raises(assertion(_ is a), assertion_error(error(type_error(evaluable, _), _), _)).
yes((\+ debugging(t(1)), debug(t(_)), debugging(t(1)), nodebug(t(_)), \+ debugging(t(1)))).
yes(debug(off, 'a bad format: ~w ~w', [])).
yes((debug(on), catch((debug(on, _, []), fail), error(instantiation_error, _), true), nodebug(on))).

yes((gensym(g, g1), gensym(h, h1), reset_gensym(g), gensym(g, g1), gensym(h, h2), reset_gensym, gensym(h, h1))).

yes(broadcast(unheard)).  no(broadcast_request(unheard)).
prints((listen(ping(X), write(X)), listen(ping(X), write(X)), listen(ping(_), fail), broadcast(ping(1)), unlisten(user)), '1').
all(X, (listen(me, ask(Y), member(Y, [a, b])), broadcast_request(ask(X))), [a, b]).
yes((listen(you, a, true), listen(you, b, true), unlisten(you, a), \+ listening(you, a, _), listening(you, b, _),
     unlisten(you, b, _), \+ listening(you, _, _))).
