% Answers the queries of case.pl, each alone, in the file `answers`. It runs in SWI-Prolog and GNU Prolog.
% With `unknown` set to fail, nothing is loaded on demand.
:- if(current_prolog_flag(dialect, swi)).
:- use_module(library(lists)).
:- endif.

:- dynamic(example/2).
:- dynamic(current_example/1).
:- dynamic(may_have_tables/0).
:- dynamic(has_models/0).

main :-
    open('case.pl', read, In),
    open(answers, write, Out),
    repeat,
    read(In, Term),
    obey(Term, Out),
    fail.

obey(end_of_file, Out) :- close(Out), halt.
obey(unknown(Value), _) :- set_prolog_flag(unknown, Value).
obey(example(Number, Term), _) :- assertz(example(Number, Term)).
obey(load(File), _) :- consult(File), assertz(may_have_tables).
obey(clause(Model, Clause), _) :-
    ( Model > 0, \+ has_models -> assertz(has_models) ; true ),
    (   Model =:= 0 -> assertz(Clause)
    ;   Clause = (Head :- Body) -> assertz((Head :- current_example(Model), Body))
    ;   assertz((Clause :- current_example(Model)))
    ).
obey(query(Asking, Body), Out) :- nonvar(Asking), Asking = value(Head, Value), !,
    forall(example(_, Term), (write_value((Head = Term, call(Body)), Value, Out), nl(Out))).
obey(query(Head, Body), Out) :-
    forall(example(Number, Term), (answer(Number, (Head = Term, call(Body)), Letter), write(Out, Letter))),
    nl(Out),
    flush_output(Out).

answer(Number, Goal, Letter) :-
    retractall(current_example(_)),
    assertz(current_example(Number)),
    ( may_have_tables, has_models -> abolish_all_tables ; true ),
    catch((call(Goal) -> Letter = 1 ; Letter = 0), _, Letter = (?)).

write_value(Goal, Value, Out) :- catch((call(Goal) -> writeq(Out, Value) ; true), _, write(Out, ?)).

% GNU Prolog checks the types of Name and Arity even when Term is given, where ISO only unifies them.
iso_functor(Term, Name, Arity) :- var(Term), !, functor(Term, Name, Arity).
iso_functor(Term, Name, Arity) :- functor(Term, ItsName, ItsArity), Name = ItsName, Arity = ItsArity.
