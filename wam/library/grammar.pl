% Grammar rules.

:- library([]).
:- core(['$grammar_clause'/2]).
:- public([phrase(2, ?), phrase(2, ?, ?)]).

'$grammar_clause'((Left --> Body), (Head :- Goals)) :-
    must_be(callable, Left),
    (   Left = (Name, Pushback)
    ->  nonterminal(Name, Start, End, Head),
        grammar_body(Body, Start, Middle, First),
        terminals(Pushback, End, Middle, Second),
        Goals = (First, Second)
    ;   nonterminal(Left, Start, End, Head),
        grammar_body(Body, Start, End, Goals)
    ).

grammar_body(Body, Start, End, phrase(Body, Start, End)) :- var(Body), !.
grammar_body((A, B), Start, End, (GoalA, GoalB)) :- !,
    grammar_body(A, Start, Middle, GoalA), grammar_body(B, Middle, End, GoalB).
grammar_body((A ; B), Start, End, (GoalA ; GoalB)) :- !,
    grammar_body(A, Start, End, GoalA), grammar_body(B, Start, End, GoalB).
grammar_body((A -> B), Start, End, (GoalA -> GoalB)) :- !,
    grammar_body(A, Start, Middle, GoalA), grammar_body(B, Middle, End, GoalB).
grammar_body(\+ A, Start, End, (\+ Goal, Start = End)) :- !, grammar_body(A, Start, _, Goal).
grammar_body({Goal}, Start, End, (Goal, Start = End)) :- !.
grammar_body(Module:Body, Start, End, Module:Goal) :- !, grammar_body(Body, Start, End, Goal).
grammar_body(!, Start, End, (!, Start = End)) :- !.
grammar_body(List, Start, End, Goal) :- ( List == [] ; List = [_|_] ), !, terminals(List, Start, End, Goal).
grammar_body(Name, Start, End, Goal) :- nonterminal(Name, Start, End, Goal).

terminals(List, Start, End, Start = Whole) :- must_be(list, List), append(List, End, Whole).

nonterminal(Name, Start, End, Goal) :-
    must_be(callable, Name),
    (   Name = Module:Inner -> Goal = Module:Plain, nonterminal(Inner, Start, End, Plain)
    ;   Name =.. Parts, append(Parts, [Start, End], Extended), Goal =.. Extended
    ).

phrase(Body, List) :- phrase(Body, List, []).

phrase(Body, List, Rest) :-
    must_be(callable, Body),
    ( ( var(List) ; List == [] ; List = [_|_] ) -> true ; raise(type_error(list, List)) ),
    grammar_body(Body, Start, End, Goal),
    Start = List, End = Rest,
    call(Goal).
