% Input and output, in terms of the built-ins that name their stream.

:- core([open/3, close/2, stream_property/2, at_end_of_stream/0, flush_output/0, nl/0, nl/1,
         get_char/1, peek_char/1, put_char/1, get_code/1, peek_code/1, put_code/1, get_byte/1,
         peek_byte/1, put_byte/1, read/1, read/2, read_term/2, read_term/3, write/2,
         writeq/2, write_canonical/1, write_canonical/2, write_term/2]).
:- public([print/1, print/2, writeln/1, writeln/2, tab/1, tab/2, format/1, format/2,
           format/3, with_output_to(?, 0), see/1, seen/0, tell/1, told/0]).

open(File, Mode, Stream) :- open(File, Mode, Stream, []).
close(Stream, Options) :- must_be(list, Options), close(Stream).

stream_property(Stream, Property) :-
    ( Stream = '$stream'(_) -> true ; raise(domain_error(stream, Stream)) ),
    '$stream_properties'(Pairs),
    (   member(Stream-Property, Pairs)
    ;   % Looking at standard input could wait for ever.
        Property = end_of_stream(Where), member(Stream-file_name(_), Pairs), memberchk(Stream-input, Pairs),
        \+ memberchk(Stream-end_of_stream(past), Pairs),
        ( at_end_of_stream(Stream) -> Where = at ; Where = not )
    ).

see(File) :- ( File == user -> set_input(user_input) ; stream_for(File, read, Stream), set_input(Stream) ).
seen :- current_input(Stream), close(Stream).
tell(File) :- ( File == user -> set_output(user_output) ; stream_for(File, write, Stream), set_output(Stream) ).
told :- current_output(Stream), close(Stream).

stream_for(File, Mode, Stream) :-
    (   nonvar(File), ( File = '$stream'(_) ; atom(File), stream_property(_, alias(File)) ) -> Stream = File
    ;   open(File, Mode, Stream)
    ).

at_end_of_stream :- current_input(Stream), at_end_of_stream(Stream).
get_char(Character) :- current_input(Stream), get_char(Stream, Character).
peek_char(Character) :- current_input(Stream), peek_char(Stream, Character).
get_code(Code) :- current_input(Stream), get_code(Stream, Code).
peek_code(Code) :- current_input(Stream), peek_code(Stream, Code).
get_byte(Byte) :- current_input(Stream), get_byte(Stream, Byte).
peek_byte(Byte) :- current_input(Stream), peek_byte(Stream, Byte).
read(Term) :- read_term(Term, []).
read_term(Term, Options) :- current_input(Stream), read_term(Stream, Term, Options).

flush_output :- current_output(Stream), flush_output(Stream).
nl :- write('\n').
put_char(Character) :- current_output(Stream), put_char(Stream, Character).
put_code(Code) :- current_output(Stream), put_code(Stream, Code).
put_byte(Byte) :- current_output(Stream), put_byte(Stream, Byte).
tab(Count) :- current_output(Stream), tab(Stream, Count).
print(Term) :- writeq(Term).
writeln(Term) :- write(Term), nl.
write_canonical(Term) :- current_output(Stream), write_canonical(Stream, Term).
write_term(Term, Options) :- current_output(Stream), write_term(Stream, Term, Options).

nl(Stream) :- put_char(Stream, '\n').
tab(Stream, Expression) :- Count is max(Expression, 0), '$format'(Stream, '~*c', [Count, 32]).
write(Stream, Term) :- write_term(Stream, Term, [numbervars(true)]).
writeq(Stream, Term) :- write_term(Stream, Term, [quoted(true), numbervars(true)]).
print(Stream, Term) :- writeq(Stream, Term).
writeln(Stream, Term) :- write(Stream, Term), nl(Stream).
write_canonical(Stream, Term) :- write_term(Stream, Term, [quoted(true), ignore_ops(true)]).

read(Stream, Term) :- read_term(Stream, Term, []).

read_term(Stream, Term, Options) :-
    must_be(list, Options),
    read_options(Options, Variables, Names, Singletons),
    '$read'(Stream, Read, Names, Singletons),
    term_variables(Read, Variables),
    Term = Read.

read_options([], _, _, _).
read_options([Option|Options], Variables, Names, Singletons) :-
    must_be(nonvar, Option),
    (   memberchk(Option, [variables(Variables), variable_names(Names), singletons(Singletons)]) -> true
    ;   raise(domain_error(read_option, Option))
    ),
    read_options(Options, Variables, Names, Singletons).

format(Format) :- format(Format, []).
format(Format, Arguments) :- current_output(Stream), '$format'(Stream, Format, Arguments).

format(Sink, Format, Arguments) :-
    (   nonvar(Sink), is_text_sink(Sink) -> '$format_string'(Text, Format, Arguments), fill_sink(Sink, Text)
    ;   '$format'(Sink, Format, Arguments)
    ).

with_output_to(Sink, Goal) :-
    must_be(nonvar, Sink),
    ( is_text_sink(Sink) -> true ; raise(domain_error(output_sink, Sink)) ),
    current_output(Old),
    '$open_capture'(Stream), set_output(Stream),
    ( catch(Goal, Ball, Ending = throw(Ball)) -> '$captured'(Stream, Text) ; Ending = fail ),
    set_output(Old), close(Stream),
    ( var(Ending) -> true ; call(Ending) ),
    fill_sink(Sink, Text).

is_text_sink(Sink) :- functor(Sink, Name, 1), memberchk(Name, [atom, string, codes, chars]).

fill_sink(atom(Atom), String) :- atom_string(Made, String), Atom = Made.
fill_sink(string(String), String).
fill_sink(codes(Codes), String) :- atom_codes(String, Codes).
fill_sink(chars(Characters), String) :- atom_chars(String, Characters).
