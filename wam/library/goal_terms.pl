% Building goals and taking them apart.

:- library([prolog_code]).
:- public([comma_list/2, semicolon_list/2, mkconj/3, mkdisj/3, pi_head/2, head_name_arity/3, most_general_goal/2,
           extend_goal/3]).

comma_list(Term, List) :- goals_joined_by(',', Term, List).
semicolon_list(Term, List) :- goals_joined_by(;, Term, List).

goals_joined_by(Operator, Term, List) :-
    (   var(Term) -> must_be(list, List), List = [First|Rest], goals_join(Rest, First, Operator, Term)
    ;   goals_split(Term, Operator, Goals, []), List = Goals
    ).

goals_join([], Last, _, Last).
goals_join([Next|Goals], Goal, Operator, Term) :- Term =.. [Operator, Goal, Rest], goals_join(Goals, Next, Operator, Rest).

goals_split(Term, Operator, Goals, Rest) :-
    (   compound(Term), Term =.. [Operator, A, B]
    ->  goals_split(A, Operator, Goals, Later), goals_split(B, Operator, Later, Rest)
    ;   Goals = [Term|Rest]
    ).

mkconj(A, B, Both) :- ( A == true -> Both = B ; B == true -> Both = A ; Both = (A, B) ).

mkdisj(A, B, Either) :- ( goal_is_false(A) -> Either = B ; goal_is_false(B) -> Either = A ; Either = (A ; B) ).

goal_is_false(Goal) :- ( Goal == false ; Goal == fail ).

pi_head(Indicator, Head) :-
    (   goal_is_qualified(Indicator, Head) -> Indicator = Module:Plain, Head = Module:Inner, pi_head(Plain, Inner)
    ;   nonvar(Indicator), Indicator = Name//Count -> Arity is Count + 2, functor(Head, Name, Arity)
    ;   Indicator = Name/Arity -> functor(Head, Name, Arity)
    ;   raise(type_error(predicate_indicator, Indicator))
    ).

goal_is_qualified(A, B) :- ( nonvar(A) -> A = _:_ ; nonvar(B), B = _:_ ).

head_name_arity(Head, Name, Arity) :-
    (   goal_is_qualified(Head, Name) -> Head = Module:Inner, Name = Module:Plain, functor(Inner, Plain, Arity)
    ;   functor(Head, Name, Arity)
    ).

most_general_goal(Goal, General) :- head_name_arity(Goal, Name, Arity), head_name_arity(Fresh, Name, Arity), General = Fresh.

extend_goal(Goal, Extra, Extended) :-
    (   var(Goal) -> Extended =.. [call, Goal|Extra]
    ;   Goal = Module:Inner -> Extended = Module:Longer, extend_goal(Inner, Extra, Longer)
    ;   must_be(callable, Goal), Goal =.. Parts, append(Parts, Extra, All), Extended =.. All
    ).
