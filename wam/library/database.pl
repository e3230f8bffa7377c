% Dynamic predicates, and what can be asked about predicates and operators.

:- core([retract/1, retractall/1, abolish/1, current_predicate/1, current_op/3]).
:- public([assert/1, assert/2, (dynamic)/1, current_predicate/2, predicate_property/2]).

assert(Clause) :- assertz(Clause).
assert(Clause, Reference) :- assertz(Clause, Reference).

retract(Clause) :- var(Clause), !, raise(instantiation_error).
retract(_:Clause) :- !, retract(Clause).
retract((Head :- Body)) :- !, '$retract'(Head, Body).
retract(Head) :- '$retract'(Head, true).

retractall(Qualified) :- nonvar(Qualified), Qualified = _:Head, !, retractall(Head).
retractall(Head) :- '$make_dynamic'(Head), \+ ( '$retract'(Head, _), fail ).

abolish(Indicator) :- indicated_head(Indicator, Head), retractall(Head), '$make_undefined'(Head).

dynamic(Indicators) :- var(Indicators), !, raise(instantiation_error).
dynamic([]) :- !.
dynamic([First|Rest]) :- !, dynamic(First), dynamic(Rest).
dynamic((First, Rest)) :- !, dynamic(First), dynamic(Rest).
dynamic(Indicator) :- indicated_head(Indicator, Head), '$make_dynamic'(Head).

indicated_head(Indicator, Head) :-
    must_be(nonvar, Indicator),
    (   Indicator = Name/Arity -> must_be(atom, Name), must_be(integer, Arity), functor(Head, Name, Arity)
    ;   raise(type_error(predicate_indicator, Indicator))
    ).

current_predicate(Qualified) :- nonvar(Qualified), Qualified = _:Indicator, !, current_predicate(Indicator).
current_predicate(Indicator) :-
    (   Indicator = Name/Arity, ( var(Name) ; atom(Name) ), ( var(Arity) ; integer(Arity) ) -> true
    ;   raise(type_error(predicate_indicator, Indicator))
    ),
    (   atom(Name), integer(Arity) -> '$has_clauses'(Name, Arity)
    ;   '$user_predicates'(All), member(Name/Arity, All), \+ sub_atom(Name, 0, 1, _, $)
    ).

current_predicate(Name, Head) :-
    ( nonvar(Head) -> functor(Head, Name, Arity) ; true ),
    current_predicate(Name/Arity),
    functor(Head, Name, Arity).

predicate_property(Head, Property) :-
    ( var(Head) -> current_predicate(_, Head) ; true ),
    '$predicate_kind'(Head, Kind),
    (   member(Property, [Kind, defined])
    ;   Property = interpreted, Kind \== built_in
    ;   Property = number_of_clauses(Count), Kind \== built_in,
        findall(x, clause(Head, _), Clauses), length(Clauses, Count)
    ).

current_op(Priority, Type, Name) :-
    ( ( var(Priority) ; integer(Priority), between(0, 1200, Priority) ) -> true ; raise(domain_error(operator_priority, Priority)) ),
    ( \+ memberchk(Type, [xfx, xfy, yfx, fx, fy, xf, yf]) -> raise(domain_error(operator_specifier, Type)) ; true ),
    may_be(atom, Name),
    '$operators'(Operators),
    msort(Operators, Sorted),
    member(op(Priority, Type, Name), Sorted).
