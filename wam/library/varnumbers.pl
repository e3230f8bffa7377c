% From variables to '$VAR' terms and back.

:- library([varnumbers]).
:- public([numbervars/1, varnumbers/2, varnumbers/3, varnumbers_names/3, max_var_number/3]).

numbervars(Term) :- numbervars(Term, 0, _).

varnumbers(Term, Copy) :- varnumbers(Term, 0, Copy).

varnumbers(Term, Start, Copy) :- must_be(integer, Start), varnumbers_replaced(Term, from(Start), Copy, _).

varnumbers_names(Term, Copy, Names) :- varnumbers_replaced(Term, names, Copy, Pairs), varnumbers_equations(Pairs, Names).

varnumbers_equations([], []).
varnumbers_equations([Name-Variable|Pairs], [Name = Variable|Names]) :- varnumbers_equations(Pairs, Names).

max_var_number(Term, Start, Max) :-
    varnumbers_replaced(Term, from(Start), _, Pairs),
    last([Start-_|Pairs], Max-_).

% Pairs has the label and the new variable of each '$VAR' term that Which selects, ordered by label.
varnumbers_replaced(Term, Which, Copy, Pairs) :-
    empty_assoc(None),
    varnumbers_each([Term], Which, [New], None, Variables),
    assoc_to_list(Variables, Pairs),
    Copy = New.

varnumbers_each([], _, [], Variables, Variables).
varnumbers_each([Term|Terms], Which, [New|News], SoFar, Variables) :-
    (   \+ compound(Term) -> New = Term, Next = SoFar
    ;   Term = '$VAR'(Label), varnumbers_selects(Which, Label)
    ->  ( get_assoc(Label, SoFar, New) -> Next = SoFar ; put_assoc(Label, SoFar, New, Next) )
    ;   Term =.. [Name|Arguments], varnumbers_each(Arguments, Which, Copies, SoFar, Next), New =.. [Name|Copies]
    ),
    varnumbers_each(Terms, Which, News, Next, Variables).

varnumbers_selects(from(Start), Label) :- integer(Label), Label >= Start.
varnumbers_selects(names, Label) :- atomic(Label).
