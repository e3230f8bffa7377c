// Events in time, and aggregates of them: event(Key, Item, Amount, Count, Kind, Time), item(Item, Group,
// Weight).
#include "tests/support/random_programs.hpp"
#include "tests/support/random_text.hpp"

namespace hotpack::tests {
namespace {

// Few, so that rows often repeat, and lie exactly at the edge of a window.
constexpr std::size_t kEventTimes = 30;
constexpr std::size_t kEventKeys = 6;
constexpr std::size_t kEventItems = 8;

class AggregateMaker : RandomText {
 public:
  // Each oddity is in some cases only, since it changes the plan for its whole column.
  explicit AggregateMaker(std::uint32_t seed)
      : RandomText(seed),
        has_gaps_(seed % 3 == 0),
        has_big_integers_(seed % 4 == 1),
        has_odd_times_(seed % 5 == 3),
        rounds_(seed % 2 == 0) {}

  RandomCase make(std::size_t examples, std::size_t long_past) {
    RandomCase made{.examples = examples, .unknown = "error"};
    for (std::size_t row = 0; row < 120 + long_past; ++row)
      made.clauses.push_back({event(row < long_past ? 0 : below(kEventKeys))});
    made.clauses.push_back({"event(k1, i1, 1.0e300, 1, a, -1000)"});
    // An item may have no row, or two.
    for (std::size_t row = 0; row < kEventItems; ++row)
      made.clauses.push_back({call("item", {fmt::format("i{}", below(kEventItems)), pick({"g1", "g2", "g3"}),
                                            std::to_string(below(5))})});
    for (const char* clause :
         {"group(g1, food)", "group(g2, food)", "group(g3, tool)", "alias(k0, k1)", "alias(k0, k2)",
          "alias(k3, k3)", "light(I) :- item(I, _, W), W < 2", "light(I) :- item(I, g1, _)",
          "twice(N, M) :- M is 2 * N", "recent(T, At, Days) :- T =< At, T > At - Days",
          "spent(K, At, Days, V) :- aggregate_all(sum(X), (event(K, _, X, _, _, T), recent(T, At, Days)), V)",
          "past(K, At, X, T) :- event(K, _, X, _, _, T), T =< At", "tagged(I, tag(I, [G])) :- item(I, G, _)"})
      made.clauses.push_back({clause});
    for (std::size_t example = 0; example < examples; ++example) {
      const std::size_t key = below(kEventKeys + 1);
      made.terms.push_back(fmt::format("e(k{}, {})", key, moment()));
    }
    for (std::size_t query = 0; query < 40; ++query) made.queries.push_back({"value(e(K, At), V)", goals()});
    return made;
  }

 private:
  bool rarely() { return below(25) == 0; }

  std::string moment() {
    const std::string time = std::to_string(below(kEventTimes));
    return has_odd_times_ && rarely() ? pick({time + ".5", time + ".0", "''"}) : time;
  }

  std::string event(std::size_t key) {
    const std::string whole = std::to_string(int(below(9)) - 2);
    std::string amount = whole + (rounds_ ? pick({".1", ".7", ".35"}) : pick({".0", ".5", ".25"}));
    if (has_gaps_ && rarely()) amount = "''";
    std::string count = std::to_string(int(below(7)) - 1);
    if (has_big_integers_ && rarely())
      count =
          pick({"9007199254740993", "9223372036854775807", "-36893488147419103232", "1152921504606846975"});
    return call("event", {fmt::format("k{}", key), fmt::format("i{}", below(kEventItems)), amount, count,
                          pick({"a", "b", "c"}), moment()});
  }

  std::string window() {
    const std::string form = pick({"T =< At, T > At - {0}", "T =< At, T > At - {0}", "T < At, T >= At - {0}",
                                   "At >= T, At - T < {0}", "From is At - {0}, T > From, T =< At", "T =< At",
                                   "T > At, T =< At + {0}", "T =:= At", "recent(T, At, {0})", "T > {0}",
                                   "number(T), T =< At, T + {0} > At", "true"});
    return fmt::format(fmt::runtime(form), pick({"1", "5", "12"}));
  }

