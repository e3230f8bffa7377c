% Prolog's flags, and the table of character conversions, which the flag char_conversion keeps out of use.

:- core([set_prolog_flag/2, current_prolog_flag/2]).
:- public([char_conversion/2, current_char_conversion/2, unknown/2]).

% Another value of one of these would change what a program means.
fixed_flag(bounded, false).
fixed_flag(max_integer, 9223372036854775807).
fixed_flag(min_integer, -9223372036854775808).
fixed_flag(integer_rounding_function, toward_zero).
fixed_flag(max_arity, 16777215).
fixed_flag(char_conversion, false).
fixed_flag(occurs_check, false).
fixed_flag(iso, false).
fixed_flag(prefer_rationals, false).
fixed_flag(float_overflow, error).
fixed_flag(float_zero_div, error).
fixed_flag(float_undefined, error).
fixed_flag(character_escapes, true).
fixed_flag(back_quotes, codes).
fixed_flag(var_prefix, false).
fixed_flag(dialect, Dialect) :- '$engine_flags'(_, _, Dialect).

current_prolog_flag(Flag, Value) :-
    may_be(atom, Flag),
    (   nonvar(Flag), var(Value), is_no_flag(Flag) -> raise(domain_error(prolog_flag, Flag))
    ;   flag_value(Flag, Value)
    ).

flag_value(double_quotes, Quotes) :- '$engine_flags'(Quotes, _, _).
flag_value(unknown, Unknown) :- '$engine_flags'(_, Unknown, _).
flag_value(Flag, Value) :- fixed_flag(Flag, Value).
flag_value(debug, Value) :- \+ clause('$flag'(debug, _), true), ( fixed_flag(dialect, swi) -> Value = false ; Value = off ).
flag_value(Flag, Value) :- clause('$flag'(Flag, Value), true).

% Portable programs ask for the flags of other Prologs to find out where they run, and expect failure.
is_no_flag(Flag) :-
    \+ flag_value(Flag, _),
    \+ fixed_flag(dialect, swi),
    \+ memberchk(Flag, [arch, argv, autoload, cpu_count, emulated_dialect, encoding, executable, gc, home, language,
                        max_tagged_integer, min_tagged_integer, optimise, os_argv, pid, prolog_name, prolog_version,
                        stack_limit, threads, tmp_dir, unix, verbose, verbose_load, version, version_data, windows, xref]).

set_prolog_flag(Flag, Value) :-
    must_be(atom, Flag), must_be(nonvar, Value),
    (   fixed_flag(Flag, Fixed) -> ( Fixed == Value -> true ; raise(permission_error(modify, flag, Flag)) )
    ;   set_flag(Flag, Value) -> true
    ;   raise(domain_error(flag_value, Flag+Value))
    ).

set_flag(double_quotes, Value) :- !, '$set_double_quotes'(Value).
set_flag(unknown, Value) :- !, atom(Value), '$set_unknown'(Value).
set_flag(debug, Value) :- !, memberchk(Value, [on, off, true, false]), keep_flag(debug, Value).
set_flag(Flag, Value) :- keep_flag(Flag, Value).

keep_flag(Flag, Value) :- retractall('$flag'(Flag, _)), assertz('$flag'(Flag, Value)).

unknown(Old, New) :- flag_value(unknown, Old), set_prolog_flag(unknown, New).

char_conversion(From, To) :-
    must_be(nonvar, From), must_be(nonvar, To),
    ( atom(From), atom_length(From, 1), atom(To), atom_length(To, 1) -> true ; raise(representation_error(character)) ),
    retractall('$conversion'(From, _)),
    ( From == To -> true ; assertz('$conversion'(From, To)) ).

current_char_conversion(From, To) :-
    ( var(From) -> between(0, 255, Code), char_code(From, Code) ; char_code(From, _) ),
    ( clause('$conversion'(From, Other), true) -> To = Other ; To = From ).
