:- set_prolog_flag(double_quotes, string).

kind(X, number) :- number(X).
kind(X, integer) :- integer(X).
kind(X, float) :- float(X).
kind(X, atom) :- atom(X).
kind(X, atomic) :- atomic(X).
kind(X, callable) :- callable(X).
kind(X, string) :- string(X).
greeting("hello", 1).  greeting(hello, 2).  greeting("hello there", 3).
twice(X, Y) :- Y is 2 * X.

all(K, kind("a", K), [atomic, string]).  all(K, kind("", K), [atomic, string]).  no(string(a)).  no(string(_)).
all(K, kind(-100000000000000000000, K), [number, integer, atomic]).  all(K, kind(1.0e300, K), [number, float, atomic]).
no("a" = a).  no("a" = "a\0\").  no("12345678" = "123456789").  yes(`a` == [97]).  yes(current_prolog_flag(double_quotes, string)).
all(N, (string_concat(hel, lo, S), greeting(S, N)), [1]).
all(N, (forall(between(1, 50, I), (number_string(I, S), assertz(numbered(S, I)))), numbered("37", N)), [37]).
all(L, msort([f(a), b, "b", "é", "a", "ab", 1], L), [[1, "a", "ab", "b", "é", b, f(a)]]).
all(Y, twice("é", Y), [466]).  raises(twice("ab", _), type_error(character, "ab")).  raises(_ is "", type_error(_, "")).
raises(call("true"), type_error(callable, "true")).  yes(functor("a", "a", 0)).  raises(functor(_, "a", 1), type_error(atom, "a")).
prints(writeq(f("a\"b'\n", "", - "c")), 'f("a\\"b\'\\n","",-"c")').  prints(write(["a b", ""]), '[a b,]').

all(S, string_concat(a, 1, S), ["a1"]).  all(A+B, string_concat(A, B, "ab"), [""+"ab", "a"+"b", "ab"+""]).
yes(string_concat(a, "b", ab)).  no(string_concat(_, "a", "ab")).  raises(string_concat(_, "b", _), instantiation_error).
all(N, (member(T, ["é€", abc, 1.5, [a], []]), string_length(T, N)), [2, 3, 3, 1, 0]).
raises(string_length(_, _), instantiation_error).  raises(string_length("a", b), type_error(integer, b)).
all(X, (string_chars("ab", X) ; string_chars(X, [a]) ; string_chars(X, [])), [[a, b], "a", ""]).
all(X, (string_codes(12, X) ; string_codes(X, [233])), [[49, 50], "é"]).  raises(string_codes(_, _), instantiation_error).
all(C, (between(0, 3, I), string_code(I, "aé", C)), [97, 233]).  raises(string_code(-1, "a", _), domain_error(_, -1)).
all(B-A, sub_string("éaaa", B, _, A, "aa"), [1-1, 2-0]).  all(B, sub_string("aé", B, _, _, ""), [0, 1, 2]).
all(S, sub_string(abc, 1, _, _, S), ["", "b", "bc"]).  raises(sub_string(_, _, _, _, _), instantiation_error).
all(S, (string_lower('AÉ', S) ; string_upper("aé", S)), ["aé", "AÉ"]).  no(string_lower("A", "A")).
all(X, (atom_string(1, X) ; atom_string(X, "1") ; string_to_atom("a", X) ; string_to_atom(X, a)), ["1", '1', a, "a"]).
all(X, (number_string(X, "-1.5") ; number_string(7, X)), [-1.5, "7"]).  no(number_string(_, "1a")).
raises(number_string(a, _), type_error(number, a)).  raises(number_string(_, _), instantiation_error).
all(X, (term_string(f('A', "b"), X) ; term_string(X, "g(Y, Y)")), ["f('A',\"b\")", g(Z, Z)]).
raises(term_string(_, "f("), syntax_error(_)).
all(S, (member(T, [a, [a], [97], "a"]), text_to_string(T, S)), ["a", "a", "a", "a"]).  raises(text_to_string(1, _), type_error(text, 1)).
all(X, (text_concat(a, "b", X) ; text_concat(a, b, X) ; text_concat([a], b, X) ; text_concat(X, b, [97, 98])), ["ab", ab, [a, b], [97]]).
all(L, split_string("/a//b", "/", "", L), [["", "a", "", "b"]]).  all(L, split_string(" a, b ,", ",", " ", L), [["a", "b", ""]]).
all(L, split_string("  a  b ", " ", " ", L), [["a", "b"]]).  all(L, split_string(" a b\n", "", " \n", L), [["a b"]]).
raises(split_string(_, "", "", _), instantiation_error).  raises(split_string(1.5, ".", "", _), type_error(text, 1.5)).
all(X, (normalize_space(atom(X), " a \n b ") ; normalize_space(string(X), '  ')), ['a b', ""]).
all(T-N, read_term_from_atom('f(X)', T, [variable_names(N)]), [f(X)-['X' = X]]).
all(X, (concat_atom([a, "b", 1], X) ; concat_atom([a, b], -, X) ; concat_atom(X, "-", "a-b")), [ab1, 'a-b', [a, b]]).
all(S, (format(string(S), "~s ~a ~w", ["a", "b", "c"]) ; with_output_to(string(S), write(d))), ["a b c", "d"]).

% The predicates on atoms take strings, and still give atoms.
all(X, (atom_length("ab", X) ; atom_chars(X, "ab") ; atom_concat("a", X, "ab") ; upcase_atom("a", X)), [2, ab, b, 'A']).
all(X, (atom_number("1", X) ; number_codes(X, "2") ; term_to_atom(X, "f(3)") ; sub_atom("abc", 1, 1, _, X)), [1, 2, f(3), b]).
yes((atom_codes(a, "a"), number_codes(1, "01"), char_type("a", alpha))).  no(atom_codes(a, "b")).
all(X, (char_type(a, to_lower(X)) ; char_type(X, to_lower('B')) ; code_type(X, to_upper(0'c)) ; char_type('D', to_upper(X))), ['A', b, 67, d]).
yes(char_type(a, to_lower('A'))).  no(char_type('A', to_lower(a))).