  std::string condition() {
    return pick({"true",
                 "true",
                 "item(I, g1, _)",
                 "item(I, g2, _)",
                 "item(I, G, _), group(G, food)",
                 "item(I, _, W), W > 1",
                 "N > 2",
                 "S == a",
                 "S \\== b",
                 "\\+ item(I, g3, _)",
                 "\\+ (item(I, G, _), group(G, food))",
                 "light(I)",
                 "\\+ light(I)",
                 "number(X)",
                 "X \\== '', X > 1",
                 "( S = a ; N > 3 )",
                 "( N > 1 -> S = a ; true )",
                 "twice(N, M), M > 2",
                 "event(K, I, _, _, c, Before), Before < T",
                 "tagged(I, tag(_, [g1]))"});
  }

  std::string body() {
    const std::string row =
        pick({"event(K, I, X, N, S, T)", "event(K, I, X, N, S, T)", "event(K, I, X, N, S, T)",
              "event(K, I, X, N, a, T), S = a", "event(_, I, X, N, S, T)",
              "alias(K, Other), event(Other, I, X, N, S, T)", "item(I, g1, _), event(K, I, X, N, S, T)",
              "past(K, At, X, T), I = i1, N = 2, S = b"});
    const std::array parts{window(), condition()};
    const std::size_t first = below(4) == 0 ? 1 : 0;
    return fmt::format("({}, {}, {})", row, parts[first], parts[1 - first]);
  }

  std::string aggregate(const std::string& operation, const std::string& result) {
    return call("aggregate_all", {operation, body(), result});
  }

  std::vector<std::string> goals() {
    const std::string number = pick({"X", "N", "X", "N", "X * N"});
    switch (below(17)) {
      case 0: return {aggregate("count", "V")};
      case 1:
      case 2: return {aggregate(call("sum", {number}), "V")};
      case 3: return {aggregate(call(pick({"max", "min"}), {pick({"N", "T", "X"})}), "V")};
      case 4: return {aggregate(pick({"max(T, X)", "max(T, S)", "min(N, I)"}), "V")};
      case 5: return {aggregate("max(T, N)", "max(_, V)")};
      case 6:
        return {aggregate("r(sum(" + number + "), count)", "r(Sum, Count)"), "Count > 0", "V is Sum / Count"};
      case 7:
        return {call("aggregate_all", {"count", call("distinct", {pick({"I", "I-S", "X"}), body()}), "V"})};
      case 8: return {aggregate("count", "Count"), pick({"Count > 2", "Count =:= 0"}), "V = Count"};
      case 9: return {aggregate("sum(X)", "Sum"), pick({"Sum > 2.8", "Sum =< 0.7", "Sum >= 1.1"}), "V = yes"};
      case 10:
        return {aggregate("count", "One"), aggregate("sum(N)", "Two"),
                pick({"V is One - Two", "V = One - Two"})};
      case 11:
        return {"alias(K, Friend)",
                "aggregate_all(count, (event(Friend, _, _, _, _, When), When =< At), Count)", "Count > 8",
                "V = Friend"};
      case 13:
        return {"( " + aggregate(pick({"max(X)", "min(N)"}), "Best") + pick({"", ", Best > 1"}) +
                " -> V = Best ; V = none )"};
      case 14:
        return {pick({"\\+ ( ", "( "}) + aggregate("r(sum(X), count)", "r(Sum, 2)") +
                    ", Sum > 1.1 -> V = 1 ; V = 0 )",
                "ignore(V = 2)"};
      case 15: return {call("spent", {"K", "At", pick({"1", "5", "2 * 3"}), "V"})};
      case 12: return {aggregate(pick({"bag(I)", "set(S)", "r(count, max(N), min(N))"}), "V")};
      default:
        return {pick({"", "\\+ "}) + "(event(K, I, _, _, _, T), T =< At, T > At - 3, item(I, g1, _))",
                "V = 1"};
    }
  }

  bool has_gaps_;
  bool has_big_integers_;
  bool has_odd_times_;
  // Whether the order of a sum changes its last bits.
  bool rounds_;
};

}  // namespace

RandomCase random_aggregates(std::uint32_t seed, std::size_t examples, std::size_t long_past) {
  return AggregateMaker(seed).make(examples, long_past);
}

}  // namespace hotpack::tests
