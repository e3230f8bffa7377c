% Checks the cases of a conformance file, and prints those that do not hold.
%
%   yes(Goal)              succeeds
%   no(Goal)               fails
%   all(X, Goal, List)     has exactly these solutions, up to the names of variables
%   raises(Goal, Formal)   throws error(Formal, _)
%   prints(Goal, Atom)     succeeds and writes this

:- dynamic((yes/1, no/1, all/3, raises/2, prints/2)).

check_all :-
    findall(Case, case(Case), Cases),
    exclude(holds, Cases, Broken),
    length(Cases, Total), length(Broken, Count),
    format('~d cases, ~d broken~n', [Total, Count]).

case(Case) :- member(Case, [yes(_), no(_), all(_, _, _), raises(_, _), prints(_, _)]), call(Case).

holds(Case) :-
    copy_term(Case, Copy),
    (   catch(outcome(Copy, Outcome), Ball, Outcome = threw(Ball)) -> true ; Outcome = failed ),
    (   expected(Case, Outcome) -> true ; format('~q: ~q~n', [Case, Outcome]), fail ).

outcome(yes(Goal), succeeded) :- call(Goal).
outcome(no(Goal), succeeded) :- call(Goal).
outcome(raises(Goal, _), succeeded) :- call(Goal).
outcome(all(Template, Goal, _), found(List)) :- findall(Template, Goal, List).
outcome(prints(Goal, _), wrote(Text)) :- with_output_to(atom(Text), Goal).

expected(yes(_), succeeded).
expected(no(_), failed).
expected(raises(_, Formal), threw(error(Thrown, _))) :- subsumes_term(Formal, Thrown).
expected(all(_, _, Expected), found(List)) :- List =@= Expected.
expected(prints(_, Text), wrote(Text)).
