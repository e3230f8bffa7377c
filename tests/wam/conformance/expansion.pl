:- use_module(library(arithmetic)).
:- multifile absent/1.
:- discontiguous([scattered/0]).
:- style_check(-singleton).
term_expansion(both(A, B), [near(A, B), near(B, A)]).
term_expansion(dropped, []).
goal_expansion(old_name(X), new_name(X)).
goal_expansion(counted(X), (X = 1, counted(X))).
both(x, y).
dropped.
new_name(1).
counted(_).
renamed(Xs) :- findall(X, old_name(X), Xs), \+ old_name(2).
wrapped(X) :- counted(X).
:- arithmetic_function(double/1).
double(X, Y) :- Y is 2 * X.
quadruple(X, Y) :- Y is double(double(X)) + 0.

all(A-B, near(A, B), [x-y, y-x]).  no(current_predicate(dropped/0)).  yes(renamed([1])).  all(X, wrapped(X), [1]).
yes(expand_term(both(1, 2), [near(1, 2), near(2, 1)])).  yes(expand_goal((old_name(a), b), (new_name(a), b))).
yes(quadruple(3, 12)).  yes(arithmetic_expression_value(double(2) + 1, 5)).  no(absent(_)).  no(scattered).

size([], N) => N = 0.
size([_|Rest], N), is_list(Rest) => size(Rest, M), N is M + 1.
kind(f(X, X), Kind) => Kind = twins.
kind(f(_, _), Kind) => Kind = pair.

all(N, size([a, b], N), [2]).  no(size([], 1)).  raises(size(_, _), existence_error(matching_rule, size(_, _))).
raises(size([a|_], _), existence_error(matching_rule, _)).  all(K, kind(f(A, A), K), [twins]).  all(K, kind(f(_, _), K), [pair]).

yes((assert_static(made(1)), made(1), garbage_collect, gc, source, hide(made), redefine_system_predicate(false))).
no(exists(no_such_file)).  yes(system_predicate(atom, atom(_))).  no(system_predicate(_, near(_, _))).  yes(predicate_property(near(_, _), interpreted)).
yes((thread_local(mine/1), \+ mine(_))).  prints(initialization(write(now)), now).  yes((multifile(more/1), \+ more(_))).
yes((use_module(library(lists)), use_module(library(assoc), []), ensure_loaded(library(pairs)), load_files([]), load_files([], []))).
raises(consult(no_such_file), _).  raises(reconsult(_), instantiation_error).  raises([no_such_file], _).
