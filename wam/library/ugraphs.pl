% Directed graphs, as ordered lists of Vertex-Neighbours, in which the neighbours are an ordered set.

:- library([ugraphs]).
:- public([vertices_edges_to_ugraph/3, add_vertices/3, del_vertices/3, add_edges/3, del_edges/3, transpose_ugraph/2,
           ugraph_union/3, connect_ugraph/3, transitive_closure/2, top_sort/2, top_sort/3]).
:- imported([vertices/2, edges/2, neighbours/3, neighbors/3, reachable/3, complement/2, compose/3]).

vertices_edges_to_ugraph(Vertices, Edges, Graph) :-
    must_be(list(pair), Edges),
    sort(Edges, Sorted),
    pairs_keys_values(Sorted, Sources, Targets),
    append([Vertices, Sources, Targets], Named),
    sort(Named, All),
    group_pairs_by_key(Sorted, Groups),
    ugraph_rows(All, Groups, Graph).

% A row for each vertex. Groups has those that are not empty, in the same order.
ugraph_rows([], _, []).
ugraph_rows([Vertex|Vertices], Groups, [Vertex-Targets|Graph]) :-
    ( Groups = [Source-Found|Rest], Source == Vertex -> Targets = Found ; Targets = [], Rest = Groups ),
    ugraph_rows(Vertices, Rest, Graph).

vertices(Graph, Vertices) :- pairs_keys(Graph, Vertices).

edges([], []).
edges([Vertex-Targets|Graph], Edges) :- ugraph_edges_from(Targets, Vertex, Edges, Rest), edges(Graph, Rest).

ugraph_edges_from([], _, Edges, Edges).
ugraph_edges_from([Target|Targets], Source, [Source-Target|Edges], Rest) :- ugraph_edges_from(Targets, Source, Edges, Rest).

neighbours(Vertex, [Source-Targets|Graph], Neighbours) :-
    ( Source == Vertex -> Neighbours = Targets ; neighbours(Vertex, Graph, Neighbours) ).

neighbors(Vertex, Graph, Neighbours) :- neighbours(Vertex, Graph, Neighbours).

add_vertices(Graph, Vertices, Larger) :- vertices_edges_to_ugraph(Vertices, [], New), ugraph_union(Graph, New, Larger).
add_edges(Graph, Edges, Larger) :- vertices_edges_to_ugraph([], Edges, New), ugraph_union(Graph, New, Larger).

ugraph_union([], Graph, Graph).
ugraph_union([A-As|RestA], Other, Union) :-
    (   Other = [B-Bs|RestB]
    ->  (   A == B -> ord_union(As, Bs, Both), Union = [A-Both|Rest], ugraph_union(RestA, RestB, Rest)
        ;   A @< B -> Union = [A-As|Rest], ugraph_union(RestA, Other, Rest)
        ;   Union = [B-Bs|Rest], ugraph_union([A-As|RestA], RestB, Rest)
        )
    ;   Union = [A-As|RestA]
    ).

del_vertices(Graph, Vertices, Smaller) :- sort(Vertices, Unwanted), ugraph_without(Graph, Unwanted, Smaller).

ugraph_without([], _, []).
ugraph_without([Vertex-Targets|Graph], Unwanted, Smaller) :-
    ( ord_memberchk(Vertex, Unwanted) -> Smaller = Rest ; ord_subtract(Targets, Unwanted, Kept), Smaller = [Vertex-Kept|Rest] ),
    ugraph_without(Graph, Unwanted, Rest).

del_edges(Graph, Edges, Smaller) :-
    vertices(Graph, Vertices), edges(Graph, All),
    sort(Edges, Unwanted),
    ord_subtract(All, Unwanted, Kept),
    vertices_edges_to_ugraph(Vertices, Kept, Smaller).

transpose_ugraph(Graph, Transposed) :-
    vertices(Graph, Vertices), edges(Graph, Edges),
    transpose_pairs(Edges, Reversed),
    vertices_edges_to_ugraph(Vertices, Reversed, Transposed).

complement(Graph, Complement) :- vertices(Graph, Vertices), ugraph_complement(Graph, Vertices, Complement).

