% Clauses and messages, laid out for people.

:- library([listing]).
:- public([portray_clause/1, portray_clause/2, listing/1, print_message/2]).

portray_clause(Clause) :- current_output(Stream), portray_clause(Stream, Clause).

portray_clause(Stream, Clause) :-
    \+ \+ ( copy_term(Clause, Copy),
            mark_singletons(Copy),
            numbervars(Copy, 0, _),
            clause_layout(Copy, Pieces, []),
            '$join_as_string'(Pieces, '', Text),
            % A space keeps the stop from joining a symbol before it.
            string_length(Text, Length), string_code(Length, Text, Last),
            ( '$character_class'(Last, symbol) -> Format = '~s .~n' ; Format = '~s.~n' ),
            '$format'(Stream, Format, [Text]) ).

mark_singletons(Term) :- variable_occurrences(Term, Variables, []), msort(Variables, Sorted), mark_lone_variables(Sorted).

variable_occurrences(Term, Variables, Rest) :-
    (   var(Term) -> Variables = [Term|Rest]
    ;   Term =.. [_|Arguments], occurrences_in_all(Arguments, Variables, Rest)
    ).

occurrences_in_all([], Rest, Rest).
occurrences_in_all([Term|Terms], Variables, Rest) :-
    variable_occurrences(Term, Variables, Later), occurrences_in_all(Terms, Later, Rest).

mark_lone_variables([]).
mark_lone_variables([Variable|Variables]) :-
    drop_repeats_of(Variables, Variable, Others),
    ( Variables = [Next|_], Next == Variable -> true ; Variable = '$VAR'('_') ),
    mark_lone_variables(Others).

drop_repeats_of(Terms, Term, Others) :-
    ( Terms = [Next|Rest], Next == Term -> drop_repeats_of(Rest, Term, Others) ; Others = Terms ).

% Each layout is a list of pieces of text, and its rest. A column is where the term in hand starts.
clause_layout((Head :- true), Pieces, Rest) :- !, term_layout(Head, 1199, Pieces, Rest).
clause_layout((Head :- Body), Pieces, Rest) :- !, rule_layout(Head, ' :-', Body, Pieces, Rest).
clause_layout((Head --> Body), Pieces, Rest) :- !, rule_layout(Head, ' -->', Body, Pieces, Rest).
clause_layout((:- Body), [':- '|Pieces], Rest) :- !, body_layout(Body, 3, Pieces, Rest).
clause_layout(Fact, Pieces, Rest) :- term_layout(Fact, 1200, Pieces, Rest).

rule_layout(Head, Neck, Body, Pieces, Rest) :-
    term_layout(Head, 1199, Pieces, [Neck|AfterNeck]),
    line_layout(4, AfterNeck, Goals),
    body_layout(Body, 4, Goals, Rest).

body_layout((First, Second), Column, Pieces, Rest) :- !,
    goal_layout(First, Column, Pieces, [','|AfterComma]),
    line_layout(Column, AfterComma, Goals),
    body_layout(Second, Column, Goals, Rest).
body_layout(Goal, Column, Pieces, Rest) :- goal_layout(Goal, Column, Pieces, Rest).

goal_layout((First, Second), Column, ['( '|Pieces], Rest) :- !,
    Inner is Column + 2,
    body_layout((First, Second), Inner, Pieces, End),
    line_layout(Column, End, [')'|Rest]).
goal_layout(Goal, Column, ['(   '|Pieces], Rest) :- is_branching(Goal), !,
    branches_layout(Goal, Column, Pieces, End),
    line_layout(Column, End, [')'|Rest]).
goal_layout(\+ Goal, Column, ['\\+ '|Pieces], Rest) :- !,
    Inner is Column + 3,
    ( ( Goal = (_, _) ; is_branching(Goal) ) -> goal_layout(Goal, Inner, Pieces, Rest) ; term_layout(Goal, 900, Pieces, Rest) ).
goal_layout(Goal, _, Pieces, Rest) :- term_layout(Goal, 999, Pieces, Rest).

is_branching((_ ; _)).
is_branching((_ -> _)).
is_branching((_ *-> _)).

branches_layout((Either ; Or), Column, Pieces, Rest) :- !,
    branch_layout(Either, Column, Pieces, End),
    line_layout(Column, End, [';   '|Others]),
    branches_layout(Or, Column, Others, Rest).
branches_layout(Last, Column, Pieces, Rest) :- branch_layout(Last, Column, Pieces, Rest).

branch_layout(Branch, Column, Pieces, Rest) :-
    Inner is Column + 4,
    (   ( Branch = (If -> Then), Arrow = '->  ' ; Branch = (If *-> Then), Arrow = '*-> ' )
    ->  body_layout(If, Inner, Pieces, End),
        line_layout(Column, End, [Arrow|Goals]),
        body_layout(Then, Inner, Goals, Rest)
    ;   body_layout(Branch, Inner, Pieces, Rest)
    ).

line_layout(Column, [Text|Rest], Rest) :- '$format_string'(Text, '~n~*c', [Column, 32]).

term_layout(Term, Priority, [Text|Rest], Rest) :- '$listed_text'(Term, Priority, Text).

listing(Which) :- var(Which), !, raise(instantiation_error).
listing([]) :- !.
listing([First|Rest]) :- !, listing(First), listing(Rest).
listing(_:Which) :- !, listing(Which).
listing(Name//Arity) :- !, Full is Arity + 2, listing(Name/Full).
listing(Name) :- atom(Name), !, listing(Name/_).
listing(Name/Arity) :- !,
    (   atom(Name), integer(Arity) -> Sorted = [Name/Arity]
    ;   findall(Name/Arity, current_predicate(Name/Arity), Found), sort(Found, Sorted)
    ),
    \+ ( member(Indicator, Sorted), list_predicate(Indicator), fail ).
listing(Which) :- raise(type_error(predicate_indicator, Which)).

list_predicate(Name/Arity) :-
    functor(Head, Name, Arity),
    '$predicate_kind'(Head, Kind), Kind \== built_in,
    ( Kind == (dynamic) -> format(':- dynamic ~q.~n~n', [Name/Arity]) ; true ),
    \+ ( clause(Head, Body), portray_clause((Head :- Body)), fail ),
    nl.

print_message(Kind, Message) :-
    must_be(nonvar, Kind),
    (   memberchk(Kind, [error, warning])
    ->  message_format(Message, Format, Arguments),
        '$format_string'(Text, Format, Arguments),
        '$format'(user_error, '~w: ~s~n', [Kind, Text])
    ;   true
    ).

message_format(Message, Format, Arguments) :- nonvar(Message), Message = format(Format, Arguments), !.
message_format(Message, '~q', [Formal]) :- nonvar(Message), Message = error(Formal, _), !.
message_format(Message, '~q', [Message]).
