% Nonterminals that repeat others, or make them optional.

:- library([dcg/high_order]).
:- imported([sequence(3, ?, ?, ?), sequence(3, 2, ?, ?, ?), sequence(2, 3, 2, 2, ?, ?, ?), optional(2, 2, ?, ?)]).

sequence(Element, [Item|Items], List, Rest) :- call(Element, Item, List, After), sequence(Element, Items, After, Rest).
sequence(_, [], Rest, Rest).

% After a separator another element must follow.
sequence(Element, Separator, Items, List, Rest) :-
    (   Items = [Item|Others], call(Element, Item, List, After) *-> sequence_after_item(Element, Separator, Others, After, Rest)
    ;   Items = [], Rest = List
    ).

sequence(Start, Element, Separator, End, Items, List, Rest) :-
    phrase(Start, List, Inside),
    sequence(Element, Separator, Items, Inside, After),
    phrase(End, After, Left), !,
    Rest = Left.

sequence_after_item(Element, Separator, Items, List, Rest) :-
    (   Items = [Item|Others], phrase(Separator, List, Next)
    ->  call(Element, Item, Next, After), sequence_after_item(Element, Separator, Others, After, Rest)
    ;   Items = [], Rest = List
    ).

optional(Match, Default, List, Rest) :- ( phrase(Match, List, After) -> Rest = After ; phrase(Default, List, Rest) ).
