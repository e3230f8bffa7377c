% What programs written for YAP or SWI-Prolog ask of their system. Much of it has nothing to do here: clauses keep
% their source, memory is collected when that is due, and the library's predicates may be redefined.

:- library([]).
:- public([assert_static/1, garbage_collect/0, gc/0, redefine_system_predicate/1, system_predicate/2, hide/1]).
:- public([source/0, exists/1, tnot(0)]).

assert_static(Clause) :- assertz(Clause).
exists(File) :- exists_file(File).
garbage_collect.
gc.
redefine_system_predicate(_).
source.
hide(_).

system_predicate(Name, Head) :- callable(Head), functor(Head, Name, _), '$predicate_kind'(Head, built_in).

tnot(Goal) :- \+ call(Goal).
