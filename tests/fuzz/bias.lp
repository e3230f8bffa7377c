head_pred(active, 1). body_pred((atom; bond), 4). max_vars(5). max_body(2). enable_recursion. non_datalog.
#const most = 2.
type(active, (mol,)). type(atom, (mol, id, element, n)). type(bond, (mol, id, id, kind)).
direction(active, (in,)). direction(P, (in, out, out, out)) :- body_pred(P, 4).
constant(c, element). constant(1..2, n).
bad_body(atom, Vars) :- vars(_, Vars), Vars = (V, _, _, _), V != 0.
:- clause(C), #count{V : var_type(C, V, mol)} != 1.
:- body_pred(P, _), most < { body_literal(0, P, 4, V) : vars(4, V) }, not recursive.
:- body_literal(_, bond, _, (_, A, B, _)), A > B + |-1| ** 2; body_var(0, X) : head_var(0, X).
