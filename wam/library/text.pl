% Taking atoms apart and putting them together.

:- core([atom_concat/3, sub_atom/5]).
:- public([atomic_list_concat/2, atomic_list_concat/3, term_to_atom/2, atom_to_term/3, char_type/2, code_type/2]).

atom_concat(Front, Back, Whole) :- nonvar(Front), nonvar(Back), !, '$join'([Front, Back], '', Whole).
atom_concat(Front, Back, Whole) :- nonvar(Back), !,
    sub_atom(Whole, Length, _, 0, Back), sub_atom(Whole, 0, Length, _, Front).
atom_concat(Front, Back, Whole) :-
    sub_atom(Whole, 0, Length, _, Front), sub_atom(Whole, Length, _, 0, Back).

sub_atom(Atom, Before, Length, After, Sub) :-
    % A number is taken for its text, but where that cannot fit it is the fault.
    ( number(Sub), integer(Length), \+ atom_length(Sub, Length) -> raise(type_error(atom, Sub)) ; true ),
    text_range(Atom, Before, Length, After, Sub),
    '$substring'(Atom, Before, Length, Sub).

% The places in Text where Sub could stand.
text_range(Text, Before, Length, After, Sub) :-
    atom_length(Text, Total),
    may_be(integer, Before), may_be(integer, Length), may_be(integer, After),
    ( var(Sub) -> true ; atom_length(Sub, Length) ),
    (   nonvar(Before) -> true
    ;   nonvar(Length), nonvar(After) -> Before is Total - Length - After
    ;   nonvar(Sub) -> '$occurrences'(Text, Sub, Places), member(Before, Places)
    ;   between(0, Total, Before)
    ),
    Rest is Total - Before,
    (   nonvar(Length) -> true
    ;   nonvar(After) -> Length is Rest - After
    ;   between(0, Rest, Length)
    ),
    After is Rest - Length.

atomic_list_concat(Items, Atom) :- '$join'(Items, '', Atom).

atomic_list_concat(Items, Separator, Atom) :-
    ( ground(Items) -> '$join'(Items, Separator, Atom) ; '$split'(Atom, Separator, Items) ).

term_to_atom(Term, Atom) :- ( var(Atom) -> '$term_text'(Term, Atom) ; '$parse'(Atom, Term, _, _) ).

atom_to_term(Atom, Term, Names) :- '$parse'(Atom, Term, Names, _).

char_type(Character, Type) :- typed(char, Character, Type).
code_type(Code, Type) :- typed(code, Code, Type).

typed(Form, Given, Type) :-
    ( is_char_type(Type) -> true ; raise(type_error(char_type, Type)) ),
    (   nonvar(Given) -> code_of_character(Given, Code)
    ;   case_mapping(Type, Other, Case, _), nonvar(Other)
    ->  code_of_character(Other, From), in_case(Case, From, Code), in_form(Form, Code, Given)
    ;   candidate_code(Type, Code), in_form(Form, Code, Given)
    ),
    '$character_class'(Code, Class),
    code_has(Type, Class, Code, Form).

candidate_code(_, Code) :- between(0, 159, Code).
candidate_code(Type, Code) :-
    (   \+ \+ memberchk(Type, [print, graph, to_lower(_), to_upper(_)]) -> Classes = [layout, lower, upper, letter, symbol]
    ;   memberchk(Type-Classes, [space-[layout], punct-[symbol], lower-[lower], lower(_)-[lower], upper-[upper], upper(_)-[upper]]) -> true
    ;   memberchk(Type, [alnum, alpha, csym, csymf]), Classes = [lower, upper, letter]
    ),
    code_from(160, Classes, Code).

% The surrogates, which are no characters, continue the run before them.
code_from(First, Classes, Code) :-
    '$class_end'(First, Last),
    (   '$character_class'(First, Class), memberchk(Class, Classes), between(First, Last, Code)
    ;   Last < 0x10FFFF, Next is Last + 1, code_from(Next, Classes, Code)
    ).

code_of_character(Given, Code) :-
    (   integer(Given) -> Code = Given
    ;   string(Given) -> atom_string(Character, Given), char_code(Character, Code)
    ;   char_code(Given, Code)
    ).

is_char_type(Type) :-
    \+ \+ memberchk(Type, [alnum, alpha, csym, csymf, digit, digit(_), xdigit(_), space, white, punct, graph, print,
                           cntrl, ascii, end_of_line, newline, period, quote, lower, upper, lower(_), upper(_),
                           to_lower(_), to_upper(_)]).

in_form(code, Code, Code).
in_form(char, Code, Character) :- char_code(Character, Code).

code_has(alnum, Class, Code, _) :- Code =\= 0'_, memberchk(Class, [lower, upper, letter, digit]).
code_has(alpha, Class, _, _) :- memberchk(Class, [lower, upper, letter, digit]).
code_has(csym, Class, _, _) :- memberchk(Class, [lower, upper, letter, digit]).
code_has(csymf, Class, _, _) :- memberchk(Class, [lower, upper, letter]).
code_has(digit, digit, _, _).
code_has(digit(Weight), digit, Code, _) :- Weight is Code - 0'0.
code_has(xdigit(Weight), _, Code, _) :-
    (   between(0'0, 0'9, Code) -> Weight is Code - 0'0
    ;   between(0'a, 0'f, Code) -> Weight is Code - 0'a + 10
    ;   between(0'A, 0'F, Code), Weight is Code - 0'A + 10
    ).
code_has(space, layout, _, _).
code_has(white, _, Code, _) :- memberchk(Code, [32, 9]).
code_has(punct, Class, Code, _) :- code_has(graph, Class, Code, code), \+ code_has(alnum, Class, Code, code).
code_has(graph, Class, Code, _) :- Class \== layout, code_has(print, Class, Code, code).
code_has(print, Class, Code, _) :- Code >= 32, ( Code < 127 -> true ; Class \== other ).
code_has(cntrl, _, Code, _) :- ( Code < 32 -> true ; between(127, 159, Code) ).
code_has(ascii, _, Code, _) :- Code < 128.
code_has(end_of_line, _, Code, _) :- between(10, 13, Code).
code_has(newline, _, 10, _).
code_has(period, _, Code, _) :- memberchk(Code, [0'., 0'!, 0'?]).
code_has(quote, _, Code, _) :- memberchk(Code, [34, 39, 96]).
code_has(lower, lower, _, _).
code_has(upper, upper, Code, _) :- Code =\= 0'_.
code_has(lower(Upper), lower, Code, Form) :- in_case(upper, Code, Other), in_form(Form, Other, Upper).
code_has(upper(Lower), upper, Code, Form) :- Code =\= 0'_, in_case(lower, Code, Other), in_form(Form, Other, Lower).
code_has(to_lower(Other), _, Code, Form) :- maps_case(to_lower(Other), Code, Form).
code_has(to_upper(Other), _, Code, Form) :- maps_case(to_upper(Other), Code, Form).

% The character is Other in the first case, or Other is the character in the second.
case_mapping(to_lower(Other), Other, lower, upper).
case_mapping(to_upper(Other), Other, upper, lower).

maps_case(Type, Code, Form) :-
    case_mapping(Type, Other, Case, Opposite),
    in_case(Opposite, Code, Back),
    (   var(Other) -> in_form(Form, Back, Other)
    ;   code_of_character(Other, From), ( From =:= Back -> true ; in_case(Case, From, Code) )
    ).

in_case(Case, Code, Mapped) :-
    char_code(Character, Code),
    ( Case == upper -> upcase_atom(Character, Other) ; downcase_atom(Character, Other) ),
    char_code(Other, Mapped).
