:- dynamic(fact/1).
fact(1).  fact(2).
fixed(a).
fixed(X) :- fact(X), X > 1.
:- assertz(loaded(1)), assertz((loaded(X) :- fact(X), !)).
:- op(200, xfy, likes).
count_down(0) :- !.
count_down(N) :- retract(counter(C)), D is C + 1, assertz(counter(D)), M is N - 1, count_down(M).

all(X, (assertz(a(2)), asserta(a(1)), assert(a(3)), a(X)), [1, 2, 3]).
all(X, loaded(X), [1, 1]).
all(X, (assertz((b(Y) :- fact(Y), !)), assertz(b(9)), b(X)), [1]).
all(X, (assertz((c(G) :- G)), c(fact(X))), [1, 2]).
all(X, (assertz(d(1)), d(X), assertz(d(2))), [1]).
all(X, (assertz(e(1)), assertz(e(2)), e(X), retractall(e(_))), [1, 2]).
all(X, (assertz(k(a, 1)), assertz(k(_, 2)), assertz(k(b, 3)), assertz(k(a, 4)), k(a, X)), [1, 2, 4]).
yes((assertz(counter(0)), count_down(200), findall(C, counter(C), [200]))).
raises(assertz(_), instantiation_error).  raises(asserta((1 :- true)), type_error(callable, 1)).
raises(assertz((f :- 1)), _).  raises(assertz(fixed(b)), permission_error(modify, static_procedure, fixed/1)).
raises(assertz(atom(a)), permission_error(_, _, atom/1)).

all(X, (assertz(g(1)), assertz((g(2) :- fail)), assertz(g(3)), retract(g(X))), [1, 3]).
yes((assertz((h(X) :- X > 1)), retract((h(Y) :- Body)), Body == (Y > 1), \+ h(2))).
no(retract(fact(7))).  no(retract(never_seen(_))).
raises(retract(_), instantiation_error).  raises(retract(fixed(a)), permission_error(_, _, fixed/1)).
yes((retractall(fresh(_)), \+ fresh(_))).  raises(retractall(fixed(_)), permission_error(_, _, fixed/1)).
raises(retractall(_), instantiation_error).
raises((assertz(i(1)), abolish(i/1), i(_)), existence_error(procedure, i/1)).  yes((abolish(i/1), assertz(i(2)), i(2))).
raises(abolish(_), instantiation_error).  raises(abolish(i/a), type_error(integer, a)).  raises(abolish(i), type_error(predicate_indicator, i)).
yes((dynamic([j/1, l/2]), \+ j(_), \+ l(_, _))).  raises(dynamic(_), instantiation_error).

all(X-B, clause(fixed(X), B), [a-true, Y-(fact(Y), Y > 1)]).  all(X, clause(fact(X), true), [1, 2]).
no(clause(never_seen(_), _)).  raises(clause(_, _), instantiation_error).  raises(clause(1, _), type_error(callable, 1)).
raises(clause(atom(_), _), permission_error(access, private_procedure, atom/1)).
all(A, current_predicate(fixed/A), [1]).  no(current_predicate(never_seen/_)).  all(H, current_predicate(fixed, H), [fixed(_)]).
raises(current_predicate(1), type_error(predicate_indicator, _)).
yes((predicate_property(fact(_), dynamic), predicate_property(fixed(_), number_of_clauses(2)), predicate_property(atom(_), built_in))).
no(predicate_property(fixed(_), dynamic)).  no(predicate_property(never_seen(_), _)).

all(P-T, current_op(P, T, likes), [200-xfy]).  yes((a likes b) = likes(a, b)).  no(current_op(_, _, never_seen)).
yes((op(700, xfx, [is_a, has_a]), term_to_atom(T, 'x is_a y'), T = is_a(x, y), op(0, xfx, is_a), \+ current_op(_, _, is_a))).
raises(op(1201, xfx, a), _).  raises(op(1, yfy, a), domain_error(operator_specifier, yfy)).
raises(op(1, xfx, ','), permission_error(modify, operator, ',')).  raises(op(_, xfx, a), instantiation_error).
raises(current_op(_, yfy, _), domain_error(operator_specifier, yfy)).

yes(current_prolog_flag(bounded, false)).  no(current_prolog_flag(bounded, true)).  raises(current_prolog_flag(1, _), type_error(atom, 1)).
yes((set_prolog_flag(double_quotes, atom), term_to_atom(T, '"a"'), set_prolog_flag(double_quotes, codes), T == a)).
yes((set_prolog_flag(unknown, fail), \+ never_seen, set_prolog_flag(unknown, error))).
yes((set_prolog_flag(debug, false), current_prolog_flag(debug, false))).
raises(set_prolog_flag(bounded, true), permission_error(modify, flag, bounded)).
raises(set_prolog_flag(unknown, maybe), domain_error(_, _)).  raises(set_prolog_flag(_, a), instantiation_error).

all(X, (recordz(r, 2), recorda(r, 1), recordz(other, 3), recorded(r, X)), [1, 2]).  no(recorded(never_seen, _)).
all(X, (recorda(s, 1, R), recordz(s, 2, _), recorded(s, 1, R), erase(R), recorded(s, X)), [2]).
raises(recordz(_, a), instantiation_error).  raises(erase(_), instantiation_error).
yes((flag(f, Old, 5), Old == 0, flag(f, N, N * 2), flag(f, 10, 10))).  no(flag(f2, 1, 2)).  raises(flag(_, _, 1), instantiation_error).
yes((gensym(x, A), gensym(x, B), A == x1, B == x2)).
yes(((nb_setval(v, 1), fail) ; nb_getval(v, 1), nb_current(v, 1))).  no(nb_current(never_seen, _)).
yes((b_setval(w, 1), (b_setval(w, 2), b_getval(w, 2), fail ; b_getval(w, 1)))).
raises(nb_getval(never_seen, _), existence_error(variable, never_seen)).  raises(nb_setval(1, a), type_error(atom, 1)).
raises(b_getval(_, _), instantiation_error).  raises(b_setval(_, a), instantiation_error).

bump(Key) :- nb_getval(Key, Counter), arg(1, Counter, N), M is N + 1, nb_setarg(1, Counter, M).
:- nb_setval(kept, count(0)), bump(kept).
:- bump(kept), fail ; true.
yes(nb_getval(kept, count(2))).
yes((nb_setval(tally, count(0)), forall(between(1, 50, _), bump(tally)), nb_getval(tally, count(50)))).
yes((nb_setval(anew, count(0)), bump(anew), nb_setval(anew, count(7)), bump(anew), nb_current(anew, count(8)))).
yes((nb_setval(undone, f(1)), nb_getval(undone, T), ( setarg(1, T, 2), nb_getval(undone, f(2)), fail ; nb_getval(undone, f(1)) ))).
raises(set_prolog_flag(debug, perhaps), domain_error(flag_value, debug+perhaps)).
yes((unknown(Old, fail), \+ nowhere_defined, unknown(fail, Old))).
yes((strip_module(a:b:c, b, c), strip_module(c, user, c))).
