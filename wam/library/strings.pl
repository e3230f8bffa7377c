% Strings, and other text that ISO does not know.

:- library([strings, readutil, backcomp]).
:- public([string_concat/3, sub_string/5, number_string/2, term_string/2, text_concat/3, concat_atom/2, concat_atom/3,
           normalize_space/2, read_term_from_atom/3, read_line_to_string/2, read_line_to_codes/2]).

string_concat(Front, Back, Whole) :- nonvar(Front), nonvar(Back), !, '$join_as_string'([Front, Back], '', Whole).
string_concat(Front, Back, Whole) :- nonvar(Back), !,
    sub_string(Whole, Length, _, 0, Back), sub_string(Whole, 0, Length, _, Front).
string_concat(Front, Back, Whole) :-
    sub_string(Whole, 0, Length, _, Front), sub_string(Whole, Length, _, 0, Back).

sub_string(Text, Before, Length, After, Sub) :-
    text_range(Text, Before, Length, After, Sub),
    '$substring_as_string'(Text, Before, Length, Sub).

number_string(Number, Text) :- nonvar(Text), !, text_to_string(Text, String), atom_number(String, Number).
number_string(Number, String) :- must_be(number, Number), atom_string(Number, String).

term_string(Term, Text) :- ( var(Text) -> '$term_string'(Term, Text) ; '$parse'(Text, Term, _, _) ).

read_term_from_atom(Text, Term, Options) :-
    must_be(list, Options),
    read_options(Options, Variables, Names, Singletons),
    '$parse'(Text, Read, Names, Singletons),
    term_variables(Read, Variables),
    Term = Read.

concat_atom(Items, Atom) :- atomic_list_concat(Items, Atom).
concat_atom(Items, Separator, Atom) :- atomic_list_concat(Items, Separator, Atom).

text_concat(Front, Back, Whole) :-
    common_text_type([Front, Back, Whole], Type),
    given_as_string(Front, FrontString), given_as_string(Back, BackString), given_as_string(Whole, WholeString),
    string_concat(FrontString, BackString, WholeString),
    result_as(Type, FrontString, Front), result_as(Type, BackString, Back), result_as(Type, WholeString, Whole).

common_text_type(Texts, Type) :-
    (   member(Text, Texts), string(Text) -> Type = string
    ;   member(Text, Texts), nonvar(Text), Text = [First|_] -> ( integer(First) -> Type = codes ; Type = chars )
    ;   Type = atom
    ).

given_as_string(Text, String) :- ( var(Text) -> true ; atom_string(Text, String) ).

result_as(Type, String, Text) :- ( var(Text) -> Sink =.. [Type, Text], fill_sink(Sink, String) ; true ).

normalize_space(Sink, Text) :- '$normalize_space'(Text, String), format(Sink, '~s', [String]).

read_line_to_string(Stream, Line) :- '$read_line'(Stream, Line).

read_line_to_codes(Stream, Codes) :-
    '$read_line'(Stream, Line),
    ( Line == end_of_file -> Codes = end_of_file ; string_codes(Line, Codes) ).
