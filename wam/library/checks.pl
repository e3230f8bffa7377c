% Checking arguments, and raising errors.

:- public([must_be/2]).

raise(Formal) :- throw(error(Formal, _)).

% The errors stand apart, so that the check is small enough to be inlined.
must_be(Type, Term) :- ( nonvar(Type), has_type(Type, Term) -> true ; reject(Type, Term) ).

reject(Type, _) :- var(Type), !, raise(instantiation_error).
reject(Type, _) :- \+ is_type(Type), !, raise(existence_error(type, Type)).
reject(var, Term) :- !, raise(uninstantiation_error(Term)).
reject(list_or_partial_list, Term) :- !, raise(type_error(list, Term)).
reject(Type, Term) :- is_unfinished(Type, Term), !, raise(instantiation_error).
reject(Type, Term) :- \+ integer(Term), memberchk(Type, [nonneg, positive_integer, negative_integer]), !,
    raise(type_error(integer, Term)).
reject(Type, Term) :- raise(type_error(Type, Term)).

may_be(Type, Term) :- ( var(Term) -> true ; must_be(Type, Term) ).

is_unfinished(_, Term) :- var(Term).
is_unfinished(ground, _).
is_unfinished(Type, Term) :-
    memberchk(Type, [list, list(_), proper_list, chars, codes, text]), '$skip_list'(Term, _, Tail), var(Tail).

is_type(Type) :-
    memberchk(Type, [any, var, nonvar, ground, atom, atomic, callable, compound, pair, number, float, integer, nonneg,
                     positive_integer, negative_integer, between(_, _), boolean, oneof(_), list, list(_),
                     list_or_partial_list, proper_list, symbol, constant, acyclic, char, code, chars, codes, string,
                     text]).

has_type(any, _).
has_type(var, Term) :- var(Term).
has_type(nonvar, Term) :- nonvar(Term).
has_type(ground, Term) :- ground(Term).
has_type(atom, Term) :- atom(Term).
has_type(atomic, Term) :- atomic(Term).
has_type(callable, Term) :- callable(Term).
has_type(compound, Term) :- compound(Term).
has_type(pair, Term) :- nonvar(Term), Term = _-_.
has_type(number, Term) :- number(Term).
has_type(float, Term) :- float(Term).
has_type(integer, Term) :- integer(Term).
has_type(nonneg, Term) :- integer(Term), Term >= 0.
has_type(positive_integer, Term) :- integer(Term), Term > 0.
has_type(negative_integer, Term) :- integer(Term), Term < 0.
has_type(between(Low, High), Term) :-
    ( integer(Low), integer(High) -> integer(Term) ; number(Term) ),
    Term >= Low, Term =< High.
has_type(boolean, Term) :- ( Term == true ; Term == false ).
has_type(oneof(Choices), Term) :- nonvar(Term), \+ \+ memberchk(Term, Choices).
has_type(list, Term) :- is_list(Term).
has_type(list(Type), Term) :- is_list(Term), all_must_be(Term, Type).
has_type(list_or_partial_list, Term) :- '$skip_list'(Term, _, Tail), ( var(Tail) ; Tail == [] ).
has_type(proper_list, Term) :- is_list(Term).
has_type(symbol, Term) :- atom(Term).
has_type(constant, Term) :- atomic(Term).
has_type(acyclic, Term) :- acyclic_term(Term).
has_type(char, Term) :- atom(Term), atom_length(Term, 1).
has_type(code, Term) :- integer(Term), Term >= 0, Term =< 0x10ffff.
has_type(chars, Term) :- is_list(Term), all_must_be(Term, char).
has_type(codes, Term) :- is_list(Term), all_must_be(Term, code).
has_type(string, Term) :- string(Term).
has_type(text, Term) :-
    ( atom(Term) ; string(Term) ; is_list(Term), ( all_have_type(Term, char) ; all_have_type(Term, code) ) ).

all_have_type([], _).
all_have_type([Item|Items], Type) :- has_type(Type, Item), all_have_type(Items, Type).

% The error then names the item, not the list.
all_must_be([], _).
all_must_be([Item|Items], Type) :- must_be(Type, Item), all_must_be(Items, Type).
