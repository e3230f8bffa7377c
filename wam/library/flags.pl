% Prolog's flags.

:- core([set_prolog_flag/2, current_prolog_flag/2]).

fixed_flag(bounded, false).
fixed_flag(max_integer, 9223372036854775807).
fixed_flag(min_integer, -9223372036854775808).
fixed_flag(integer_rounding_function, toward_zero).
fixed_flag(max_arity, 16777215).
fixed_flag(char_conversion, false).
fixed_flag(occurs_check, false).
fixed_flag(dialect, hotpack).

current_prolog_flag(Flag, Value) :-
    may_be(atom, Flag),
    '$engine_flags'(Quotes, Unknown),
    (   member(Flag-Value, [double_quotes-Quotes, unknown-Unknown])
    ;   fixed_flag(Flag, Value)
    ;   clause('$flag'(Flag, Value), true)
    ).

set_prolog_flag(Flag, Value) :-
    must_be(atom, Flag), must_be(nonvar, Value),
    (   fixed_flag(Flag, Fixed) -> ( Fixed == Value -> true ; raise(permission_error(modify, flag, Flag)) )
    ;   set_flag(Flag, Value) -> true
    ;   raise(domain_error(flag_value, Flag+Value))
    ).

set_flag(double_quotes, Value) :- !, '$set_double_quotes'(Value).
set_flag(unknown, Value) :- !, memberchk(Value, [error, fail, warning]), '$set_unknown'(Value).
set_flag(Flag, Value) :- retractall('$flag'(Flag, _)), assertz('$flag'(Flag, Value)).
