% Comparing terms, and mapping over their parts.

:- library([terms]).
:- public([variant/2, subsumes_chk/2, subsumes/2, term_subsumer/3, same_functor/2, same_functor/3, same_functor/4,
           mapargs(2, ?, ?), mapsubterms(2, ?, ?), foldsubterms(3, ?, ?, ?)]).

variant(A, B) :- A =@= B.
subsumes_chk(General, Specific) :- subsumes_term(General, Specific).
subsumes(General, Specific) :- subsumes_term(General, Specific), General = Specific.

term_subsumer(A, B, General) :- empty_assoc(None), subsumer_of(A, B, Found, None, _), General = Found.

% Differences maps each pair of unlike parts to its variable, so that the same pair gets the same one.
subsumer_of(A, B, General, Differences, More) :-
    (   compound(A), compound(B), same_functor(A, B)
    ->  A =.. [Name|As], B =.. [_|Bs], subsumer_of_each(As, Bs, Generals, Differences, More), General =.. [Name|Generals]
    ;   A == B -> General = A, More = Differences
    ;   get_assoc(A-B, Differences, General) -> More = Differences
    ;   put_assoc(A-B, Differences, General, More)
    ).

subsumer_of_each([], [], [], Differences, Differences).
subsumer_of_each([A|As], [B|Bs], [General|Generals], Differences, More) :-
    subsumer_of(A, B, General, Differences, Next),
    subsumer_of_each(As, Bs, Generals, Next, More).

same_functor(A, B) :- same_functor(A, B, _, _).
same_functor(A, B, Arity) :- same_functor(A, B, _, Arity).

same_functor(A, B, Name, Arity) :-
    ( nonvar(B) -> functor(B, Name, Arity), functor(A, Name, Arity) ; functor(A, Name, Arity), functor(B, Name, Arity) ).

mapargs(Goal, A, B) :- same_functor(A, B), A =.. [_|As], B =.. [_|Bs], maplist(Goal, As, Bs).

mapsubterms(Goal, Term, Mapped) :-
    (   nonvar(Term), call(Goal, Term, New) -> Mapped = New
    ;   compound(Term) -> Term =.. [Name|Arguments], mapsubterms_each(Arguments, Goal, News), Mapped =.. [Name|News]
    ;   Mapped = Term
    ).

mapsubterms_each([], _, []).
mapsubterms_each([Term|Terms], Goal, [New|News]) :- mapsubterms(Goal, Term, New), mapsubterms_each(Terms, Goal, News).

foldsubterms(Goal, Term, Start, Result) :- foldsubterms_each([Term], Goal, Start, Result).

foldsubterms_each([], _, Result, Result).
foldsubterms_each([Term|Terms], Goal, SoFar, Result) :-
    (   nonvar(Term), call(Goal, Term, SoFar, Next) -> Pending = Terms
    ;   compound(Term) -> Term =.. [_|Arguments], append(Arguments, Terms, Pending), Next = SoFar
    ;   Pending = Terms, Next = SoFar
    ),
    foldsubterms_each(Pending, Goal, Next, Result).
