% Directives as goals. Where the database may change, the loader obeys them. A query shares the database with
% others, so it reads a file into dynamic predicates of its own instead.

:- library([]).
:- public([consult(:), reconsult(:), '.'/2, ensure_loaded(:), use_module(:), use_module(:, ?), load_files(:), load_files(:, ?)]).
:- traits(loads, [consult/1, reconsult/1, ensure_loaded/1, load_files/1, load_files/2, '.'/2]).
:- public([table(:), thread_local(:), discontiguous(:), multifile(:), initialization(:), style_check/1]).

consult(Files) :- load_by(consult(Files)).
reconsult(Files) :- load_by(consult(Files)).
[File|Files] :- load_by(consult([File|Files])).
load_files(Files) :- load_by(consult(Files)).
load_files(Files, _) :- load_by(consult(Files)).
ensure_loaded(Files) :- load_by(ensure_loaded(Files)).
use_module(Files) :- load_by(ensure_loaded(Files)).
use_module(Files, _) :- load_by(ensure_loaded(Files)).

load_by(Directive) :-
    arg(1, Directive, Files), must_be(ground, Files),
    ( '$may_load' -> '$obey'(Directive) ; load_locally(Files) ).

load_locally([]) :- !.
load_locally(_:Files) :- !, load_locally(Files).
load_locally([File|Files]) :- !, load_locally(File), load_locally(Files).
load_locally(library(Name)) :- !, ( Name == lists -> true ; raise(permission_error(import, library, Name)) ).
load_locally(Name) :-
    atom_concat(Name, '.pl', WithExtension),
    ( catch(open(WithExtension, read, Stream), error(_, _), fail) -> true ; open(Name, read, Stream) ),
    repeat,
    read(Stream, Term),
    ( Term == end_of_file -> !, close(Stream) ; expand_term(Term, Expanded), add_locally(Expanded), fail ).

add_locally([]) :- !.
add_locally([Term|Terms]) :- !, add_locally(Term), add_locally(Terms).
add_locally((:- Goal)) :- !, ignore(Goal).
add_locally(Clause) :- assertz(Clause).

table(Specification) :- '$obey'(table(Specification)).
thread_local(Indicators) :- dynamic(Indicators).
discontiguous(Indicators) :- ( '$may_load' -> '$obey'(discontiguous(Indicators)) ; true ).
multifile(Indicators) :- discontiguous(Indicators).
initialization(Goal) :- '$effect', ignore(Goal).
style_check(_).
