% Tokenises and parses a small imperative program with grammar rules.
tokens(Tokens) --> [C], { C =< 32 }, !, tokens(Tokens).
tokens([Token|Tokens]) --> token(Token), !, tokens(Tokens).
tokens([]) --> [].

token(number(N)) --> digit(D), digits(D, N).
token(Token) --> letter(C), letters(Cs), { atom_codes(Name, [C|Cs]), word(Name, Token) }.
token(becomes) --> [0':, 0'=].
token(Sign) --> [C], { sign(C, Sign) }.

digit(D) --> [C], { C >= 0'0, C =< 0'9, D is C - 0'0 }.
digits(Left, N) --> digit(D), !, { More is 10 * Left + D }, digits(More, N).
digits(N, N) --> [].
letter(C) --> [C], { C >= 0'a, C =< 0'z }.
letters([C|Cs]) --> letter(C), !, letters(Cs).
letters([]) --> [].

word(Name, Token) :- ( keyword(Name) -> Token = Name ; Token = name(Name) ).
keyword(if).  keyword(then).  keyword(else).  keyword(while).  keyword(do).  keyword(end).
sign(0'+, plus).  sign(0'-, minus).  sign(0'*, times).  sign(0'/, over).  sign(0'<, below).
sign(0'(, open).  sign(0'), close).  sign(0';, next).

block([First|Rest]) --> statement(First), ( [next] -> block(Rest) ; { Rest = [] } ).
statement(assign(Name, Value)) --> [name(Name), becomes], sum(Value).
statement(if(Test, Then, Else)) --> [if], test(Test), [then], block(Then), [else], block(Else), [end].
statement(if(Test, Then, [])) --> [if], test(Test), [then], block(Then), [end].
statement(while(Test, Body)) --> [while], test(Test), [do], block(Body), [end].

test(A < B) --> sum(A), [below], sum(B).
sum(Sum) --> product(First), more_products(First, Sum).
more_products(Left, Sum) --> [plus], !, product(Right), more_products(Left + Right, Sum).
more_products(Left, Sum) --> [minus], !, product(Right), more_products(Left - Right, Sum).
more_products(Sum, Sum) --> [].
product(Product) --> factor(First), more_factors(First, Product).
more_factors(Left, Product) --> [times], !, factor(Right), more_factors(Left * Right, Product).
more_factors(Left, Product) --> [over], !, factor(Right), more_factors(Left / Right, Product).
more_factors(Product, Product) --> [].
factor(N) --> [number(N)].
factor(Name) --> [name(Name)].
factor(Value) --> [open], sum(Value), [close].

source('total := 0; count := 1; while count < 1000 do rest := count - (count / 7) * 7; \
        if rest < 3 then total := total + count * (count + 1) / 2; if 500 < total then total := total - 500 end \
        else total := (total - rest) * (rest + 12) end; count := count + 1 end; mean := total / (count - 1)').

once_through :- source(Text), atom_codes(Text, Codes), tokens(Tokens, Codes, []), block([_, _, while(_, _), _], Tokens, []).
rounds(20000).
