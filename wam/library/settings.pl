% What the loader asks about the examples that rules give.

:- core(['$predicted_examples'/3, '$solutions_within'(0, ?, ?), '$solution_within'(0, ?)]).

% The distinct solutions, in order, of the predicate that Setting(p(+key, -class)) names.
'$predicted_examples'(Setting, Inferences, Examples) :-
    Declaration =.. [Setting, Modes],
    (   clause(Declaration, true)
    ->  functor(Modes, Name, Arity), functor(Goal, Name, Arity),
        '$solutions_within'(Goal, Inferences, Solutions),
        list_to_set(Solutions, Examples)
    ;   Examples = []
    ).

% Each solution may take so many inferences.
'$solutions_within'(Goal, Inferences, Solutions) :- findall(Goal, '$solution_within'(Goal, Inferences), Solutions).

'$solution_within'(Goal, Inferences) :-
    call_with_inference_limit(Goal, Inferences, Result),
    ( Result == inference_limit_exceeded -> raise(resource_error(max_inferences)) ; true ).
