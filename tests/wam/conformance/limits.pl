:- use_module(library(time)).
spin :- spin.
spin_on(Term) :- Term = Term, copy_term(Term, Copy), Copy = Term, spin_on(Term).
down(0).
down(N) :- N > 0, M is N - 1, down(M).
deepen(N) :- findall(x, (M is N + 1, deepen(M)), [_]).
chosen(X) :- member(X, [1, 2, 3]), X > 1, !.
chosen(none).
slow(1).
slow(2) :- down(300).
slow(3) :- down(300).
slow(4) :- spin.

all(R, call_with_inference_limit(spin, 1000, R), [inference_limit_exceeded]).  all(R, call_with_inference_limit(true, 10, R), [!]).
all(X-R, call_with_inference_limit(slow(X), 500, R), [1-true, 2-true, 3-true, _-inference_limit_exceeded]).
no(call_with_inference_limit(fail, 10, _)).  yes((call_with_inference_limit(down(5), 100, _), down(20000))).
all(A-B, call_with_inference_limit(call_with_inference_limit(spin, 100, A), 10000, B), [inference_limit_exceeded-(!)]).
all(A-B, call_with_inference_limit(call_with_inference_limit(spin, 10000, A), 100, B), [_-inference_limit_exceeded]).
yes((numlist(1, 3000, Long), call_with_inference_limit(spin_on(Long), 700, inference_limit_exceeded))).
yes((catch(call_with_inference_limit(throw(x), 10, _), x, true), down(20000))).
raises(call_with_inference_limit(true, a, _), type_error(integer, a)).

yes(catch((call_with_time_limit(0.01, spin), fail), time_limit_exceeded, true)).  all(X, call_with_time_limit(60, slow(X)), [1]).
yes(catch((call_with_time_limit(0.01, call_with_inference_limit(spin, 1000000000000, _)), fail), time_limit_exceeded, true)).
yes(call_with_time_limit(60, catch(call_with_time_limit(0.01, spin), time_limit_exceeded, true))).
yes(catch((alarm(0.01, throw(rang), _, []), spin), rang, true)).  yes((alarm(60, throw(rang), Alarm), remove_alarm(Alarm))).

all(R, call_with_depth_limit(down(50), 10, R), [depth_limit_exceeded]).  all(R, call_with_depth_limit(down(3), 10, R), [4]).
all(R, call_with_depth_limit(true, 10, R), [1]).  no(call_with_depth_limit(down(-1), 10, _)).
all(X, call_with_depth_limit(chosen(X), 10, _), [2]).  all(R, call_with_depth_limit(deepen(0), 20, R), [depth_limit_exceeded]).
all(R, call_with_depth_limit(maplist(down, [1, 50]), 10, R), [depth_limit_exceeded]).
yes(depth_bound_call(down(3), 4)).  no(depth_bound_call(down(4), 4)).  no(depth_bound_call(spin, 100)).  yes(depth_bound_call(chosen(2), 2)).
