#include "runtime/cover/relations/allowance.hpp"

#include "hotpack/error.hpp"

namespace hotpack::runtime::joins {

using Seconds = std::chrono::duration<double>;

Allowance::Limit Allowance::limit_after(double rows, Seconds time) const {
  // Beyond these nothing is limited, and the sums could overflow.
  constexpr double kMostRows = 1e18;
  constexpr Seconds kLongest{1e9};
  Limit limit{spent_ + static_cast<std::uint64_t>(std::min(rows, kMostRows))};
  if (limits_.time.count() != 0)
    limit.deadline = Clock::now() + std::chrono::ceil<Clock::duration>(std::min(time, kLongest));
  return limit;
}

void Allowance::start_query(std::size_t examples) {
  const auto count = static_cast<double>(examples);
  of_query_ = limit_after(static_cast<double>(limits_.inferences) * count, Seconds(limits_.time) * count);
  next_look_ = std::min(next_look_, of_query_.rows + 1);
}

Allowance::Limit Allowance::limit_of_search(std::size_t examples) const {
  const auto share = [&](auto one, decltype(one) little) {
    return std::max(one, std::min(one * static_cast<double>(examples), little));
  };
  return limit_after(share(static_cast<double>(limits_.inferences), 1e6),
                     share(Seconds(limits_.time), std::chrono::milliseconds(10)));
}

void Allowance::look() {
  constexpr std::uint64_t kRowsPerLook = 1U << 15;
  if (limits_.poll) limits_.poll();
  if (limits_.cancelled != nullptr && limits_.cancelled->load(std::memory_order_relaxed)) throw Cancelled();
  if (has_passed(of_query_))
    throw JoinAbandoned{spent_ > of_query_.rows ? "out of inferences" : "out of time"};
  next_look_ = std::min(spent_ + kRowsPerLook, of_query_.rows + 1);
}

}  // namespace hotpack::runtime::joins
