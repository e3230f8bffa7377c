// The arithmetic functions. Integers are unbounded; where ISO leaves a choice they follow SWI-Prolog.
#include <cmath>
#include <functional>
#include <numbers>

#include "gc/address_space.hpp"
#include "wam/builtins/registry.hpp"
#include "wam/local/local_state.hpp"
#include "wam/store/evaluable.hpp"

namespace hotpack::wam {
namespace {

using Args = const Number*;
using Int = std::int64_t;

// GMP aborts when it runs out of memory, and one operation cannot be interrupted.
constexpr double kMaxIntegerBits = 1 << 26;

double bits_of(const BigInt& value) { return static_cast<double>(mpz_sizeinbase(value.get_mpz_t(), 2)); }

// Charges for the work too, so that a loop over huge numbers meets its budget in good time.
void allow_bits(Machine& machine, double bits) {
  constexpr double kBitsPerInference = 512;
  if (bits > kMaxIntegerBits) resource_error(machine, "max_integer_size");
  machine.charge(static_cast<Int>(bits / kBitsPerInference));
  // An operation takes several times the room of its result.
  constexpr double kLargeBits = 1 << 20;
  if (bits > kLargeBits) gc::require_address_space(static_cast<std::size_t>(bits));
}

BigInt integer(Machine& machine, const Number& number) {
  if (is_float(number)) type_error(machine, "integer", make_number(machine.heap, number));
  BigInt value = widen(number);
  allow_bits(machine, bits_of(value));
  return value;
}

double real(Machine& machine, const Number& number) {
  const double value = to_double(number);
  if (std::isinf(value) && !is_float(number)) evaluation_error(machine, "float_overflow");
  return value;
}

// An infinity or NaN may pass through a function, but not arise in it.
Number checked(Machine& machine, double result, double left, double right = 0) {
  if (std::isnan(result) && !std::isnan(left) && !std::isnan(right)) evaluation_error(machine, "undefined");
  if (std::isinf(result) && std::isfinite(left) && std::isfinite(right))
    evaluation_error(machine, "float_overflow");
  return result;
}

bool any_float(Args args) { return is_float(args[0]) || is_float(args[1]); }
int sign_of(const Number& number) {
  const std::partial_ordering order = compare(number, Int{0});
  return int{std::is_gt(order)} - int{std::is_lt(order)};
}

template <typename Operation>
Number on_reals(Machine& machine, Args args, Operation operation) {
  const double left = real(machine, args[0]);
  const double right = real(machine, args[1]);
  return checked(machine, operation(left, right), left, right);
}

// For an operation that cannot overflow twice the width.
template <typename Operation>
Number on_integers(Machine& machine, Args args) {
  const Int* const left = std::get_if<Int>(&args[0]);
  const Int* const right = std::get_if<Int>(&args[1]);
  if (left != nullptr && right != nullptr) {
    __extension__ using Wide = __int128;
    const Wide result = Operation()(Wide{*left}, Wide{*right});
    if (result == static_cast<Int>(result)) return static_cast<Int>(result);
  }
  const BigInt big_left = integer(machine, args[0]);
  const BigInt big_right = integer(machine, args[1]);
  return narrow(Operation()(big_left, big_right));
}

template <typename Operation>
Number on_numbers(Machine& machine, Args args) {
  return any_float(args) ? on_reals(machine, args, Operation()) : on_integers<Operation>(machine, args);
}

using GmpBinary = void (*)(mpz_ptr, mpz_srcptr, mpz_srcptr);

template <GmpBinary Operation, bool Divides = true>
Number by_gmp(Machine& machine, Args args) {
  BigInt result = integer(machine, args[0]);
  const BigInt right = integer(machine, args[1]);
  if (Divides && right == 0) evaluation_error(machine, "zero_divisor");
  Operation(result.get_mpz_t(), result.get_mpz_t(), right.get_mpz_t());
  return narrow(std::move(result));
}

Number divide(Machine& machine, Args args) {
  if (std::is_eq(compare(args[1], Int{0}))) {
    evaluation_error(machine, any_float(args) && sign_of(args[0]) == 0 ? "undefined" : "zero_divisor");
  }
  if (any_float(args)) return on_reals(machine, args, std::divides<>());
  if (sign_of(by_gmp<mpz_tdiv_r>(machine, args)) == 0) return by_gmp<mpz_tdiv_q>(machine, args);
  if (std::isfinite(to_double(args[0])) && std::isfinite(to_double(args[1])))
    return on_reals(machine, args, std::divides<>());
  mpq_class ratio(widen(args[0]), widen(args[1]));
  ratio.canonicalize();
  return checked(machine, ratio.get_d(), 0);
}

Number shift_left(Machine& machine, const BigInt& value, const BigInt& places) {
  if (places >= 0 && value != 0) {
    allow_bits(machine, bits_of(value) + to_double(narrow(places)));
    return narrow(value << places.get_ui());
  }
  const BigInt back = std::min<BigInt>(abs(places), bits_of(value));
  return narrow(value >> back.get_ui());
}

Number float_power(Machine& machine, Args args) {
  if (sign_of(args[0]) == 0 && sign_of(args[1]) < 0) evaluation_error(machine, "zero_divisor");
  return on_reals(machine, args, [](double base, double exponent) { return std::pow(base, exponent); });
}

Number power(Machine& machine, Args args) {
  if (any_float(args)) return float_power(machine, args);
  BigInt base = widen(args[0]);
  const BigInt exponent = widen(args[1]);
  if (abs(base) == 1) return Int{base < 0 && mpz_odd_p(exponent.get_mpz_t()) ? -1 : 1};
  if (exponent < 0) return float_power(machine, args);
  if (base == 0) return Int{exponent == 0 ? 1 : 0};
  allow_bits(machine, (bits_of(base) - 1) * to_double(args[1]));
  mpz_pow_ui(base.get_mpz_t(), base.get_mpz_t(), exponent.get_ui());
  return narrow(std::move(base));
}

Number negate(Machine& /*machine*/, Args args) {
  return is_float(args[0]) ? Number(-to_double(args[0])) : narrow(-widen(args[0]));
}

Number absolute(Machine& machine, Args args) {
  if (is_float(args[0])) return std::fabs(to_double(args[0]));
  return sign_of(args[0]) < 0 ? negate(machine, args) : args[0];
}

Number sign(Machine& /*machine*/, Args args) {
  if (!is_float(args[0])) return Int{sign_of(args[0])};
  return sign_of(args[0]) == 0 ? args[0] : Number(static_cast<double>(sign_of(args[0])));
}

// The order of the operands never matters: NaN loses, -0.0 is below other zeros, and a float wins a tie.
template <bool Greatest>
Number extreme(Machine& /*machine*/, Args args) {
  std::partial_ordering order = compare(args[0], args[1]);
  if (order == std::partial_ordering::unordered) return args[std::isnan(to_double(args[0])) ? 1 : 0];
  if (std::is_eq(order)) order = std::signbit(to_double(args[1])) <=> std::signbit(to_double(args[0]));
  if (std::is_eq(order)) return args[is_float(args[0]) ? 0 : 1];
  return args[std::is_gt(order) == Greatest ? 0 : 1];
}

template <double (*Function)(double)>
Number real_function(Machine& machine, Args args) {
  const double value = real(machine, args[0]);
  return checked(machine, Function(value), value);
}

template <double (*Function)(double)>
Number logarithm(Machine& machine, Args args) {
  if (sign_of(args[0]) == 0 && !std::isnan(to_double(args[0]))) evaluation_error(machine, "undefined");
  return real_function<Function>(machine, args);
}

template <double (*Round)(double)>
Number to_integer(Machine& machine, Args args) {
  if (!is_float(args[0])) return args[0];
  const double rounded = Round(to_double(args[0]));
  if (!std::isfinite(rounded)) evaluation_error(machine, "undefined");
  return narrow(BigInt(rounded));
}

Number arc_tangent(Machine& machine, Args args) {
  return on_reals(machine, args, [](double y, double x) { return std::atan2(y, x); });
}

BigInt positive(Machine& machine, const Number& number) {
  BigInt value = integer(machine, number);
  if (value <= 0) domain_error(machine, "not_less_than_one", make_number(machine.heap, number));
  return value;
}

BigInt natural(Machine& machine, const Number& number) {
  BigInt value = integer(machine, number);
  if (value < 0) domain_error(machine, "not_less_than_zero", make_number(machine.heap, number));
  return value;
}

Number most_significant_bit(Machine& machine, Args args) {
  return static_cast<Int>(bits_of(positive(machine, args[0]))) - 1;
}

Number least_significant_bit(Machine& machine, Args args) {
  return static_cast<Int>(mpz_scan1(positive(machine, args[0]).get_mpz_t(), 0));
}

Number count_bits(Machine& machine, Args args) {
  return static_cast<Int>(mpz_popcount(natural(machine, args[0]).get_mpz_t()));
}

Number bit_at(Machine& machine, Args args) {
  const BigInt value = natural(machine, args[0]);
  const BigInt place = natural(machine, args[1]);
  return Int{place.fits_ulong_p() ? mpz_tstbit(value.get_mpz_t(), place.get_ui()) : 0};
}

Number random_below(Machine& machine, Args args) {
  const BigInt limit = integer(machine, args[0]);
  if (limit <= 0) evaluation_error(machine, "undefined");
  // A word more than is needed makes the bias of the remainder negligible.
  std::vector<Word> words(mpz_size(limit.get_mpz_t()) + 1);
  std::ranges::generate(words, std::ref(machine.local().random));
  BigInt bits;
  mpz_import(bits.get_mpz_t(), words.size(), 1, sizeof(Word), 0, 0, words.data());
  return narrow(bits % limit);
}

Number random_fraction(Machine& machine, Args /*args*/) {
  return (static_cast<double>(machine.local().random() >> 12) + 0.5) * 0x1p-52;
}

// The process also has other workers, and LLVM.
Number seconds_of_this_thread(Machine& /*machine*/, Args /*args*/) {
  timespec spent{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &spent);
  return static_cast<double>(spent.tv_sec) + (static_cast<double>(spent.tv_nsec) / 1e9);
}

Number seconds_since_1970(Machine& /*machine*/, Args /*args*/) {
  return std::chrono::duration<double>(std::chrono::system_clock::now().time_since_epoch()).count();
}

double identity(double value) { return value; }
double fraction(double value) { return value - std::trunc(value); }
double cotangent(double value) { return 1 / std::tan(value); }
double arc_cotangent(double value) { return std::atan(1 / value); }
double area_cotangent(double value) { return std::atanh(1 / value); }

constexpr Evaluable kFunctions[] = {
    {"pi", 0, [](Machine&, Args) { return Number(std::numbers::pi); }},
    {"e", 0, [](Machine&, Args) { return Number(std::numbers::e); }},
    {"inf", 0, [](Machine&, Args) { return Number(HUGE_VAL); }},
    {"infinite", 0, [](Machine&, Args) { return Number(HUGE_VAL); }},
    {"nan", 0, [](Machine&, Args) { return Number(std::nan("")); }},
    {"epsilon", 0, [](Machine&, Args) { return Number(std::numeric_limits<double>::epsilon()); }},
    {"max_integer", 0, [](Machine&, Args) { return Number(Int{INT64_MAX}); }},
    {"min_integer", 0, [](Machine&, Args) { return Number(Int{INT64_MIN}); }},
    {"max_tagged_integer", 0, [](Machine&, Args) { return Number(Cell::kMaxInt); }},
    {"min_tagged_integer", 0, [](Machine&, Args) { return Number(Cell::kMinInt); }},
    {"random", 0, random_fraction, true},
    {"random", 1, random_below, true},
    {"random_float", 0, random_fraction, true},
    {"realtime", 0, seconds_since_1970, true},
    {"cputime", 0, seconds_of_this_thread, true},
    {"+", 1, [](Machine&, Args args) { return args[0]; }},
    {"-", 1, negate},
    {"abs", 1, absolute},
    {"sign", 1, sign},
    {"+", 2, on_numbers<std::plus<>>},
    {"plus", 2, on_numbers<std::plus<>>},
    {"succ", 1, [](Machine& machine, Args args) { return narrow(integer(machine, args[0]) + 1); }},
    {"-", 2, on_numbers<std::minus<>>},
    {"*", 2, on_numbers<std::multiplies<>>},
    {"/", 2, divide},
    {"**", 2, power},
    {"^", 2, power},
    {"min", 2, extreme<false>},
    {"max", 2, extreme<true>},
    {"//", 2, by_gmp<mpz_tdiv_q>},
    {"rem", 2, by_gmp<mpz_tdiv_r>},
    {"div", 2, by_gmp<mpz_fdiv_q>},
    {"mod", 2, by_gmp<mpz_fdiv_r>},
    {"gcd", 2, by_gmp<mpz_gcd, false>},
    {"lcm", 2, by_gmp<mpz_lcm, false>},
    {"/\\", 2, on_integers<std::bit_and<>>},
    {"\\/", 2, on_integers<std::bit_or<>>},
    {"xor", 2, on_integers<std::bit_xor<>>},
    {"\\", 1, [](Machine& machine, Args args) { return narrow(~integer(machine, args[0])); }},
    {"<<", 2,
     [](Machine& machine, Args args) {
       return shift_left(machine, integer(machine, args[0]), integer(machine, args[1]));
     }},
    {">>", 2,
     [](Machine& machine, Args args) {
       return shift_left(machine, integer(machine, args[0]), -integer(machine, args[1]));
     }},
    {"msb", 1, most_significant_bit},
    {"lsb", 1, least_significant_bit},
    {"popcount", 1, count_bits},
    {"getbit", 2, bit_at},
    {"trunc", 1, to_integer<std::trunc>},
    {"truncate", 1, to_integer<std::trunc>},
    {"integer", 1, to_integer<std::round>},
    {"round", 1, to_integer<std::round>},
    {"ceiling", 1, to_integer<std::ceil>},
    {"floor", 1, to_integer<std::floor>},
    {"float", 1, real_function<identity>},
    {"float_integer_part", 1, real_function<std::trunc>},
    {"float_fractional_part", 1, real_function<fraction>},
    {"sqrt", 1, real_function<std::sqrt>},
    {"exp", 1, real_function<std::exp>},
    {"log", 1, logarithm<std::log>},
    {"log2", 1, logarithm<std::log2>},
    {"log10", 1, logarithm<std::log10>},
    {"log", 2,
     [](Machine& machine, Args args) {
       const std::array logs{logarithm<std::log>(machine, args + 1), logarithm<std::log>(machine, args)};
       return divide(machine, logs.data());
     }},
    {"sin", 1, real_function<std::sin>},
    {"cos", 1, real_function<std::cos>},
    {"tan", 1, real_function<std::tan>},
    {"cot", 1, real_function<cotangent>},
    {"asin", 1, real_function<std::asin>},
    {"acos", 1, real_function<std::acos>},
    {"atan", 1, real_function<std::atan>},
    {"acot", 1, real_function<arc_cotangent>},
    {"sinh", 1, real_function<std::sinh>},
    {"cosh", 1, real_function<std::cosh>},
    {"tanh", 1, real_function<std::tanh>},
    {"asinh", 1, real_function<std::asinh>},
    {"acosh", 1, real_function<std::acosh>},
    {"atanh", 1, real_function<std::atanh>},
    {"acoth", 1, real_function<area_cotangent>},
    {"atan", 2, arc_tangent},
    {"atan2", 2, arc_tangent},
    {"copysign", 2,
     [](Machine& machine, Args args) {
       return on_reals(machine, args,
                       [](double size, double direction) { return std::copysign(size, direction); });
     }},
};

}  // namespace

void add_functions(Registry& registry) {
  Database& database = registry.database();
  for (const Evaluable& function : kFunctions) {
    database.define_evaluable(Cell::functor(database.atoms().intern(function.name), function.arity),
                              function);
  }
}

}  // namespace hotpack::wam
