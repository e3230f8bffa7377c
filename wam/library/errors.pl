% Raising ISO's errors, and testing for the types of must_be/2.

:- library([error]).
:- public([is_of_type/2, instantiation_error/1, uninstantiation_error/1, type_error/2, domain_error/2, existence_error/2,
           existence_error/3, permission_error/3, representation_error/1, resource_error/1, syntax_error/1]).

is_of_type(Type, Term) :-
    must_be(nonvar, Type),
    (   errors_item_type(Type, ItemType) -> is_list(Term), \+ ( member(Item, Term), \+ is_of_type(ItemType, Item) )
    ;   has_type(Type, Term) -> true
    ;   \+ is_type(Type), raise(existence_error(type, Type))
    ).

% For these has_type/2 raises an error about the first wrong item.
errors_item_type(list(Type), Type).
errors_item_type(chars, char).
errors_item_type(codes, code).

instantiation_error(_) :- raise(instantiation_error).
uninstantiation_error(Culprit) :- raise(uninstantiation_error(Culprit)).
type_error(Type, Culprit) :- raise(type_error(Type, Culprit)).
domain_error(Domain, Culprit) :- raise(domain_error(Domain, Culprit)).
existence_error(Kind, Culprit) :- raise(existence_error(Kind, Culprit)).
existence_error(Kind, Culprit, Set) :- raise(existence_error(Kind, Culprit, Set)).
permission_error(Action, Kind, Culprit) :- raise(permission_error(Action, Kind, Culprit)).
representation_error(Limit) :- raise(representation_error(Limit)).
resource_error(Resource) :- raise(resource_error(Resource)).
syntax_error(Culprit) :- raise(syntax_error(Culprit)).
