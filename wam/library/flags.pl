% Prolog's flags.

:- core([set_prolog_flag/2, current_prolog_flag/2]).

fixed_flag(bounded, false).
fixed_flag(max_integer, 9223372036854775807).
fixed_flag(min_integer, -9223372036854775808).
fixed_flag(integer_rounding_function, toward_zero).
fixed_flag(max_arity, 16777215).
fixed_flag(char_conversion, false).
fixed_flag(occurs_check, false).
fixed_flag(dialect, Dialect) :- '$engine_flags'(_, _, Dialect).

current_prolog_flag(Flag, Value) :-
    may_be(atom, Flag),
    (   nonvar(Flag), var(Value), is_no_flag(Flag) -> raise(domain_error(prolog_flag, Flag))
    ;   flag_value(Flag, Value)
    ).

flag_value(double_quotes, Quotes) :- '$engine_flags'(Quotes, _, _).
flag_value(unknown, Value) :-
    '$engine_flags'(_, Unknown, _),
    ( Unknown == fail, clause('$flag'(unknown, warning), true) -> Value = warning ; Value = Unknown ).
flag_value(Flag, Value) :- fixed_flag(Flag, Value).
flag_value(debug, Value) :- \+ clause('$flag'(debug, _), true), ( fixed_flag(dialect, swi) -> Value = false ; Value = off ).
flag_value(Flag, Value) :- clause('$flag'(Flag, Value), true), Flag \== unknown.

% Portable programs ask for the flags of other Prologs to find out where they run, and expect failure.
is_no_flag(Flag) :-
    \+ flag_value(Flag, _),
    \+ fixed_flag(dialect, swi),
    \+ memberchk(Flag, [arch, argv, autoload, cpu_count, emulated_dialect, encoding, executable, gc, home, iso, language,
                        max_tagged_integer, min_tagged_integer, optimise, os_argv, pid, prolog_name, prolog_version,
                        stack_limit, threads, tmp_dir, unix, verbose, verbose_load, version, version_data, windows, xref]).

set_prolog_flag(Flag, Value) :-
    must_be(atom, Flag), must_be(nonvar, Value),
    (   fixed_flag(Flag, Fixed) -> ( Fixed == Value -> true ; raise(permission_error(modify, flag, Flag)) )
    ;   set_flag(Flag, Value) -> true
    ;   raise(domain_error(flag_value, Flag+Value))
    ).

set_flag(double_quotes, Value) :- !, '$set_double_quotes'(Value).
set_flag(unknown, Value) :- !,
    memberchk(Value, [error, fail, warning]),
    '$set_unknown'(Value),
    % The engine does not tell `warning` from `fail`.
    ( Value \== warning, \+ clause('$flag'(unknown, _), true) -> true ; keep_flag(unknown, Value) ).
set_flag(Flag, Value) :- keep_flag(Flag, Value).

keep_flag(Flag, Value) :- retractall('$flag'(Flag, _)), assertz('$flag'(Flag, Value)).
