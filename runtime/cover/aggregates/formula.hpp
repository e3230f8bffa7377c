// The arithmetic around aggregates, as straight-line code that needs no machine.
//
// A sum of floats that was taken in another order than Prolog's carries a bound on the difference. Whatever
// that could change is irregular, and so is all that is rare: an error, a number too large for a double, a
// spoilt total. Prolog itself then gives the answer.
#pragma once

#include <optional>

#include "runtime/cover/aggregates/tuple_numbers.hpp"
#include "wam/pack/accumulators.hpp"

namespace hotpack::runtime {

// In the place of a result that only Prolog can give.
inline constexpr Cell kIrregular = wam::kFleeting;

// Doubles hold all the integers below this.
inline constexpr double kExactIntegers = 0x1p53;

// clang-format off
enum class Operation : std::uint8_t {
  // These read a window's totals: `first` is the place of the feed's count, and `second` that of the accumulator.
  Count, Sum, OrderedSum, Max, Min, Best, Witness,
  // Likewise, but `second` is a log.
  Distinct,
  // `first` is the input's number.
  Input, Constant,
  // From here on, `first` and `second` are earlier instructions.
  Negate, Abs, Float, Add, Subtract, Multiply, Divide, Lesser, Greater,
  // These fail unless they hold.
  Less, LessEqual, Equal, NotEqual, Identical,
};
// clang-format on

struct Instruction {
  Operation operation;
  std::uint32_t first = 0;
  std::uint32_t second = 0;
  std::uint32_t window = 0;
  Cell constant = {};
};

struct Formula {
  std::vector<Instruction> instructions;
  // The instructions whose values it gives.
  std::vector<std::uint32_t> results;

  std::uint32_t add(const Instruction& instruction) {
    instructions.push_back(instruction);
    return static_cast<std::uint32_t>(instructions.size() - 1);
  }
  // `variable` gives the instruction for a slot. Both are empty for what only Prolog can evaluate, and may
  // then leave instructions behind.
  using Variable = std::function<std::optional<std::uint32_t>(Cell slot)>;
  std::optional<std::uint32_t> add_expression(Cell expression, const Variable& variable,
                                              std::size_t depth = 0);
  std::optional<std::uint32_t> add_comparison(Cell goal, const Variable& variable);
};

struct FormulaOutput {
  Formula formula;
  // Of its first result.
  std::size_t column;
};

// What the formulas read for one probe.
struct Operands {
  const Cell* inputs = nullptr;
  // By window. Null if the window is irregular.
  const double* const* totals = nullptr;
  // The count for a log and a window is at log * distinct_stride + window.
  const double* distinct = nullptr;
  std::size_t distinct_stride = 0;
};

class Calculator {
 public:
  // Writes the results. If the formula fails, the first is none; if it is irregular, the first is kIrregular.
  void evaluate(const Formula& formula, const Operands& operands, Cell* results);

  struct Value {
    double number = 0;
    // How far from Prolog's it may be.
    double error = 0;
    bool is_float = false;
    // None for a plain number.
    Cell term = {};
  };

 private:
  std::vector<Value> values_;
};

}  // namespace hotpack::runtime
