// What a program can change about how text is read and written: operators and the meaning of "text".
#pragma once

#include <optional>

#include "wam/term/atoms.hpp"

namespace hotpack::wam {

enum class Fixity : std::uint8_t { Prefix, Infix, Postfix };

struct Operator {
  static constexpr int kMaxPriority = 1200;
  static constexpr int kArgumentPriority = 999;

  Fixity fixity = Fixity::Prefix;
  // 0 when there is no such operator.
  int priority = 0;
  // The highest priority of each operand.
  int left = 0;
  int right = 0;

  // From a type such as "xfy".
  static std::optional<Operator> of_type(std::string_view type, int priority);
  std::string type() const;
};

enum class DoubleQuotes : std::uint8_t { Codes, Chars, Atom, String };
// The values of the flag, in that order.
inline constexpr std::array<std::string_view, 4> kDoubleQuotesNames{"codes", "chars", "atom", "string"};

class Syntax {
 public:
  using Definitions = std::array<Operator, 3>;

  // SWI-Prolog's operators, and those of Aleph's and ACE's declarations.
  explicit Syntax(AtomScope& atoms);

  void define(Cell name, Operator definition) {
    operators_[name][std::size_t(definition.fixity)] = definition;
    if (name.atom_index() < of_fixed_atoms_.size())
      of_fixed_atoms_[name.atom_index()][std::size_t(definition.fixity)] = definition;
  }
  const Operator* find(Cell name, Fixity fixity) const {
    if (!name.is_atom() || name.atom_index() >= of_fixed_atoms_.size()) return find_other(name, fixity);
    const Operator& found = of_fixed_atoms_[name.atom_index()][std::size_t(fixity)];
    return found.priority != 0 ? &found : nullptr;
  }
  // The highest priority that `name` has as an operator, or 0.
  int priority_of(Cell name) const;
  const HashMap<Cell, Definitions>& operators() const { return operators_; }

  DoubleQuotes double_quotes() const { return double_quotes_; }
  void set_double_quotes(DoubleQuotes meaning) { double_quotes_ = meaning; }
  // Whether programs are told that this is SWI-Prolog. Setting it gives "text" that dialect's meaning.
  bool is_swi() const { return is_swi_; }
  void set_swi(bool is_swi) {
    is_swi_ = is_swi;
    double_quotes_ = is_swi ? DoubleQuotes::String : DoubleQuotes::Codes;
  }
  // Of the user's text files, as Source takes it.
  const std::string& encoding() const { return encoding_; }
  void set_encoding(std::string name) { encoding_ = std::move(name); }

 private:
  const Operator* find_other(Cell name, Fixity fixity) const;

  HashMap<Cell, Definitions> operators_;
  // A copy of some, among them the comma and the neck, that needs no hashing.
  std::array<Definitions, std::size_t(atoms::Index::kAfterLast)> of_fixed_atoms_;
  DoubleQuotes double_quotes_ = DoubleQuotes::Codes;
  bool is_swi_ = false;
  std::string encoding_;
};

}  // namespace hotpack::wam
