age(ann, 7).  age(bob, 9).  age(cy, 7).  age(di, 9).
natural(N) :- between(1, inf, N).

all(R, aggregate_all(r(count, sum(A), max(A, N), set(A)), age(N, A), R), [r(4, 32, max(9, bob), [7, 9])]).
all(R, aggregate_all(count-bag(_), fail, R), [0-[]]).  no(aggregate_all(r(count, max(_)), fail, _)).
no(aggregate_all(count, true, one)).
all(A-R, aggregate(count-bag(N), age(N, A), R), [7-(2-[ann, cy]), 9-(2-[bob, di])]).
all(C, aggregate_all(count, A, age(_, A), C), [2]).  all(S, aggregate_all(sum(A), N, (age(N, A) ; age(N, A)), S), [32]).
all(A-C, aggregate(count, N, (age(N, A) ; age(N, A)), C), [7-2, 9-2]).  no(aggregate(count, _, fail, _)).
all(R, aggregate_all(min(X, Y), member(X-Y, [2-a, 1-b, 1.0-c]), R), [min(1, b)]).
raises(aggregate_all(most, true, _), domain_error(_, most)).  raises(aggregate_all(r(count, most), true, _), domain_error(_, most)).

yes(foreach(age(_, A), A > 6)).  no(foreach(age(_, A), A > 7)).  yes(foreach(fail, fail)).
no(foreach(member(X, [1, 2]), _ = X)).  all(Y, foreach(member(X, [1, 2]), (member(Y, [1, 2, 3]), Y >= X)), [2, 3]).

all(N, limit(3, natural(N)), [1, 2, 3]).  no(limit(0, true)).  all(N, limit(infinite, age(N, 7)), [ann, cy]).
all(A-B, (limit(2, natural(A)), limit(2, natural(B))), [1-1, 1-2, 2-1, 2-2]).  all(N, limit(5, (natural(N), !)), [1]).
raises(limit(_, true), instantiation_error).  raises(offset(-1, true), domain_error(not_less_than_zero, -1)).
all(N, limit(2, offset(3, natural(N))), [4, 5]).  no(offset(1, true)).
all(I-N, call_nth(age(N, 9), I), [1-bob, 2-di]).  all(N, call_nth(natural(N), 4), [4]).  no(call_nth(true, 2)).
raises(call_nth(true, 0), domain_error(not_less_than_one, 0)).  raises(call_nth(true, a), type_error(integer, a)).
all(N, distinct(A, age(N, A)), [ann, bob]).  all(X, distinct(member(X, [1, 1.0, 1])), [1, 1.0]).
all(X, distinct(X, member(X, [f(_), f(_), f(a)])), [f(_), f(a)]).  all(X, reduced(member(X, [a, a, b])), [a, b]).
all(X, limit(2, distinct(X, (natural(N), X is N // 3))), [0, 1]).
all(N, order_by([desc(A)], age(N, A)), [bob, di, ann, cy]).  all(N, order_by([asc(A), desc(N)], age(N, A)), [cy, ann, di, bob]).
raises(order_by([], true), domain_error(non_empty_list, [])).  raises(order_by([up], true), domain_error(order_specifier, up)).
all(A-L, group_by(A, N, (age(N, A), _ = N), L), [7-[ann, cy], 9-[bob, di]]).  no(group_by(_, _, fail, _)).
all(L, findnsols(2, X, between(1, 5, X), L), [[1, 2], [3, 4], [5]]).  all(L, findnsols(2, X, between(1, 4, X), L), [[1, 2], [3, 4]]).
all(L, findnsols(2, _, fail, L), [[]]).  all(L, findnsols(0, _, true, L), [[]]).  yes((findnsols(2, X, natural(X), L), L == [5, 6])).
all(X-L, limit(1, findnsols(2, X, natural(X), L, [z])), [_-[1, 2, z]]).
all(M, findnsols(2, L, findnsols(2, X, between(1, 5, X), L), M), [[[1, 2], [3, 4]], [[5]]]).
all(M, (findnsols(2, X, between(1, 3, X), L), findall(Y, member(Y, L), M)), [[1, 2], [3]]).
raises(findnsols(-1, _, true, _), domain_error(not_less_than_zero, -1)).
