% Taking lists apart, and rearranging them.

:- library([lists]).
:- public([append/2, prefix/2, nextto/3, selectchk/3, select/4, selectchk/4, same_length/2, proper_length/2,
           permutation/2, flatten/2, delete/3, clumped/2, subseq/3]).

append(Lists, Whole) :- must_be(list, Lists), append_all(Lists, Whole).

append_all([], []).
append_all([List|Lists], Whole) :- append(List, Rest, Whole), append_all(Lists, Rest).

prefix(Front, Whole) :- append(Front, _, Whole).

nextto(First, Second, List) :- append(_, [First, Second|_], List).

selectchk(Item, List, Rest) :- select(Item, List, Found), !, Rest = Found.

select(Old, [Old|Tail], New, [New|Tail]).
select(Old, [Head|Olds], New, [Head|News]) :- select(Old, Olds, New, News).

selectchk(Old, Olds, New, News) :- select(Old, Olds, New, News), !.

proper_length(List, Length) :- '$skip_list'(List, Known, Tail), Tail == [], Length = Known.

same_length([], []).
same_length([_|As], [_|Bs]) :- same_length(As, Bs).

permutation(List, Permuted) :- same_length(List, Permuted), permute(Permuted, List).

permute([], []).
permute([Head|Tail], List) :- select(Head, List, Rest), permute(Tail, Rest).

flatten(Nested, Flat) :- flatten_onto(Nested, [], Items), Flat = Items.

flatten_onto(Item, Rest, [Item|Rest]) :- var(Item), !.
flatten_onto([], Rest, Rest) :- !.
flatten_onto([Head|Tail], Rest, Items) :- !, flatten_onto(Head, Later, Items), flatten_onto(Tail, Rest, Later).
flatten_onto(Item, Rest, [Item|Rest]).

delete([], _, []).
delete([Head|Tail], Unwanted, Kept) :-
    ( Head \= Unwanted -> Kept = [Head|Rest] ; Kept = Rest ),
    delete(Tail, Unwanted, Rest).

clumped([], []).
clumped([Item|Items], [Item-Count|Counts]) :- clumped_run(Items, Item, 1, Count, Rest), clumped(Rest, Counts).

clumped_run([Next|Items], Item, SoFar, Count, Rest) :- Next == Item, !,
    More is SoFar + 1,
    clumped_run(Items, Item, More, Count, Rest).
clumped_run(Rest, _, Count, Count, Rest).

subseq([], [], []).
subseq([Item|Items], Taken, [Item|Left]) :- subseq(Items, Taken, Left).
subseq([Item|Items], [Item|Taken], Left) :- subseq(Items, Taken, Left).
