% Lists of options, each written as Name(Value) or as Name = Value.

:- library([option]).
:- public([option/2, option/3, select_option/3, select_option/4, merge_options/3]).

option(Option, Options) :- select_option(Option, Options, _).
option(Option, Options, Default) :- select_option(Option, Options, _, Default).

select_option(Option, Options, Rest) :- option_take(Option, Options, Found, Others), Option = Found, Rest = Others.

select_option(Option, Options, Rest, Default) :-
    ( option_take(Option, Options, Found, Others) -> Option = Found, Rest = Others ; arg(1, Option, Default), Rest = Options ).

% The first option of that name, whatever its value.
option_take(Option, Options, Found, Rest) :-
    must_be(list, Options),
    functor(Option, Name, Arity), functor(Found, Name, Arity),
    (   selectchk(Found, Options, Rest) -> true
    ;   Found =.. [Name, Value], selectchk(Name = Value, Options, Rest)
    ).

merge_options(New, Old, Merged) :-
    must_be(list, New), must_be(list, Old),
    append(New, Old, All),
    option_keys(All, Keyed),
    ( ( New == [] ; Old == [] ) -> Kept = Keyed ; sort(1, @<, Keyed, Kept) ),
    pairs_values(Kept, Merged).

option_keys([], []).
option_keys([Given|Options], [Name-Option|Keyed]) :-
    must_be(callable, Given),
    ( Given = (Name = Value) -> Option =.. [Name, Value] ; Option = Given, functor(Option, Name, _) ),
    option_keys(Options, Keyed).
