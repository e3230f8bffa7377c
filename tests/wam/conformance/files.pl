% Runs Goal with Text as the current input.
reading(Text, Goal) :- tell('input.txt'), write(Text), told, setup_call_cleanup(see('input.txt'), Goal, seen).

in_working_folder(Name, Path) :- absolute_file_name('.', Folder), atomic_list_concat([Folder, Name], /, Path).

:- dynamic((changing/1, unused/0)).
changing(1).
changing(X) :- X > 1, lasting(_).
lasting('A').
lasting(a, b).

yes((\+ exists_file(never_made), tell(made), told, exists_file(made), \+ exists_directory(made))).
yes(exists_directory('.')).  no(exists_file('.')).  raises(exists_file(_), instantiation_error).
raises(exists_file('input.txt\0\more'), domain_error(file_name, _)).
yes((atom_string('by_string', Name), open(Name, write, Out), close(Out), exists_file(Name))).
all(P, absolute_file_name('/a/./b/../c/', P), ['/a/c']).  yes((absolute_file_name(a, P), in_working_folder(a, P))).
yes((tell('found.pl'), told, absolute_file_name(found, P, [extensions([yap, pl]), access(read)]), in_working_folder('found.pl', P))).
all(P, absolute_file_name(b, P, [relative_to('/a'), file_type(prolog)]), ['/a/b.pl']).
raises(absolute_file_name(never_made, _, [access(read)]), existence_error(source_sink, never_made)).
no(absolute_file_name(never_made, _, [file_type(directory), file_errors(fail)])).
all(D+B, (member(P, ['/a/b.c', 'a//b/', a, '/a', /]), file_directory_name(P, D), file_base_name(P, B)),
    ['/a'+'b.c', a+b, '.'+a, (/)+a, (/)+(/)]).
all(B+E, (member(N, ['a.b.c', 'a.b/c']), file_name_extension(B, E, N)), ['a.b'+c, 'a.b/c'+'']).
all(N, (member(B+E, [a+pl, a+'.pl', 'a.pl'+pl, a+'']), file_name_extension(B, E, N)), ['a.pl', 'a.pl', 'a.pl', a]).
all(B, file_name_extension(B, pl, 'a.pl'), [a]).  no(file_name_extension(_, pl, 'a.b')).

yes((seeing(user), telling(user))).
yes(reading('a. b.', (read(a), seeing(Old), see(user), see(Old), read(b)))).
prints((telling(Old), tell(log), write('a. '), told, append(log), write('b. '), told, tell(Old), write(back),
        see(log), read(a), read(b), seen), back).
yes(reading(' a b,c', (get(97), get0(32), skip(0',), get0(99), skip(z), get(-1)))).
prints((put(97), put(b), put([99]), ttyflush, display(1 + 'A')), 'abc+(1,\'A\')').
yes(reading('a b\n\nc', (current_input(S), read_line_to_string(S, L), atom_string('a b', L), string(L), read_line_to_codes(S, []),
                         read_line_to_codes(S, [99]), read_line_to_string(S, end_of_file), read_line_to_codes(S, end_of_file)))).

prints(portray_clause((a(X, _) :- b(X), ( c -> d, e ; f *-> g ; \+ h ), \+ (i, j), X = 1 + 2)),
       'a(A, _) :-\n    b(A),\n    (   c\n    ->  d,\n        e\n    ;   f\n    *-> g\n    ;   \\+ h\n    ),\n    \\+ ( i,\n         j\n       ),\n    A=1+2.\n').
prints((portray_clause((a :- true)), portray_clause((:- a, b)), portray_clause((a --> b)), current_output(S), portray_clause(S, +)),
       'a.\n:- a,\n   b.\na -->\n    b.\n+ .\n').
prints(portray_clause(_), '_.\n').  prints(portray_clause((a :- _)), 'a :-\n    _.\n').
prints(listing(changing/1), ':- dynamic changing/1.\n\nchanging(1).\nchanging(A) :-\n    A>1,\n    lasting(_).\n\n').
prints(listing([lasting, unused/0, never_seen]), 'lasting(\'A\').\n\nlasting(a, b).\n\n:- dynamic unused/0.\n\n\n').
raises(listing(_), instantiation_error).  raises(listing(1), type_error(predicate_indicator, 1)).
prints(print_message(informational, a), '').  raises(print_message(_, a), instantiation_error).
prints(write_term(f(g(h(i)), [1, 2, 3]), [max_depth(3)]), 'f(g(h(...)),[1|...])').
prints(write_term([[1, 2], [3, 4], [5]], [max_depth(4)]), '[[1,2],[3|...],[...]]').
prints((X = f(X), write_term(X, [max_depth(2)])), 'f(f(...))').  prints(write_term(f(a), [max_depth(0)]), 'f(a)').
