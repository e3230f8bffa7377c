% Control and counting.
%
% The library calls its own predicates directly, but a goal that it passes to call/1 or findall/3 is
% looked up as the user's would be. So it passes only core predicates that way, or writes system:Goal.

:- core([once(0), repeat/0, halt/0, arg/3, '$constrained'(0), '$qualified'/2]).
:- public([ignore(0), not(0), forall(0, 0), '^'(?, 0), apply(:, ?), strip_module(:, ?, ?), between/3, succ/2, plus/3]).

once(Goal) :- call(Goal), !.
ignore(Goal) :- ( call(Goal) -> true ; true ).
not(Goal) :- \+ call(Goal).
forall(Condition, Action) :- \+ ( call(Condition), \+ call(Action) ).
_^Goal :- call(Goal).

% What it calls is known only when it runs.
apply(Goal, Extra) :- '$effect', Call =.. [call, Goal|Extra], call(Call).

% A meta-predicate's argument, with one qualifier: the innermost.
'$qualified'(Term, Module:Plain) :- strip_module(Term, Module, Plain).

strip_module(Term, Module, Plain) :- strip_within(Term, user, Module, Plain).

strip_within(Term, Outer, Module, Plain) :-
    (   nonvar(Term), Term = Named:Inner, atom(Named) -> strip_within(Inner, Named, Module, Plain)
    ;   Module = Outer, Plain = Term
    ).

repeat.
repeat :- repeat.

halt :- halt(0).

% What a wake point calls, with Attributes-Value for each binding. A hook is called by name, so that it is loaded
% only with the predicates that make its attribute.
'$run_wakeups'(Bindings, Cleanups) :- run_bindings(Bindings), run_cleanups(Cleanups).

run_bindings([]).
run_bindings([Attributes-Value|Bindings]) :- run_hooks(Attributes, Value), run_bindings(Bindings).

run_hooks([], _).
run_hooks([Key-Attribute|Attributes], Value) :-
    ( library_hook(Key, Hook) -> call(Hook, Attribute, Value) ; call('$attribute_hook', Key, Attribute, Value) ),
    run_hooks(Attributes, Value).

library_hook(dif, '$dif_hook').
library_hook(freeze, '$freeze_hook').
library_hook(when, '$when_hook').
library_hook(clpfd, '$clpfd_hook').

run_cleanups([]).
run_cleanups([Goal|Goals]) :- ignore(Goal), run_cleanups(Goals).

'$not_unifiable'(A, B) :- \+ A = B.

% In a pack it stands for the goals from the first that may constrain a variable.
'$constrained'(Goal) :- \+ \+ call(Goal).

arg(N, Term, Argument) :- nonvar(N), !, '$arg'(N, Term, Argument).
arg(N, Term, Argument) :-
    must_be(compound, Term),
    functor(Term, _, Arity), count_up(Arity, 1, N), '$arg'(N, Term, Argument).

between(Low, High, N) :-
    must_be(integer, Low),
    ( ( High == inf ; High == infinite ) -> Limit is inf ; must_be(integer, High), Limit = High ),
    (   var(N) -> Low =< Limit, count_up(Limit, Low, N)
    ;   must_be(integer, N), N >= Low, N =< Limit
    ).

count_up(High, Low, N) :- Low == High, !, N = Low.
count_up(_, Low, Low).
count_up(High, Low, N) :- Next is Low + 1, count_up(High, Next, N).

succ(A, B) :- integer(A), A >= 0, var(B), !, B is A + 1.
succ(A, B) :-
    may_be_natural(A), may_be_natural(B),
    ( var(B) -> raise(instantiation_error) ; B > 0, A is B - 1 ).

may_be_natural(N) :-
    may_be(integer, N),
    ( nonvar(N), N < 0 -> raise(domain_error(not_less_than_zero, N)) ; true ).

plus(A, B, Sum) :-
    (   var(Sum) -> Sum is A + B
    ;   var(B) -> B is Sum - A
    ;   A is Sum - B
    ).
