% What SWI-Prolog adds to ISO's ways of taking terms and integers apart.

:- library([]).
:- public([compound_name_arity/3, compound_name_arguments/3, term_variables/3, term_hash/2, divmod/4]).

compound_name_arity(Term, Name, Arity) :- nonvar(Term), !, must_be(compound, Term), functor(Term, Name, Arity).
compound_name_arity(Term, Name, Arity) :- must_be(atom, Name), functor(Made, Name, Arity), made_compound(Made, Term).

compound_name_arguments(Term, Name, Arguments) :- nonvar(Term), !, must_be(compound, Term), Term =.. [Name|Arguments].
compound_name_arguments(Term, Name, Arguments) :-
    must_be(atom, Name), must_be(list, Arguments), Made =.. [Name|Arguments], made_compound(Made, Term).

% A compound has at least one argument.
made_compound(Made, Term) :- ( compound(Made) -> Term = Made ; raise(representation_error(zero_arity_compound)) ).

term_variables(Term, Variables, Tail) :- term_variables(Term, Found), append(Found, Tail, Variables).

term_hash(Term, Hash) :- ( ground(Term) -> '$term_hash'(Term, Hash) ; true ).

divmod(Dividend, Divisor, Quotient, Remainder) :-
    must_be(integer, Dividend), must_be(integer, Divisor),
    Quotient is Dividend div Divisor, Remainder is Dividend mod Divisor.
