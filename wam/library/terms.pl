% Relations between terms.

:- core([subsumes_term/2]).
:- public([(\=@=)/2, numbervars/3]).

subsumes_term(General, Specific) :-
    \+ \+ ( term_variables(Specific, Before),
            General = Specific,
            term_variables(Before, After),
            Before == After ).

A \=@= B :- \+ A =@= B.

numbervars(Term, Start, End) :-
    must_be(integer, Start),
    term_variables(Term, Variables),
    name_variables(Variables, Start, End).

name_variables([], End, End).
name_variables(['$VAR'(N)|Variables], N, End) :- Next is N + 1, name_variables(Variables, Next, End).
