yes(atom_length('é€', 2)).  yes(atom_length(123, 3)).  no(atom_length(abc, 2)).
raises(atom_length(_, _), instantiation_error).  raises(atom_length(f(a), _), type_error(_, f(a))).
raises(atom_length(a, b), type_error(integer, b)).
all(L, atom_codes('aé', L), [[97, 233]]).  all(A, (atom_codes(A, [0'1]) ; atom_codes(A, [])), ['1', '']).  no(atom_codes(a, [98])).
raises(atom_codes(_, [97|_]), instantiation_error).  raises(atom_codes(_, [-1]), _).
all(L, atom_chars(ab, L), [[a, b]]).  all(A, atom_chars(A, [a, b]), [ab]).  no(atom_chars(a, [b])).
raises(atom_chars(_, _), instantiation_error).  raises(atom_chars(_, [a, bc]), type_error(character, bc)).
yes((char_code(a, 97), char_code(C, 8364), C == '€')).  no(char_code(a, 98)).
raises(char_code(_, 0xD800), representation_error(character_code)).
raises(char_code(_, _), instantiation_error).  raises(char_code(ab, _), type_error(character, ab)).
all(N, (member(A, ['12', ' -1.5', '+3', '0xf', '0\'a']), atom_codes(A, L), number_codes(N, L)), [12, -1.5, 3, 15, 97]).
all(L, number_chars(-1.5, L), [[-, '1', '.', '5']]).  no(number_codes(1, [0'2])).  no(number_chars(1, ['2'])).
yes(number_chars(1, [' ', '0', '1'])).  all(C, number_chars(12, ['1', C]), ['2']).  raises(number_chars(1, [a]), syntax_error(_)).
raises(number_chars(_, ['1', ' ']), syntax_error(_)).  raises(number_codes(_, [0'a]), syntax_error(_)).
raises(number_chars(_, []), syntax_error(_)).  raises(number_codes(_, _), instantiation_error).
all(X, (name(X, [0'1, 0'2]) ; name(X, [0'1, 0'a]) ; name(ab, X)), [12, '1a', [97, 98]]).  no(name(a, [98])).
raises(name(_, _), instantiation_error).  all(X, name(X, [32, 0'1]), [' 1']).
no(atom_number(' 1', _)).  no(atom_number('/*a*/1', _)).  yes(atom_number('+1', 1)).
yes((atom_number('1.5', 1.5), atom_number(A, 7), A == '7')).  no(atom_number('1a', _)).  no(atom_number('', _)).
raises(atom_number(_, _), instantiation_error).  raises(atom_number(1, _), type_error(atom, 1)).

yes(atom_concat(a, 1, a1)).  all(A+B, atom_concat(A, B, ab), [''+ab, a+b, ab+'']).
all(A, (atom_concat(A, b, ab) ; atom_concat(a, A, ab)), [a, b]).  no(atom_concat(b, _, ab)).
raises(atom_concat(_, b, _), instantiation_error).  raises(atom_concat(f(a), b, _), type_error(_, f(a))).
all(B-A, sub_atom(abab, B, _, A, ab), [0-2, 2-0]).  all(S, sub_atom('aéc', 1, 1, _, S), ['é']).
all(S, sub_atom(ab, _, _, _, S), ['', a, ab, '', b, '']).  all(S, sub_atom(abc, _, 2, 0, S), [bc]).  no(sub_atom(ab, 3, _, _, _)).
raises(sub_atom(_, _, _, _, _), instantiation_error).  raises(sub_atom(a, b, _, _, _), type_error(integer, b)).
yes(atomic_list_concat([a, 1, 2.5], 'a12.5')).  no(atomic_list_concat([a], b)).  raises(atomic_list_concat([_], _), instantiation_error).
yes(atomic_list_concat([a, b], ', ', 'a, b')).  all(L, atomic_list_concat(L, ',', 'a,,1'), [[a, '', '1']]).
raises(atomic_list_concat(_, ',', _), instantiation_error).
yes((upcase_atom('aé', 'AÉ'), downcase_atom('AÉ', 'aé'))).  no(upcase_atom(a, a)).  no(downcase_atom('A', 'A')).
raises(upcase_atom(_, _), instantiation_error).  raises(downcase_atom(_, _), instantiation_error).
all(A, term_to_atom(f('A', 1 + 2), A), ['f(\'A\',1+2)']).  all(T, term_to_atom(T, 'f(X, X, _)'), [f(X, X, _)]).
no(term_to_atom(a, b)).  raises(term_to_atom(_, 'f('), syntax_error(_)).
all(T-B, atom_to_term('p(X, Y, X)', T, B), [p(X, Y, X)-['X' = X, 'Y' = Y]]).  raises(atom_to_term(_, _, _), instantiation_error).
yes((char_type(a, alpha), char_type('1', digit(1)), char_type(' ', space), char_type(a, lower('A')), char_type(+, punct))).
yes((code_type(0'a, alnum), code_type(0'A, upper(0'a)), code_type(0'_, csym))).
no(char_type(a, digit)).  no(code_type(0'_, alnum)).  raises(char_type(ab, alpha), type_error(character, ab)).
all(W, (member(C, ['7', f, 'A', g]), char_type(C, xdigit(W))), [7, 15, 10]).  all(C, char_type(C, period), [!, '.', ?]).
all(C, code_type(C, end_of_line), [10, 11, 12, 13]).  all(C, code_type(C, newline), [10]).  all(C, code_type(C, quote), [34, 39, 96]).
yes((code_type(127, ascii), code_type(127, cntrl), code_type(32, print))).  no(code_type(128, ascii)).  no(code_type(9, print)).
raises(char_type(a, colour), type_error(char_type, colour)).

prints(print([1.0e-7, -2.5e-5, 0.0001, 1.0e-10, 1.0e14, 1.0e15, 1.5e100]), '[1.0e-7,-2.5e-5,0.0001,1.0e-10,100000000000000.0,1.0e+15,1.5e+100]').
prints(writeq(['１月', '٣', '\x301\a', 月１, é, €]), '[\'１月\',\'٣\',\'\x301\a\',月１,é,€]').
yes((term_to_atom(X, 'f(1_000, 1_ 000, 1_000.5)'), X == f(1000, 1000, 1000.5))).  no(atom_number('1 000', _)).
raises(atom_chars(_, word), type_error(list, word)).  raises(number_codes(_, 7), type_error(list, 7)).
all(X, char_type(X, upper(ж)), ['Ж']).  all(X, char_type(X, lower('É')), [é]).  all(X, char_type(X, digit(5)), ['5']).
yes((char_type(X, alpha), X == 月)).  no(char_type(月, lower)).  yes(char_type(«, punct)).
yes((aggregate_all(count, char_type(_, upper), N), N > 1000)).
yes((char_conversion(a, b), current_char_conversion(a, b), term_to_atom(a, a), char_conversion(a, a), current_char_conversion(a, a))).
