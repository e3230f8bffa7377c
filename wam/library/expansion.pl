% What becomes of a term of a file before it is a clause: the user's expansions, grammar rules, and rules that match.

:- library([arithmetic]).
:- core(['$expanded_clauses'/2, '$matching_clause'/2]).
:- public([expand_term/2, expand_goal/2, arithmetic_expression_value/2]).
:- imported([arithmetic_function/1]).

'$expanded_clauses'(Term, Clauses) :-
    expand_term(Term, Expanded), ( is_list(Expanded) -> Clauses = Expanded ; Clauses = [Expanded] ).

expand_term(Term, Expanded) :-
    '$effect',
    (   var(Term) -> Expanded = Term
    ;   ( user_expansion(term_expansion, Term, Replacement) -> true ; Replacement = Term ),
        ( is_list(Replacement) -> expand_clauses(Replacement, Result) ; expand_clause(Replacement, Result) ),
        Expanded = Result
    ).

user_expansion(Hook, Term, Replacement) :- '$has_clauses'(Hook, 2), call(Hook, Term, Replacement).

expand_clauses([], []).
expand_clauses([Term|Terms], [Clause|Clauses]) :- expand_clause(Term, Clause), expand_clauses(Terms, Clauses).

expand_clause(Term, Term) :- var(Term), !.
expand_clause((Left --> Right), Expanded) :- !, '$grammar_clause'((Left --> Right), Clause), expand_clause(Clause, Expanded).
expand_clause((Head :- Body), (Head :- Expanded)) :- !, expand_goal(Body, Expanded).
expand_clause((Head => Body), (Head => Expanded)) :- !, expand_goal(Body, Expanded).
expand_clause((:- Body), (:- Expanded)) :- !, expand_goal(Body, Expanded).
expand_clause(Term, Term).

expand_goal(Goal, Expanded) :- '$effect', expand_goal(Goal, [], Result), Expanded = Result.

% A goal that has come up before on the way here is left as it is, so that an expansion may contain its own goal.
expand_goal(Goal, _, Goal) :- \+ callable(Goal), !.
expand_goal(Goal, Earlier, Expanded) :-
    \+ ( member(Other, Earlier), Other == Goal ),
    ( user_expansion(goal_expansion, Goal, Replacement) ; expand_functions(Goal, Replacement) ),
    Replacement \== Goal, !,
    expand_goal(Replacement, [Goal|Earlier], Expanded).
expand_goal(Goal, Earlier, Expanded) :-
    (   memberchk(Goal, [(_, _), (_ ; _), (_ -> _), (_ *-> _)]) -> Places = [1-0, 2-0]
    ;   Goal = (\+ _) -> Places = [1-0]
    ;   '$goal_arguments'(Goal, Places) -> true
    ;   Places = []
    ),
    Goal =.. [Name|Arguments], expand_arguments(Arguments, 1, Places, Earlier, New), Expanded =.. [Name|New].

expand_arguments([], _, _, _, []).
expand_arguments([Argument|Arguments], Position, Places, Earlier, [Expanded|Rest]) :-
    ( memberchk(Position-0, Places) -> expand_goal(Argument, Earlier, Expanded) ; Expanded = Argument ),
    Next is Position + 1,
    expand_arguments(Arguments, Next, Places, Earlier, Rest).

arithmetic_function(Name/Arity) :-
    must_be(atom, Name), must_be(nonneg, Arity), functor(Function, Name, Arity),
    % A function that is built in keeps its meaning.
    (   catch(_ is Function, error(Formal, _), true), nonvar(Formal), Formal = type_error(evaluable, _)
    ->  assertz('$function'(Function))
    ;   true
    ).

arithmetic_expression_value(Expression, Value) :-
    '$effect', ( expand_functions(Value is Expression, Goal) -> call(Goal) ; Value is Expression ).

expand_functions(Goal, Expanded) :-
    '$has_clauses'('$function', 1),
    Goal =.. [Name, Left, Right], memberchk(Name, [is, <, >, =<, >=, =:=, =\=]),
    Test =.. [Name, NewLeft, NewRight],
    ( Name == is -> NewLeft = Left, Rest = Expanded ; lift_functions(Left, NewLeft, Expanded, Rest) ),
    lift_functions(Right, NewRight, Rest, Test).

% The calls come to stand before the goal Rest.
lift_functions(Term, Term, Rest, Rest) :- \+ callable(Term), !.
lift_functions(Term, Value, Goal, Rest) :-
    Term =.. [Name|Arguments],
    (   \+ \+ clause('$function'(Term), true)
    ->  evaluate_arguments(Arguments, Values, Goal, (Call, Rest)), append(Values, [Value], All), Call =.. [Name|All]
    ;   lift_arguments(Arguments, Values, Goal, Rest), Value =.. [Name|Values]
    ).

lift_arguments([], [], Rest, Rest).
lift_arguments([Term|Terms], [Value|Values], Goal, Rest) :-
    lift_functions(Term, Value, Goal, Middle), lift_arguments(Terms, Values, Middle, Rest).

evaluate_arguments([], [], Rest, Rest).
evaluate_arguments([Term|Terms], [Value|Values], (Value is Term, Goal), Rest) :- evaluate_arguments(Terms, Values, Goal, Rest).

% Head, Guard => Body becomes a clause whose head has only variables, and whose first goals bind none of the caller's.
'$matching_clause'((Left => Body), (General :- Goals)) :-
    must_be(callable, Left),
    ( Left = (Head, Guard) -> must_be(callable, Head), Commit = (Guard, !, Body) ; Head = Left, Commit = (!, Body) ),
    Head =.. [Name|Patterns],
    match_patterns(Patterns, Arguments, [], _, Goals, Commit),
    General =.. [Name|Arguments].

match_patterns([], [], Seen, Seen, Rest, Rest).
match_patterns([Pattern|Patterns], [Value|Values], Seen0, Seen, Goals, Rest) :-
    (   var(Pattern), \+ ( member(Other, Seen0), Other == Pattern )
    ->  Value = Pattern, Seen1 = [Pattern|Seen0], Goals = Middle
    ;   compound(Pattern)
    ->  Pattern =.. [Name|Inner], Goals = (nonvar(Value), Value = Shape, More),
        match_patterns(Inner, Parts, Seen0, Seen1, More, Middle), Shape =.. [Name|Parts]
    ;   Seen1 = Seen0, Goals = (Value == Pattern, Middle)
    ),
    match_patterns(Patterns, Values, Seen1, Seen, Middle, Rest).
