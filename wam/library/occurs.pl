% Finding and counting subterms. The names with term unify, and those with var compare with ==/2.

:- library([occurs]).
:- public([sub_term/2, sub_var/2, contains_term/2, contains_var/2, free_of_term/2, free_of_var/2, occurrences_of_term/3,
           occurrences_of_var/3]).

sub_term(Term, Term).
sub_term(Part, Term) :- compound(Term), arg(_, Term, Argument), sub_term(Part, Argument).

sub_var(Part, Term) :- sub_term(Found, Term), Found == Part.

contains_term(Part, Term) :- sub_term(Part, Term), !.
contains_var(Part, Term) :- sub_var(Part, Term), !.
free_of_term(Part, Term) :- \+ sub_term(Part, Term).
free_of_var(Part, Term) :- \+ sub_var(Part, Term).

occurrences_of_term(Part, Term, Count) :- occurs_count([Term], unifies, Part, 0, Count).
occurrences_of_var(Part, Term, Count) :- occurs_count([Term], identical, Part, 0, Count).

occurs_count([], _, _, Count, Count).
occurs_count([Term|Terms], Test, Part, SoFar, Count) :-
    ( occurs_matches(Test, Part, Term) -> Next is SoFar + 1 ; Next = SoFar ),
    ( compound(Term) -> Term =.. [_|Arguments], append(Arguments, Terms, Pending) ; Pending = Terms ),
    occurs_count(Pending, Test, Part, Next, Count).

occurs_matches(unifies, Part, Term) :- \+ Part \= Term.
occurs_matches(identical, Part, Term) :- Part == Term.
