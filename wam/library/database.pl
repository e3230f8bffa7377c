% Dynamic predicates, and the state that is kept in them: records, global variables and flags.

:- core([retract/1, retractall/1, abolish/1, current_predicate/1, current_op/3]).
:- public([assert/1, (dynamic)/1, current_predicate/2, predicate_property/2, recorda/2, recorda/3,
           recordz/2, recordz/3, recorded/2, recorded/3, erase/1, flag/3, nb_setval/2, nb_getval/2,
           nb_current/2, b_setval/2, b_getval/2, gensym/2]).

assert(Clause) :- assertz(Clause).

retract(Clause) :- var(Clause), !, raise(instantiation_error).
retract(_:Clause) :- !, retract(Clause).
retract((Head :- Body)) :- !, '$retract'(Head, Body).
retract(Head) :- '$retract'(Head, true).

retractall(Qualified) :- nonvar(Qualified), Qualified = _:Head, !, retractall(Head).
retractall(Head) :- '$make_dynamic'(Head), \+ ( '$retract'(Head, _), fail ).

abolish(Indicator) :- indicated_head(Indicator, Head), retractall(Head).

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
    '$user_predicates'(All),
    member(Name/Arity, All),
    \+ sub_atom(Name, 0, 1, _, $).

current_predicate(Name, Head) :-
    ( nonvar(Head) -> functor(Head, Name, Arity) ; true ),
    current_predicate(Name/Arity),
    functor(Head, Name, Arity).

predicate_property(Head, Property) :-
    ( var(Head) -> current_predicate(_, Head) ; true ),
    '$predicate_kind'(Head, Kind),
    (   member(Property, [Kind, defined])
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

recorda(Key, Term) :- recorda(Key, Term, _).
recordz(Key, Term) :- recordz(Key, Term, _).
recorded(Key, Term) :- recorded(Key, Term, _).
recorda(Key, Term, Reference) :- new_record(Key, Term, Reference, Record), asserta(Record).
recordz(Key, Term, Reference) :- new_record(Key, Term, Reference, Record), assertz(Record).

new_record(Key, Term, '$record'(Stored, N), '$recorded'(Stored, N, Term)) :-
    must_be(nonvar, Key), record_key(Key, Stored), flag('$record', N, N + 1).

% Of a compound key only the functor counts.
record_key(Key, Stored) :- ( compound(Key) -> functor(Key, Name, Arity), functor(Stored, Name, Arity) ; Stored = Key ).

recorded(Key, Term, '$record'(Stored, N)) :- record_key(Key, Stored), clause('$recorded'(Stored, N, Term), true).

erase(Reference) :-
    must_be(nonvar, Reference),
    ( Reference = '$record'(Key, N), '$retract'('$recorded'(Key, N, _), true) -> true ; raise(existence_error(db_reference, Reference)) ).

flag(Key, Old, New) :-
    must_be(nonvar, Key),
    ( clause('$counter'(Key, Value), true) -> Old = Value ; Old = 0 ),
    ( atom(New) -> Next = New ; Next is New ),
    retractall('$counter'(Key, _)),
    assertz('$counter'(Key, Next)).

gensym(Base, Atom) :- flag('$gensym'(Base), Last, Last + 1), N is Last + 1, atom_concat(Base, N, Atom).

nb_setval(Key, Value) :- must_be(atom, Key), retractall('$global'(Key, _)), assertz('$global'(Key, Value)),
    ( latest_value(Key, _) -> b_setval(Key, Value) ; true ).

b_setval(Key, Value) :-
    '$effect', must_be(atom, Key),
    '$backtrackable_values'(Values), '$skip_list'(Values, _, [Key-Value|_]).

latest_value(Key, Value) :- '$backtrackable_values'(Values), latest_in(Values, Key, none, some(Value)).

latest_in(Values, _, Latest, Result) :- var(Values), !, Result = Latest.
latest_in([Other-Value|Values], Key, Latest, Result) :-
    ( Other == Key -> latest_in(Values, Key, some(Value), Result) ; latest_in(Values, Key, Latest, Result) ).

nb_current(Key, Value) :- ( latest_value(Key, Latest) -> Value = Latest ; clause('$global'(Key, Value), true) ).

nb_getval(Key, Value) :-
    must_be(atom, Key),
    ( nb_current(Key, Found) -> Value = Found ; raise(existence_error(variable, Key)) ).

b_getval(Key, Value) :- nb_getval(Key, Value).
