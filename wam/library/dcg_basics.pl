% Nonterminals for lists of codes: layout, words and numbers. Those for numbers write the number if it is given.

:- library([dcg/basics]).
:- imported([eos/2, eol/2, remainder/3, string/3, string_without/4, blank/2, blanks/2, blanks_to_nl/2, white/2, whites/2,
             nonblank/3, nonblanks/3, alpha_to_lower/3, prolog_var_name/3, atom/3, digit/3, digits/3, integer/3, float/3,
             number/3, xdigit/3, xdigits/3, xinteger/3]).

eos([], []).

eol(Codes, Rest) :- ( ( Codes = [10|After] ; Codes = [13, 10|After] ) -> Rest = After ; eos(Codes, Rest) ).

remainder(Rest, Rest, []).

string([], Rest, Rest).
string([Code|String], [Code|Codes], Rest) :- string(String, Codes, Rest).

string_without(Ends, String, Codes, Rest) :-
    ( is_list(Ends) -> EndCodes = Ends ; atom_codes(Ends, EndCodes) ),
    dcg_span(none_of(EndCodes), Codes, String, Rest).

% The longest prefix whose codes are all of the class.
dcg_span(Class, Codes, Span, Rest) :-
    (   Codes = [Code|More], dcg_is(Class, Code) -> Span = [Code|Others], dcg_span(Class, More, Others, Rest)
    ;   Span = [], Rest = Codes
    ).

dcg_is(none_of(Ends), Code) :- \+ memberchk(Code, Ends).
dcg_is(type(Type), Code) :- nonvar(Code), code_type(Code, Type).
dcg_is(digit, Code) :- integer(Code), Code >= 0'0, Code =< 0'9.

blank([Code|Rest], Rest) :- dcg_is(type(space), Code).
white([Code|Rest], Rest) :- dcg_is(type(white), Code).
nonblank(Code, [Code|Rest], Rest) :- dcg_is(type(graph), Code).
digit(Code, [Code|Rest], Rest) :- dcg_is(digit, Code).

blanks(Codes, Rest) :- dcg_span(type(space), Codes, _, Rest).
whites(Codes, Rest) :- dcg_span(type(white), Codes, _, Rest).
nonblanks(Word, Codes, Rest) :- dcg_span(type(graph), Codes, Word, Rest).

digits(Digits, Codes, Rest) :-
    ( var(Codes), ground(Digits) -> dcg_span(digit, Digits, Digits, []), append(Digits, Rest, Codes)
    ; dcg_span(digit, Codes, Digits, Rest)
    ).

blanks_to_nl(Codes, Rest) :-
    (   Codes = [10|After] -> Rest = After
    ;   blank(Codes, After) -> blanks_to_nl(After, Rest)
    ;   eos(Codes, Rest)
    ).

alpha_to_lower(Lower, [Code|Rest], Rest) :-
    (   var(Code) -> Code = Lower
    ;   code_type(Code, csymf), Code =\= 0'_,
        char_code(Letter, Code), downcase_atom(Letter, Small), atom_codes(Small, [Lower])
    ).

prolog_var_name(Name, [First|Codes], Rest) :-
    ( First == 0'_ -> true ; dcg_is(type(upper), First) ),
    dcg_span(type(csym), Codes, Others, Rest),
    atom_codes(Name, [First|Others]).

atom(Atom, Codes, Rest) :- atom_codes(Atom, Own), append(Own, Rest, Codes).

integer(Integer, Codes, Rest) :- nonvar(Integer), !, integer(Integer), atom(Integer, Codes, Rest).
integer(Integer, Codes, Rest) :- dcg_signed_digits(Text, [], Codes, Rest), number_codes(Integer, Text).

float(Float, Codes, Rest) :- nonvar(Float), !, float(Float), atom(Float, Codes, Rest).
float(Float, Codes, Rest) :- number(Number, Codes, Rest), Float is float(Number).

number(Number, Codes, Rest) :- nonvar(Number), !, number(Number), atom(Number, Codes, Rest).
number(Number, Codes, Rest) :-
    dcg_signed_digits(Text, Fraction, Codes, AfterWhole),
    (   AfterWhole = [0'.|Decimals], dcg_some_digits(Digits, Exponent, Decimals, AfterFraction) -> Fraction = [0'.|Digits]
    ;   Fraction = Exponent, AfterFraction = AfterWhole
    ),
    (   AfterFraction = [E|Power], ( E == 0'e ; E == 0'E ), dcg_signed_digits(Signed, [], Power, After) -> Exponent = [0'e|Signed]
    ;   Exponent = [], After = AfterFraction
    ),
    number_codes(Number, Text),
    Rest = After.

dcg_signed_digits(Text, Tail, [First|Codes], Rest) :-
    (   First == 0'- -> Text = [First|Digits], dcg_some_digits(Digits, Tail, Codes, Rest)
    ;   First == 0'+ -> dcg_some_digits(Text, Tail, Codes, Rest)
    ;   dcg_some_digits(Text, Tail, [First|Codes], Rest)
    ).

dcg_some_digits(Text, Tail, Codes, Rest) :- dcg_span(digit, Codes, [First|Others], Rest), append([First|Others], Tail, Text).

xdigit(Weight, [Code|Rest], Rest) :- dcg_is(type(xdigit(Weight)), Code).

xdigits(Weights, Codes, Rest) :-
    ( xdigit(Weight, Codes, After) -> Weights = [Weight|Others], xdigits(Others, After, Rest) ; Weights = [], Rest = Codes ).

xinteger(Integer, Codes, Rest) :- nonvar(Integer), !, must_be(nonneg, Integer), dcg_hexadecimal(Integer, Codes, Rest).
xinteger(Integer, Codes, Rest) :- xdigits([First|Weights], Codes, Rest), dcg_weigh(Weights, First, Integer).

dcg_weigh([], Integer, Integer).
dcg_weigh([Weight|Weights], SoFar, Integer) :- Next is SoFar * 16 + Weight, dcg_weigh(Weights, Next, Integer).

dcg_hexadecimal(Integer, Codes, Rest) :-
    High is Integer >> 4, Low is Integer /\ 15,
    ( Low < 10 -> Code is 0'0 + Low ; Code is 0'a + Low - 10 ),
    ( High =:= 0 -> Codes = [Code|Rest] ; dcg_hexadecimal(High, Codes, [Code|Rest]) ).
