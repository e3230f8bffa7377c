#include "runtime/learn/hypothesis/packed_body.hpp"

namespace hotpack::learn {
namespace {

struct FormOfBody {
  using Colours = std::array<std::uint64_t, Literal::kMaxVariables>;
  using Numbers = Literal::Renaming;
  using Result = PackedBody;
  static constexpr bool kIsExact = true;

  static std::uint64_t outline(Literal literal) { return literal.mode() + 1; }
  static auto variables(Literal literal) { return literal.arguments(); }

  Result numbered(const Numbers& names) const {
    PackedBody made = goals;
    for (Literal& literal : made) literal = literal.renamed(names);
    std::ranges::sort(made);
    return made;
  }

  const PackedBody& goals;
};

}  // namespace

PackedBody canonical_body(const PackedBody& body, std::size_t head_arity) {
  Canoniser<FormOfBody> canoniser{{body}, head_arity};
  for (Mask rest = variables_of(body) & ~mask_below(head_arity); rest != 0; rest &= rest - 1)
    canoniser.free[canoniser.count++] = static_cast<std::uint8_t>(std::countr_zero(rest));
  return canoniser.run({});
}

}  // namespace hotpack::learn
