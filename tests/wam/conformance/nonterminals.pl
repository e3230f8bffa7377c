:- use_module(library(dcg/basics)).
:- use_module(library(dcg/high_order)).

reads(Body, Text, Left) :- atom_codes(Text, Codes), phrase(Body, Codes, Rest), atom_codes(Left, Rest).
writes(Body, Text) :- phrase(Body, Codes), atom_codes(Text, Codes).
comma --> [0',].

yes(reads(eos, '', '')).  no(reads(eos, a, _)).  all(L, reads(eol, '\r\na', L), [a]).  yes(reads(eol, '', '')).  no(reads(eol, a, _)).
all(R-L, reads(remainder(R), a, L), [[0'a]-'']).  all(L, reads(string(_), ab, L), [ab, b, '']).
all(S-L, reads(string_without([0',], S), 'a,b', L), [[0'a]-',b']).
all(L, reads(blank, '\n a', L), [' a']).  all(L, reads(blanks, ' \n a', L), [a]).  no(reads(blank, a, _)).
all(L, reads(blanks_to_nl, ' \n a', L), [' a']).  no(reads(blanks_to_nl, ' a', _)).
all(L, reads(whites, ' \t\na', L), ['\na']).  no(reads(white, '\n', _)).  yes(reads(white, ' ', '')).
all(W-L, reads(nonblanks(W), 'a+ b', L), [[0'a, 0'+]-' b']).  yes(reads(nonblank(0'a), a, '')).  no(reads(nonblank(_), ' ', _)).
all(C, reads(alpha_to_lower(C), 'A', _), [0'a]).  no(reads(alpha_to_lower(_), '1', _)).
all(N-L, reads(prolog_var_name(N), '_Ab1+', L), ['_Ab1'-(+)]).  no(reads(prolog_var_name(_), ab, _)).
all(D-L, reads(digits(D), '12a', L), [[0'1, 0'2]-a]).  yes(reads(digit(0'7), '7', '')).  no(reads(digit(_), a, _)).
all(I-L, reads(integer(I), '-12.5', L), [-12-'.5']).  all(I, reads(integer(I), '+3', _), [3]).  no(reads(integer(_), -, _)).
all(N-L, reads(number(N), '-1.5e3x', L), [-1500.0-x]).  all(N-L, reads(number(N), '1.x', L), [1-'.x']).
all(N, reads(number(N), '1E+2', _), [100.0]).  no(reads(number(_), '.5', _)).  all(F, reads(float(F), '2.5', _), [2.5]).
all(N-L, reads(number(N), '2eggs', L), [2-eggs]).  all(F, reads(float(F), '2', _), [2.0]).
all(I-L, reads(xinteger(I), fFg, L), [255-g]).  all(W, reads(xdigits(W), a1, _), [[10, 1]]).  yes(reads(xdigit(11), b, '')).
all(T, writes((atom(a), integer(-1), float(2.5), number(3), xinteger(171), digits([0'0])), T), ['a-12.53ab0']).

all(D, reads(sequence(xdigit, D), '12', _), [[1, 2], [1], []]).  all(I-L, reads(sequence(integer, comma, I), '1,22;', L), [[1, 22]-(;)]).
all(I, reads(sequence(integer, comma, I), a, _), [[]]).  no(reads(sequence(integer, comma, _), '1,a', _)).
all(I, reads(sequence([0'<], integer, comma, [0'>], I), '<1,2>', ''), [[1, 2]]).
all(T, writes(sequence(atom, comma, [a, b]), T), ['a,b']).
all(X, (member(T, ['1', a]), reads(optional(integer(X), {X = none}), T, _)), [1, none]).
