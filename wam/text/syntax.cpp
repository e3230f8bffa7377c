#include "wam/text/syntax.hpp"

#include <algorithm>

namespace hotpack::wam {
namespace {

struct Row {
  int priority;
  std::string_view type;
  std::string_view names;
};

constexpr Row kStandardOperators[] = {
    {1200, "xfx", ":- --> =>"},
    {1200, "fx", ":- ?-"},
    {1150, "fx",
     "dynamic discontiguous initialization meta_predicate module_transparent multifile public table "
     "thread_local"},
    {1100, "xfy", "; |"},
    {1050, "xfy", "-> *->"},
    {1000, "xfy", ","},
    {900, "fy", "\\+"},
    {700, "xfx", R"(< = =.. =@= \=@= =:= =< == =\= > >= @< @=< @> @>= \= \== as is)"},
    {600, "xfy", ":"},
    {500, "yfx", R"(+ - /\ \/)"},
    {400, "yfx", "* / // mod rem div xor << >>"},
    {200, "xfx", "**"},
    {200, "xfy", "^"},
    {200, "fy", "- + \\ # +-"},
};

}  // namespace

std::optional<Operator> Operator::of_type(std::string_view type, int priority) {
  const auto operand = [&](char letter) { return letter == 'y' ? priority : priority - 1; };
  if (type == "fx" || type == "fy") return Operator{Fixity::Prefix, priority, 0, operand(type[1])};
  if (type == "xf" || type == "yf") return Operator{Fixity::Postfix, priority, operand(type[0]), 0};
  if (type != "xfx" && type != "xfy" && type != "yfx") return std::nullopt;
  return Operator{Fixity::Infix, priority, operand(type[0]), operand(type[2])};
}

std::string Operator::type() const {
  std::string letters;
  if (fixity != Fixity::Prefix) letters += left == priority ? 'y' : 'x';
  letters += 'f';
  if (fixity != Fixity::Postfix) letters += right == priority ? 'y' : 'x';
  return letters;
}

Syntax::Syntax(AtomScope& atoms) {
  for (auto [priority, type, names] : kStandardOperators) {
    const Operator definition = Operator::of_type(type, priority).value_or(Operator{});
    while (!names.empty()) {
      const std::string_view name = names.substr(0, names.find(' '));
      define(atoms.intern(name), definition);
      names.remove_prefix(std::min(name.size() + 1, names.size()));
    }
  }
}

const Operator* Syntax::find_other(Cell name, Fixity fixity) const {
  const auto found = operators_.find(name);
  if (found == operators_.end()) return nullptr;
  const Operator& definition = found->second[std::size_t(fixity)];
  return definition.priority > 0 ? &definition : nullptr;
}

int Syntax::priority_of(Cell name) const {
  const auto found = operators_.find(name);
  return found == operators_.end() ? 0 : std::ranges::max(found->second, {}, &Operator::priority).priority;
}

}  // namespace hotpack::wam
