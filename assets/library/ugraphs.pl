% Directed graphs, as ordered lists of Vertex-Neighbours.

%! The graph of a list of vertices and a list of From-To edges.
:- pred vertices_edges_to_ugraph(list(any), list(any), list(any)).
vertices_edges_to_ugraph(Vertices, Edges, Graph) :-
    sort(Edges, Sorted),
    edge_ends_(Sorted, Ends, Vertices),
    sort(Ends, All),
    adjacency_(All, Sorted, Graph).

:- pred edge_ends_(list(any), list(any), list(any)).
edge_ends_([], Rest, Rest).
edge_ends_([From-To|Edges], [From, To|Ends], Rest) :- edge_ends_(Edges, Ends, Rest).

:- pred adjacency_(list(any), list(any), list(any)).
adjacency_([], _, []).
adjacency_([V|Vs], Edges, [V-Tos|Graph]) :- group_(Edges, V, Tos, Rest), adjacency_(Vs, Rest, Graph).

%! The vertices of a graph.
:- pred vertices(list(any), list(any)).
vertices([], []).
vertices([V-_|Graph], [V|Vs]) :- vertices(Graph, Vs).

%! The From-To edges of a graph.
:- pred edges(list(any), list(any)).
edges(Graph, Edges) :- graph_edges_(Graph, Edges).

:- pred graph_edges_(list(any), list(any)).
graph_edges_([], []).
graph_edges_([V-Tos|Graph], Edges) :- edges_from_(Tos, V, Edges, Rest), graph_edges_(Graph, Rest).

:- pred edges_from_(list(any), any, list(any), list(any)).
edges_from_([], _, Rest, Rest).
edges_from_([To|Tos], V, [V-To|Edges], Rest) :- edges_from_(Tos, V, Edges, Rest).

%! A graph with vertices added.
:- pred add_vertices(list(any), list(any), list(any)).
add_vertices(Graph, Vertices, Larger) :-
    vertices_edges_to_ugraph(Vertices, [], Added),
    ugraph_union(Graph, Added, Larger).

%! A graph without some vertices and their edges.
:- pred del_vertices(list(any), list(any), list(any)).
del_vertices(Graph, Vertices, Smaller) :- sort(Vertices, Gone), without_vertices_(Graph, Gone, Smaller).

:- pred without_vertices_(list(any), list(any), list(any)).
without_vertices_([], _, []).
without_vertices_([V-Tos|Graph], Gone, Kept) :-
    (   overlap_([V], Gone, [_], _) -> without_vertices_(Graph, Gone, Kept)
    ;   overlap_(Tos, Gone, _, Left), same_(Kept, [V-Left|Rest]), without_vertices_(Graph, Gone, Rest)
    ).

%! A graph with edges added.
:- pred add_edges(list(any), list(any), list(any)).
add_edges(Graph, Edges, Larger) :-
    vertices_edges_to_ugraph([], Edges, Added),
    ugraph_union(Graph, Added, Larger).

%! A graph without some edges. It keeps its vertices.
:- pred del_edges(list(any), list(any), list(any)).
del_edges(Graph, Edges, Smaller) :-
    sort(Edges, Gone),
    edges(Graph, All),
    overlap_(All, Gone, _, Left),
    vertices(Graph, Vs),
    adjacency_(Vs, Left, Smaller).

%! The vertices and edges of either graph.
:- pred ugraph_union(list(any), list(any), list(any)).
ugraph_union([], Graph, Graph) :- !.
ugraph_union(Graph, [], Graph) :- !.
ugraph_union([V-As|G], [W-Bs|H], [First|Rest]) :-
    (   V @< W -> same_(First, V-As), ugraph_union(G, [W-Bs|H], Rest)
    ;   V @> W -> same_(First, W-Bs), ugraph_union([V-As|G], H, Rest)
    ;   unite_(As, Bs, Cs), same_(First, V-Cs), ugraph_union(G, H, Rest)
    ).

%! A graph with its edges turned round.
:- pred transpose_ugraph(list(any), list(any)).
transpose_ugraph(Graph, Transposed) :-
    findall(To-From, ( one_of_(Graph, From-Tos), one_of_(Tos, To) ), Edges),
    vertices(Graph, Vs),
    vertices_edges_to_ugraph(Vs, Edges, Transposed).

%! The vertices that an edge from a vertex leads to.
:- pred neighbours(any, list(any), list(any)).
neighbours(Vertex, [V-Tos|Graph], Found) :-
    (   V == Vertex -> same_(Found, Tos) ; neighbours(Vertex, Graph, Found) ).

