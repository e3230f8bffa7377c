% Finding files, and the input and output of Edinburgh Prolog.

:- library([edinburgh]).
:- public([absolute_file_name/3, seeing/1, telling/1, append/1, get/1, get0/1, put/1, skip/1, ttyflush/0, display/1]).

absolute_file_name(Name, Path, Options) :-
    must_be(list, Options),
    (   candidate_path(Name, Options, Found), path_will_do(Found, Options) -> Path = Found
    ;   \+ memberchk(file_errors(fail), Options), raise(existence_error(source_sink, Name))
    ).

candidate_path(Name, Options, Path) :-
    (   memberchk(relative_to(Place), Options), \+ sub_atom(Name, 0, 1, _, /)
    ->  ( exists_file(Place) -> file_directory_name(Place, Folder) ; Folder = Place ),
        atomic_list_concat([Folder, Name], /, Base)
    ;   Base = Name
    ),
    (   memberchk(extensions(Extensions), Options), member(Extension, Extensions)
    ;   memberchk(file_type(Type), Options), memberchk(Type, [prolog, source]), Extension = pl
    ;   Extension = ''
    ),
    file_name_extension(Base, Extension, File),
    absolute_file_name(File, Path).

path_will_do(Path, Options) :-
    (   memberchk(file_type(directory), Options) -> exists_directory(Path)
    ;   memberchk(access(Access), Options), memberchk(Access, [read, exist, execute]) -> exists_file(Path)
    ;   true
    ).

seeing(Source) :- current_input(Stream), stream_or_user(Stream, user_input, Source).
telling(Sink) :- current_output(Stream), stream_or_user(Stream, user_output, Sink).

stream_or_user(Stream, Alias, Name) :- ( stream_property(Stream, alias(Alias)) -> Name = user ; Name = Stream ).

append(File) :- open(File, append, Stream), set_output(Stream).

get0(Code) :- get_code(Code).
get(Code) :- get_code(Next), ( Next >= 0, Next =< 32 -> get(Code) ; Code = Next ).
skip(Character) :- character_or_code(Character, Code), skip_past_code(Code).
put(Character) :- character_or_code(Character, Code), put_code(Code).

skip_past_code(Code) :- get_code(Next), ( Next >= 0, Next =\= Code -> skip_past_code(Code) ; true ).

% An expression lets "a" stand for its code, as a list or as a string.
character_or_code(Given, Code) :- ( atom(Given) -> char_code(Given, Code) ; Code is Given ).

ttyflush :- flush_output(user_output).

display(Term) :- write_term(Term, [quoted(true), ignore_ops(true)]).