ugraph_complement([], _, []).
ugraph_complement([Vertex-Targets|Graph], Vertices, [Vertex-Others|Complement]) :-
    ord_add_element(Targets, Vertex, Excluded),
    ord_subtract(Vertices, Excluded, Others),
    ugraph_complement(Graph, Vertices, Complement).

compose(First, Second, Composed) :-
    vertices(Second, Vertices), add_vertices(First, Vertices, Graph),
    ord_list_to_assoc(Second, Index),
    ugraph_compose(Graph, Index, Composed).

ugraph_compose([], _, []).
ugraph_compose([Vertex-Middles|Graph], Index, [Vertex-Targets|Composed]) :-
    ugraph_successors(Middles, Index, Found),
    sort(Found, Targets),
    ugraph_compose(Graph, Index, Composed).

ugraph_successors([], _, []).
ugraph_successors([Vertex|Vertices], Index, Successors) :-
    ugraph_push_targets(Vertex, Index, Rest, Successors),
    ugraph_successors(Vertices, Index, Rest).

ugraph_push_targets(Vertex, Index, Rest, List) :-
    ( get_assoc(Vertex, Index, Targets) -> append(Targets, Rest, List) ; List = Rest ).

% The new vertex must come first in the standard order, in which numbers precede all else.
connect_ugraph([], 0, []).
connect_ugraph([First-Targets|Graph], Start, [Start-Vertices|Whole]) :-
    ( number(First) -> Start is First - 1 ; Start = 0 ),
    Whole = [First-Targets|Graph],
    vertices(Whole, Vertices).

reachable(Vertex, Graph, Vertices) :-
    ord_list_to_assoc(Graph, Index),
    get_assoc(Vertex, Index, _),
    ugraph_reach([Vertex], Index, Vertices).

transitive_closure(Graph, Closure) :- ord_list_to_assoc(Graph, Index), ugraph_close(Graph, Index, Closure).

ugraph_close([], _, []).
ugraph_close([Vertex-Targets|Graph], Index, [Vertex-Reached|Closure]) :-
    ugraph_reach(Targets, Index, Reached),
    ugraph_close(Graph, Index, Closure).

ugraph_reach(Starts, Index, Reached) :- empty_assoc(None), ugraph_visit(Starts, Index, None, Seen), assoc_to_keys(Seen, Reached).

ugraph_visit([], _, Seen, Seen).
ugraph_visit([Vertex|Stack], Index, SoFar, Seen) :-
    (   get_assoc(Vertex, SoFar, _) -> ugraph_visit(Stack, Index, SoFar, Seen)
    ;   put_assoc(Vertex, SoFar, seen, More),
        ugraph_push_targets(Vertex, Index, Stack, Next),
        ugraph_visit(Next, Index, More, Seen)
    ).

top_sort(Graph, Tail, Sorted) :- top_sort(Graph, Vertices), append(Vertices, Tail, Sorted).

% A vertex is ready when no edge into it is left. Those on a cycle never are.
top_sort(Graph, Sorted) :-
    pairs_keys_values(Graph, Vertices, Rows),
    append(Rows, Targets), msort(Targets, Ordered), clumped(Ordered, Degrees),
    pairs_keys(Degrees, Entered), ord_subtract(Vertices, Entered, Ready),
    ord_list_to_assoc(Graph, Index), ord_list_to_assoc(Degrees, Waiting),
    ugraph_peel(Ready, Index, Waiting, Peeled),
    same_length(Vertices, Peeled),
    Sorted = Peeled.

ugraph_peel([], _, _, []).
ugraph_peel([Vertex|Ready], Index, Waiting, [Vertex|Sorted]) :-
    get_assoc(Vertex, Index, Targets),
    ugraph_release(Targets, Waiting, StillWaiting, Ready, NowReady),
    ugraph_peel(NowReady, Index, StillWaiting, Sorted).

ugraph_release([], Waiting, Waiting, Ready, Ready).
ugraph_release([Vertex|Vertices], Waiting, StillWaiting, Ready, NowReady) :-
    get_assoc(Vertex, Waiting, Degree),
    (   Degree =:= 1 -> ugraph_release(Vertices, Waiting, StillWaiting, [Vertex|Ready], NowReady)
    ;   Less is Degree - 1, put_assoc(Vertex, Waiting, Less, Next), ugraph_release(Vertices, Next, StillWaiting, Ready, NowReady)
    ).
