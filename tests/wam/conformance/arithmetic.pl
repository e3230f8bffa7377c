all(X, X is Expression, [Value]) :- value(Expression, Value).
raises(_ is Expression, Formal) :- fault(Expression, Formal).
yes((X is Expression, abs(X - Value) < 1.0e-9)) :- near(Expression, Value).

value(1 + 2 * 3 - 4, 3).  value(1 + 2.0, 3.0).  value(-(3), -3).  value(+(3), 3).  value(- 0.0, -0.0).
value(6 / 3, 2).  value(7 / 2, 3.5).  value(-7 // 2, -3).  value(-7 div 2, -4).
value(-7 mod 2, 1).  value(7 mod -2, -1).  value(-7 rem 2, -1).  value(gcd(12, -18), 6).
value(2 ** 3, 8).  value(2 ** -1, 0.5).  value(2 ^ 3, 8).  value(-1 ^ -3, -1).  value(2.0 ^ 2, 4.0).  value(0 ^ 0, 1).
value(abs(-3), 3).  value(abs(-3.0), 3.0).  value(sign(-3), -1).  value(sign(2.5), 1.0).
value(min(1, 2.0), 1).  value(max(1, 2.0), 2.0).  value(max(-1, -1.0), -1.0).  value(max(1.0, 1), 1.0).
value(min(1, 1.0), 1.0).  value(min(0.0, -0.0), -0.0).  value(max(-0.0, 0), 0).  value(max(nan, 1), 1).  value(min(1, nan), 1).
value(5 /\ 3, 1).  value(5 \/ 3, 7).  value(5 xor 3, 6).  value(\ 5, -6).  value(msb(1000), 9).
value(1 << 4, 16).  value(-17 >> 2, -5).  value(1 << -1, 0).
value(truncate(-2.7), -2).  value(round(2.5), 3).  value(integer(-2.5), -3).  value(ceiling(2.1), 3).  value(floor(-2.1), -3).
value(float(1), 1.0).  value(float_integer_part(-2.5), -2.0).  value(float_fractional_part(2.25), 0.25).
value(trunc(-2.7), -2).  value(succ(1), 2).  value(plus(1, 2.0), 3.0).  value(lcm(4, -6), 12).  value(infinite, 1.0Inf).
value(lsb(12), 2).  value(popcount(2 ** 70 - 1), 70).  value(getbit(5, 2), 1).  value(getbit(5, 2 ** 70), 0).
value(max_tagged_integer + min_tagged_integer, -1).
value(copysign(2, -0.0), -2.0).  value([97], 97).
value(1152921504606846975 + 1, 1152921504606846976).  value(-1152921504606846976 - 1, -1152921504606846977).
value(max_integer + 1, 9223372036854775808).  value(-(min_integer), 9223372036854775808).
value(min_integer // -1, 9223372036854775808).  value(4294967296 * 4294967296, 18446744073709551616).
value(2 ** 100 - 2 ** 100 + 1, 1).  value(1 << 70, 1180591620717411303424).  value(2 ** 70 >> 69, 2).
value(10 ** 30 / 10 ** 28, 100).  value(10 ** 30 mod 7, 1).  value(truncate(1.0e20), 100000000000000000000).
value(float(10 ** 30), 1.0e30).  value(10 ** 400 / (4 * 10 ** 399), 2.5).  value(1.0e150 * 1.0e-150, 1.0).

near(pi, 3.14159265359).  near(e, 2.71828182846).  near(epsilon, 0).  near(sqrt(2), 1.41421356237).
near(exp(1) - e, 0).  near(log(e), 1).  near(log(2, 8), 3).  near(log2(8), 3).  near(log10(1000), 3).
near(sin(pi / 2), 1).  near(cos(pi), -1).  near(tan(pi / 4), 1).  near(cot(pi / 4), 1).
near(asin(1) * 2, pi).  near(acos(-1), pi).  near(atan(1) * 4, pi).  near(atan(1, 1) * 4, pi).  near(atan2(1, 0) * 2, pi).
near(acot(1) * 4, pi).  near(acoth(2), atanh(0.5)).
near(asinh(sinh(1)), 1).  near(acosh(cosh(1)), 1).  near(atanh(tanh(1)), 1).

fault(_ + 1, instantiation_error).  fault(a, type_error(evaluable, a/0)).  fault(f(1), type_error(evaluable, f/1)).
fault(1 / 0, evaluation_error(zero_divisor)).  fault(1 // 0, evaluation_error(zero_divisor)).
fault(1 mod 0, evaluation_error(zero_divisor)).  fault(1.0 / 0, evaluation_error(zero_divisor)).
fault(1.5 mod 2, type_error(integer, 1.5)).  fault(1 << 1.0, type_error(integer, 1.0)).  fault(\ 1.0, type_error(integer, 1.0)).
fault(sqrt(-1), evaluation_error(undefined)).  fault(log(0), evaluation_error(_)).  fault(acos(2), evaluation_error(undefined)).
fault(1.0e308 * 10, evaluation_error(float_overflow)).  fault(float(10 ** 400), evaluation_error(float_overflow)).
fault(lsb(0), domain_error(_, 0)).  fault(popcount(-1), domain_error(_, -1)).  fault(succ(1.0), type_error(integer, 1.0)).
fault(integer(inf), _).  fault(2 ** (2 ** 40), resource_error(_)).  fault(msb(0), domain_error(_, 0)).

yes((1 < 2, 2 > 1.5, 1 =< 1.0, 2 >= 2, 1 =:= 1.0, 1 =\= 2, 10 ** 30 > 10 ** 29, inf > 10 ** 30)).
no(1 < 1).  no(1 > 1).  no(2 =< 1).  no(1 >= 2).  no(1 =:= 2).  no(1 =\= 1.0).  no(1.0 is 1).
yes(nan =\= nan).  no(nan >= nan).
raises(_ < 1, instantiation_error).  raises(1 =:= a, type_error(evaluable, a/0)).

yes((X is random(10), between(0, 9, X), F is random_float, F > 0, F < 1, random(G), G > 0, G < 1)).
yes((set_random(seed(7)), X is random(1000000), set_random(seed(7)), X =:= random(1000000))).
yes((random_between(3, 4, X), X >= 3, X =< 4)).  no(random_between(2, 1, _)).  raises(random_between(a, 1, _), type_error(integer, a)).
yes(random_member(a, [a])).  no(random_member(_, [])).
yes((random_permutation([1, 2, 3], P), msort(P, [1, 2, 3]))).  raises(random_permutation(_, _), instantiation_error).
yes((get_time(T), T > 1.0e9, realtime > 1.0e9, cputime >= 0, statistics(cputime, S), S >= 0, statistics(runtime, [_, _]))).
raises(statistics(colour, _), domain_error(statistics_key, colour)).
yes((F is random, F > 0, F < 1)).
yes((statistics(inferences, A), numlist(1, 100, _), statistics(inferences, B), B - A > 100, statistics(process_cputime, S), S > 0)).
yes(forall(member(K, [runtime, walltime, real_time]), (statistics(K, [A, _]), statistics(K, [B, Since]), Since =:= B - A))).
all(Q/R, divmod(-7, 2, Q, R), [-4/1]).  raises(divmod(1, 0, _, _), evaluation_error(zero_divisor)).
