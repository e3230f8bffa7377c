% Starting the numbers of gensym/2 again.

:- library([gensym]).
:- public([reset_gensym/0, reset_gensym/1]).

reset_gensym :- retractall('$counter'('$gensym'(_), _)).
reset_gensym(Base) :- must_be(atomic, Base), flag('$gensym'(Base), _, 0).
