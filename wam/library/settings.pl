% What the loader asks about ACE's settings.

:- core(['$predicted_examples'/2]).

% The distinct solutions, in order, of the predicate that Setting(p(+key, -class)) names.
'$predicted_examples'(Setting, Examples) :-
    Declaration =.. [Setting, Modes],
    (   clause(Declaration, true)
    ->  functor(Modes, Name, Arity), functor(Goal, Name, Arity),
        findall(Goal, Goal, Solutions),
        list_to_set(Solutions, Examples)
    ;   Examples = []
    ).
