% State that is kept in dynamic predicates: records, counters and global variables.

:- library([]).
:- public([recorda/2, recorda/3, recordz/2, recordz/3, recorded/2, recorded/3, erase/1, instance/2, flag/3, gensym/2,
           nb_setval/2, nb_getval/2, nb_current/2, nb_delete/1, b_setval/2, b_getval/2]).
:- core(['$save_globals'/0]).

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
    (   Reference = '$record'(Key, N), '$retract'('$recorded'(Key, N, _), true) -> true
    ;   Reference = '$clause'(Name, Arity, Born), '$referenced'(Name, Arity, Born, erase) -> true
    ;   raise(existence_error(db_reference, Reference))
    ).

instance(Reference, Term) :-
    must_be(nonvar, Reference),
    (   Reference = '$clause'(Name, Arity, Born) -> '$referenced'(Name, Arity, Born, Clause), Term = Clause
    ;   recorded(_, Term, Reference)
    ).

flag(Key, Old, New) :-
    must_be(nonvar, Key),
    ( clause('$counter'(Key, Value), true) -> Old = Value ; Old = 0 ),
    ( atom(New) -> Next = New ; Next is New ),
    retractall('$counter'(Key, _)),
    assertz('$counter'(Key, Next)).

gensym(Base, Atom) :- flag('$gensym'(Base), Last, Last + 1), N is Last + 1, atom_concat(Base, N, Atom).

nb_setval(Key, Value) :-
    nb_delete(Key), assertz('$global'(Key, Value)),
    ( latest_value(Key, _) -> b_setval(Key, Value) ; true ).

nb_delete(Key) :-
    must_be(atom, Key), retractall('$global'(Key, _)),
    ( '$live_globals'(First) -> live_global(First, Key, Live), '$nb_setarg'(2, Live, none) ; true ).

% Where a goal may assign to the term of a global variable, all must get the same term, and not copies of the
% fact. Those that have been read are a chain of live(Key, value(Value), Next) that backtracking leaves alone.
lasting_value(Key, Value) :-
    '$live_globals'(First), !,
    ( var(Key) -> clause('$global'(Key, _), true) ; true ),
    live_global(First, Key, Live),
    (   arg(2, Live, value(Known)) -> Value = Known
    ;   clause('$global'(Key, Stored), true),
        ( compound(Stored) -> '$nb_setarg'(2, Live, value(Stored)), arg(2, Live, value(Value)) ; Value = Stored )
    ).
lasting_value(Key, Value) :- clause('$global'(Key, Value), true).

live_global(Before, Key, Live) :-
    arg(3, Before, Next),
    (   Next == [] -> '$nb_setarg'(3, Before, live(Key, none, [])), arg(3, Before, Live)
    ;   arg(1, Next, Key) -> Live = Next
    ;   live_global(Next, Key, Live)
    ).

% For the end of a directive.
'$save_globals' :- '$live_globals'(First), arg(3, First, Next), save_globals(Next).

save_globals([]).
save_globals(live(Key, Held, Next)) :-
    ( Held = value(Value) -> retractall('$global'(Key, _)), assertz('$global'(Key, Value)) ; true ),
    save_globals(Next).

% The values of b_setval/2 are an open list of Key-holds(value(Value)).
b_setval(Key, Value) :-
    '$effect', must_be(atom, Key),
    '$scratch'(globals, Values), memberchk(Key-Holder, Values),
    ( var(Holder) -> Holder = holds(value(Value)) ; '$setarg'(1, Holder, value(Value)) ).

latest_value(Key, Value) :-
    atom(Key), '$scratch'(globals, Values), memberchk(Key-Holder, Values), nonvar(Holder), Holder = holds(value(Value)).

nb_current(Key, Value) :- ( latest_value(Key, Latest) -> Value = Latest ; lasting_value(Key, Value) ).

nb_getval(Key, Value) :-
    must_be(atom, Key),
    ( nb_current(Key, Found) -> Value = Found ; raise(existence_error(variable, Key)) ).

b_getval(Key, Value) :- nb_getval(Key, Value).