%! The same as neighbours/3.
:- pred neighbors(any, list(any), list(any)).
neighbors(Vertex, Graph, Found) :- neighbours(Vertex, Graph, Found).

%! The vertices that can be reached from a vertex, itself included.
:- pred reachable(any, list(any), list(any)).
reachable(Vertex, Graph, Reached) :- spread_([Vertex], Graph, [Vertex], Reached).

:- pred spread_(list(any), list(any), list(any), list(any)).
spread_([], _, Seen, Seen).
spread_([V|Vs], Graph, Seen, Reached) :-
    neighbours(V, Graph, Tos),
    overlap_(Tos, Seen, _, New),
    unite_(Seen, New, More),
    join_(New, Vs, Todo),
    spread_(Todo, Graph, More, Reached).

%! The graph with an edge for each path of another.
:- pred transitive_closure(list(any), list(any)).
transitive_closure(Graph, Closure) :- paths_from_(Graph, Graph, Closure).

:- pred paths_from_(list(any), list(any), list(any)).
paths_from_([], _, []).
paths_from_([V-Tos|Rows], Graph, [V-Reached|Closure]) :-
    spread_(Tos, Graph, Tos, Reached),
    paths_from_(Rows, Graph, Closure).

%! The graph with the edges between different vertices that another lacks.
:- pred complement(list(any), list(any)).
complement(Graph, Complement) :- vertices(Graph, Vs), lacking_edges_(Graph, Vs, Complement).

:- pred lacking_edges_(list(any), list(any), list(any)).
lacking_edges_([], _, []).
lacking_edges_([V-Tos|Graph], Vs, [V-Others|Complement]) :-
    unite_([V], Tos, Taken),
    overlap_(Vs, Taken, _, Others),
    lacking_edges_(Graph, Vs, Complement).

%! The graph of an edge of the first graph followed by one of the second.
:- pred compose(list(any), list(any), list(any)).
compose(First, Second, Composed) :-
    findall(From-To, ( one_of_(First, From-Vias), one_of_(Vias, Via),
                       neighbours(Via, Second, Tos), one_of_(Tos, To) ), Edges),
    join_(First, Second, Both),
    vertices(Both, Vs),
    vertices_edges_to_ugraph(Vs, Edges, Composed).

%! A graph with a new first vertex that has an edge to each of the others.
:- pred connect_ugraph(list(any), any, list(any)).
connect_ugraph([], 0, []).
connect_ugraph([V-Tos|Rows], Start, [Start-Vs, V-Tos|Rows]) :-
    vertices([V-Tos|Rows], Vs),
    (   number(V) -> Start is V - 1 ; Start = 0 ).

%! The vertices in an order in which every edge leads forward; fails on a cycle.
:- pred top_sort(list(any), list(any)).
top_sort(Graph, Sorted) :- top_sort(Graph, [], Sorted).

%! Like top_sort/2, with the tail of the list before the list.
:- pred top_sort(list(any), list(any), list(any)).
top_sort(Graph, Tail, Sorted) :-
    transpose_ugraph(Graph, Incoming),
    findall(V, one_of_(Incoming, V-[]), Sources),
    findall(V-Count, ( one_of_(Incoming, V-Froms), mixed_length_(Froms, Count) ), Counts),
    list_to_assoc(Counts, Waiting),
    list_to_assoc(Graph, Outgoing),
    release_(Sources, Outgoing, Waiting, Order),
    mixed_length_(Graph, Size),
    mixed_length_(Order, Size),
    join_(Order, Tail, Sorted).

% Waiting counts, for each vertex, the edges into it from vertices that are not yet placed.
:- pred release_(list(any), any, any, list(any)).
release_([], _, _, []).
release_([V|Ready], Outgoing, Waiting, [V|Order]) :-
    get_assoc(V, Outgoing, Tos),
    fold_mixed_(Tos, one_edge_less_, Ready-Waiting, More-Fewer),
    release_(More, Outgoing, Fewer, Order).

:- pred one_edge_less_(any, any, any).
one_edge_less_(V, Ready-Waiting, More-Fewer) :-
    get_assoc(V, Waiting, Count),
    Less is Count - 1,
    put_assoc(V, Waiting, Less, Fewer),
    (   Less =:= 0 -> same_(More, [V|Ready]) ; same_(More, Ready) ).
