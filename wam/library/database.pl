% Dynamic predicates, and what can be asked about predicates and operators.

:- core([retract(:), retractall(:), abolish(:), current_predicate(:), current_op/3]).
:- public([assert(:), assert(:, ?), dynamic(:), current_predicate(?, :), predicate_property(:, ?)]).

assert(Clause) :- assertz(Clause).
assert(Clause, Reference) :- assertz(Clause, Reference).

retract(Clause) :- var(Clause), !, raise(instantiation_error).
retract(Outer:Inner) :- strip_module(Outer:Inner, Module, Clause), nonvar(Clause), Clause = (Head :- Body), !,
    '$retract'(Module:Head, Body).
retract((Head :- Body)) :- !, '$retract'(Head, Body).
retract(Head) :- '$retract'(Head, true).

retractall(Head) :- '$make_dynamic'(Head), \+ ( '$retract'(Head, _), fail ).

abolish(Indicator) :- indicated_head(Indicator, Head), retractall(Head), '$make_undefined'(Head).

dynamic(Qualified) :-
    strip_module(Qualified, Module, Indicators), must_be(nonvar, Indicators),
    (   Indicators == [] -> true
    ;   ( Indicators = [First|Rest] ; Indicators = (First, Rest) ) -> dynamic(Module:First), dynamic(Module:Rest)
    ;   indicated_head(Module:Indicators, Head), '$make_dynamic'(Head)
    ).

indicated_head(Qualified, Module:Head) :-
    strip_module(Qualified, Module, Indicator), must_be(nonvar, Indicator),
    (   Indicator = Name/Arity -> must_be(atom, Name), must_be(integer, Arity), functor(Head, Name, Arity)
    ;   raise(type_error(predicate_indicator, Indicator))
    ).

current_predicate(Qualified) :- nonvar(Qualified), Qualified = _:_, !,
    strip_module(Qualified, Module, Indicator),
    (   nonvar(Indicator), Indicator = _:Inner -> current_predicate(Inner)
    ;   private_predicate(Module, Indicator)
    ;   current_predicate(Indicator), \+ private_predicate(Module, Indicator)
    ).
current_predicate(Indicator) :-
    (   Indicator = Name/Arity, ( var(Name) ; atom(Name) ), ( var(Arity) ; integer(Arity) ) -> true
    ;   raise(type_error(predicate_indicator, Indicator))
    ),
    (   atom(Name), integer(Arity) -> '$has_clauses'(Name, Arity)
    ;   '$user_predicates'(All), member(Name/Arity, All), \+ sub_atom(Name, 0, 1, _, $)
    ).

private_predicate(Module, Name/Arity) :-
    atomic_list_concat([$, Module, :], Prefix),
    (   atom(Name), integer(Arity) -> atom_concat(Prefix, Name, Private), '$has_clauses'(Private, Arity)
    ;   '$user_predicates'(All), member(Private/Arity, All), atom_concat(Prefix, Found, Private), Name = Found
    ).

current_predicate(Name, Qualified) :-
    strip_module(Qualified, Module, Head),
    ( nonvar(Head) -> functor(Head, Name, Arity) ; true ),
    current_predicate(Module:Name/Arity),
    functor(Head, Name, Arity).

predicate_property(Head, Property) :-
    ( strip_module(Head, _, Plain), var(Plain) -> current_predicate(_, Head) ; true ),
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
