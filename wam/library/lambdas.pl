% Goals without a name: Parameters>>Body, Free/Parameters>>Body, Free/Body and \X^Body.
%
% Each call works on a copy, in which only the variables of Free are still the caller's.

:- library([yall, lambda]).
:- public([>>(?, :), >>(?, :, ?), >>(?, :, ?, ?), >>(?, :, ?, ?, ?), >>(?, :, ?, ?, ?, ?), >>(?, :, ?, ?, ?, ?, ?),
           >>(?, :, ?, ?, ?, ?, ?, ?), >>(?, :, ?, ?, ?, ?, ?, ?, ?),
           /(?, :), /(?, 1, ?), /(?, 2, ?, ?), /(?, 3, ?, ?, ?), /(?, 4, ?, ?, ?, ?), /(?, 5, ?, ?, ?, ?, ?),
           /(?, 6, ?, ?, ?, ?, ?, ?), /(?, 7, ?, ?, ?, ?, ?, ?, ?),
           \(:), \(:, ?), \(:, ?, ?), \(:, ?, ?, ?), \(:, ?, ?, ?, ?), \(:, ?, ?, ?, ?, ?), \(:, ?, ?, ?, ?, ?, ?),
           \(:, ?, ?, ?, ?, ?, ?, ?), is_lambda/1]).

'>>'(Head, Body) :- lambda_arrow(Head, Body, []).
'>>'(Head, Body, A) :- lambda_arrow(Head, Body, [A]).
'>>'(Head, Body, A, B) :- lambda_arrow(Head, Body, [A, B]).
'>>'(Head, Body, A, B, C) :- lambda_arrow(Head, Body, [A, B, C]).
'>>'(Head, Body, A, B, C, D) :- lambda_arrow(Head, Body, [A, B, C, D]).
'>>'(Head, Body, A, B, C, D, E) :- lambda_arrow(Head, Body, [A, B, C, D, E]).
'>>'(Head, Body, A, B, C, D, E, F) :- lambda_arrow(Head, Body, [A, B, C, D, E, F]).
'>>'(Head, Body, A, B, C, D, E, F, G) :- lambda_arrow(Head, Body, [A, B, C, D, E, F, G]).

% Its declaration cannot say that it calls Body.
'/'(Free, Body) :- '$effect', lambda_free(Free, Body, []).
'/'(Free, Body, A) :- lambda_free(Free, Body, [A]).
'/'(Free, Body, A, B) :- lambda_free(Free, Body, [A, B]).
'/'(Free, Body, A, B, C) :- lambda_free(Free, Body, [A, B, C]).
'/'(Free, Body, A, B, C, D) :- lambda_free(Free, Body, [A, B, C, D]).
'/'(Free, Body, A, B, C, D, E) :- lambda_free(Free, Body, [A, B, C, D, E]).
'/'(Free, Body, A, B, C, D, E, F) :- lambda_free(Free, Body, [A, B, C, D, E, F]).
'/'(Free, Body, A, B, C, D, E, F, G) :- lambda_free(Free, Body, [A, B, C, D, E, F, G]).

'\\'(Body) :- lambda_hat(Body, []).
'\\'(Body, A) :- lambda_hat(Body, [A]).
'\\'(Body, A, B) :- lambda_hat(Body, [A, B]).
'\\'(Body, A, B, C) :- lambda_hat(Body, [A, B, C]).
'\\'(Body, A, B, C, D) :- lambda_hat(Body, [A, B, C, D]).
'\\'(Body, A, B, C, D, E) :- lambda_hat(Body, [A, B, C, D, E]).
'\\'(Body, A, B, C, D, E, F) :- lambda_hat(Body, [A, B, C, D, E, F]).
'\\'(Body, A, B, C, D, E, F, G) :- lambda_hat(Body, [A, B, C, D, E, F, G]).

lambda_arrow(Head, Body, Arguments) :-
    ( nonvar(Head), Head = Free/Parameters -> true ; Free = [], Parameters = Head ),
    lambda_copy(Free, Parameters-Body, Fresh-Goal),
    (   is_list(Fresh), lambda_bind(Fresh, Arguments, Extra) -> lambda_call(Extra, Goal)
    ;   must_be(list, Parameters),
        length(Parameters, Wanted), length(Arguments, Given), Wanted > Given,
        raise(domain_error(lambda_parameters, Head>>Body))
    ).

lambda_bind([], Extra, Extra).
lambda_bind([Argument|Parameters], [Argument|Arguments], Extra) :- lambda_bind(Parameters, Arguments, Extra).

lambda_free(Free, Body, Arguments) :- lambda_copy(Free, Body, Goal), lambda_call(Arguments, Goal).

% The analysis of side effects does not look inside these.
lambda_hat(Body, Arguments) :- '$effect', lambda_copy([], Body, Copy), lambda_bind_hats(Arguments, Copy).

lambda_bind_hats(Arguments, Qualified) :-
    (   strip_module(Qualified, Module, Body), nonvar(Body), Body = Parameter^Inner
    ->  (   Arguments = [Argument|Rest] -> Parameter = Argument, lambda_bind_hats(Rest, Module:Inner)
        ;   raise(domain_error(lambda_parameters, Body))
        )
    ;   lambda_call(Arguments, Qualified)
    ).

lambda_copy(Free, Term, Copy) :- copy_term_nat(Free-Term, Free-Copy).

lambda_call([], Goal) :- call(Goal).
lambda_call([Argument|Arguments], Goal) :- Call =.. [call, Goal, Argument|Arguments], call(Call).

is_lambda(Term) :-
    nonvar(Term),
    (   Term = (Head>>Body) -> ( nonvar(Head), Head = _/Parameters -> is_list(Parameters) ; is_list(Head) )
    ;   Term = Free/Body, nonvar(Free), ( Free = {_} -> true ; Free == {} )
    ),
    callable(Body).
