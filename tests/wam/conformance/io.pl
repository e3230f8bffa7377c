% Runs Goal with Text as the current input.
reading(Text, Goal) :-
    open('input.txt', write, Out), write(Out, Text), close(Out),
    setup_call_cleanup(see('input.txt'), Goal, seen).

prints(write(f('A b', [1, 2], - 1, 1 - 2, '$VAR'(1))), 'f(A b,[1,2],- 1,1-2,B)').
prints(writeq(['A b', [], a+'B', (a :- b, c), {x}, -(a), \+ (a, b)]), '[\'A b\',[],a+\'B\',(a:-b,c),{x},-a,\\+ (a,b)]').
prints(print('A'), '\'A\'').  prints(write_canonical([a+'B']), '[+(a,\'B\')]').  prints((writeln(a), nl, tab(1 + 1)), 'a\n\n  ').
prints(write_term('$VAR'(1)+'A', [quoted(true), ignore_ops(true), numbervars(true)]), '+(B,\'A\')').
prints((put_char(a), put_code(0'b), flush_output), ab).  prints(portray_clause(f(X, 'A', X)), 'f(A, \'A\', A).\n').
prints((current_output(S), write(S, a), writeq(S, 'B'), print(S, c), write_canonical(S, -d), write_term(S, e, []), tab(S, 1),
        put_char(S, f), put_code(S, 0'g), writeln(S, h), nl(S), flush_output(S)), 'a\'B\'c-(d)e fgh\n\n').
raises(write(_, a), instantiation_error).  raises(write(nowhere, a), existence_error(stream, nowhere)).
raises(write(1, a), domain_error(stream_or_alias, 1)).  raises(nl(user_input), permission_error(output, stream, user_input)).
raises(write_term(a, [quoted(maybe)]), _).  raises(write_term(a, [_]), instantiation_error).
raises(put_char(ab), type_error(character, ab)).  raises(put_char(_), instantiation_error).  raises(tab(a), type_error(evaluable, a/0)).
raises(put_byte(user_output, 1), permission_error(output, _, _)).

prints(format('~w ~q ~a ~p ~s~i~~~n', ['A', 'A', b, 'C', [104, 105], x]), 'A \'A\' b \'C\' hi~\n').  prints(format(plain), plain).
prints(format('~d ~2d ~D ~3d', [7, -314, 1234567, 5]), '7 -3.14 1,234,567 0.005').  prints(format('~w', one), one).
prints(format('~2f ~0f ~1f ~e ~g', [3.14159, 2.7, 2, 1.5, 1.5]), '3.14 3 2.0 1.500000e+00 1.5').
prints(format('~8r ~16R ~c~*c', [8, 255, 0'a, 2, 0'b]), '10 FF abb').
prints(format('~w~t~5|~w~t~w~5+~`-t~3+~n~ta~3|~N', [a, b, c]), 'a    b   c---\n  a\n').
yes((format(atom(a1), '~w~w', [a, 1]), format(codes([0'a]), a, []), format(chars([a]), a, []))).  no(format(atom(b), a, [])).
raises(format('~w', []), format(_)).  raises(format(atom(_), a, [b]), format(_)).  raises(format('~z', [a]), format(_)).
raises(format('~d', [a]), _).  raises(format(_), instantiation_error).
no(with_output_to(atom(_), fail)).  raises(with_output_to(file(_), true), domain_error(output_sink, _)).

yes(reading('f(X, Y, X). 1.\n', (read(T), T =@= f(A, _, A), read(1), read(end_of_file)))).  no(reading('a.', read(b))).
yes(reading('f(X, Y, _, X).', (read_term(T, [variable_names(N), singletons(S), variables(V)]),
                               T = f(A, B, C, _), N == ['X' = A, 'Y' = B], S == ['Y' = B], V == [A, B, C]))).
yes(reading('a b. c.', (catch(read(_), error(syntax_error(_), _), true), read(c)))).
yes(reading('a. b. ', (current_input(S), read(S, a), read_term(S, b, [])))).
raises(reading('f(', read(_)), syntax_error(_)).  raises(read_term(_, [_]), instantiation_error).
raises(read(user_output, _), permission_error(input, stream, user_output)).
yes(reading('aé', (peek_char(a), get_char(a), \+ at_end_of_stream, peek_code(233), get_code(233), at_end_of_stream, get_char(end_of_file)))).
yes(reading('ab\n', (current_input(S), peek_char(S, a), get_char(S, a), peek_code(S, 98), get_code(S, 98), \+ at_end_of_stream(S)))).
no(reading(a, get_char(b))).  raises(reading(a, get_char(1)), type_error(_, 1)).  raises(reading(a, get_code(a)), type_error(integer, a)).

yes((open('bytes.bin', write, O, [type(binary)]), put_byte(O, 200), set_output(O), put_byte(0), close(O, [force(true)]),
     open('bytes.bin', read, I, [type(binary), alias(bytes)]), peek_byte(bytes, 200), get_byte(I, 200),
     set_input(I), peek_byte(0), get_byte(0), get_byte(-1), close(I))).
raises(reading(a, get_byte(_)), permission_error(input, text_stream, _)).  raises(put_byte(256), _).
yes((tell('log.txt'), write('a. '), told, open('log.txt', append, O), write(O, 'b. '), close(O), see('log.txt'), read(a), read(b), seen)).
raises((open('empty.txt', write, O), close(O), open('empty.txt', read, I, [eof_action(error)]), get_char(I, _), get_char(I, _)),
       permission_error(input, past_end_of_stream, _)).
yes(reading(a, (current_input(S), stream_property(S, mode(read)), stream_property(S, input), stream_property(S, end_of_stream(not))))).
yes((stream_property(S, alias(user_error)), stream_property(S, output))).  no(stream_property(_, alias(nowhere))).
raises(stream_property(1, _), domain_error(stream, 1)).  raises(current_output(1), domain_error(stream, 1)).
raises(open('no/such/file', read, _), existence_error(source_sink, _)).  raises(open(_, read, _), instantiation_error).
raises(open(f, sideways, _), domain_error(io_mode, sideways)).  raises(open(f, read, s), uninstantiation_error(s)).
raises(open(f, read, _, [colour(red)]), _).  raises(close(nowhere), existence_error(stream, nowhere)).
raises(set_input(user_output), permission_error(input, stream, _)).  raises(set_output(user_input), permission_error(output, stream, _)).
