parity:attr_unify_hook(Wanted, Value) :-
    (   integer(Value) -> Value mod 2 =:= Wanted
    ;   get_attr(Value, parity, Other) -> Other == Wanted
    ;   var(Value), put_attr(Value, parity, Wanted)
    ).
even(X) :- put_attr(X, parity, 0).
first_digit(1) :- !.
first_digit(2) :- !.
digit(1).  digit(2).  digit(3).  digit(4).
state(count(0)).
count_up(0, _) :- !.
count_up(N, Counter) :- setarg(1, Counter, seen(N)), M is N - 1, count_up(M, Counter).
first_of(X) :- setup_call_cleanup(write(in), digit(X), write(out)), !, write(after).

yes((even(X), attvar(X), var(X), get_attr(X, parity, 0), X = 2)).  no((even(X), X = 1)).  no(get_attr(_, parity, _)).
yes((even(X), del_attr(X, parity), \+ attvar(X), X = 1)).  raises(put_attr(a, parity, 0), uninstantiation_error(a)).
all(X, (even(X), digit(X)), [2, 4]).  all(X, (even(X), first_digit(X)), [2]).  no((even(X), X is 3)).
all(X, (even(X), ( X = 1 -> true ; X = 2 )), [2]).  yes((even(X), X \= 1, \+ X = 3)).  no((even(X), X \= 2)).
no((even(X), put_attr(Y, parity, 1), X = Y)).  no((even(X), X = Y, Y = 1)).  yes((( even(X), fail ; true ), X = 1)).
no((even(X), copy_term(X, Y), Y = 1)).  yes((even(X), copy_term_nat(X, Y), Y = 1)).  no((findall(X, even(X), [Y]), Y = 1)).
yes((even(X), term_attvars(f(_, X), [Y]), X == Y)).  yes((even(X), unifiable(f(X), f(1), [Y = 1]), X == Y)).
no(unifiable(a, b, _)).  yes(?=(a, b)).  no(?=(_, b)).  yes((freeze(X, throw(woken)), catch(X = 1, woken, true))).

yes((T = f(1), setarg(1, T, 2), T == f(2))).  yes((T = f(1), ( setarg(1, T, 2), fail ; T == f(1) ))).  no(setarg(2, f(1), a)).
yes((T = f(0), ( count_up(300, T), T == f(seen(1)), fail ; T == f(0) ))).  raises(setarg(1, a, b), type_error(compound, a)).
yes((state(S), setarg(1, S, 5), state(count(0)))).  yes((T = f(a), duplicate_term(T, U), setarg(1, U, b), T == f(a))).
yes((T = f([]), ( digit(D), arg(1, T, Ds), nb_setarg(1, T, [D|Ds]), fail ; T == f([4, 3, 2, 1]) ))).
yes((b_setval(k, 1), ( b_setval(k, 2), fail ; b_getval(k, 1) ))).  yes((nb_setval(gone, 1), nb_delete(gone), \+ nb_current(gone, _))).
yes((assertz(kept(1), A), asserta(kept(2), _), assert(kept(3), _), instance(A, (kept(1) :- true)), erase(A), findall(X, kept(X), [2, 3]))).
raises((assertz(kept(4), A), erase(A), erase(A)), existence_error(db_reference, _)).

prints(first_of(_), inoutafter).  prints((setup_call_cleanup(true, true, write(out)), write(after)), outafter).
prints(( setup_call_cleanup(true, digit(X), write(out)), write(X), fail ; true ), '123out4').
prints(( call_cleanup(digit(_), write(out)) -> write(then) ; true ), outthen).
prints(catch((call_cleanup(digit(_), write(out)), throw(x)), x, write(caught)), outcaught).
prints(catch(call_cleanup(throw(x), write(out)), x, write(caught)), outcaught).
prints(\+ call_cleanup(fail, write(out)), out).  raises(setup_call_cleanup(true, true, _), instantiation_error).
