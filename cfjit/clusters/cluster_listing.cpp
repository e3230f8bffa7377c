#include <fmt/format.h>

#include "cfjit/clusters/cluster.hpp"

namespace hotpack::cfjit {
namespace {

#define HOTPACK_TEST_NAME(context, name, atom) #name,
constexpr const char* kBinaryTestNames[] = {HOTPACK_BINARY_TESTS(HOTPACK_TEST_NAME, _)};
constexpr const char* kTypeTestNames[] = {HOTPACK_TYPE_TESTS(HOTPACK_TEST_NAME, _)};
#undef HOTPACK_TEST_NAME

#define HOTPACK_ATOM_TEXT(name, text) text,
constexpr const char* kFixedAtoms[] = {HOTPACK_ATOMS(HOTPACK_ATOM_TEXT)};
#undef HOTPACK_ATOM_TEXT

class ClusterLister {
 public:
  std::string run(const Cluster& cluster) {
    add("cluster: arity {}, variables {}, blanks {}\n", cluster.arity, cluster.variables, cluster.blanks);
    add_operation(cluster.body, 1);
    return std::move(text_);
  }

 private:
  template <typename... Values>
  void add(fmt::format_string<Values...> format, Values&&... values) {
    fmt::format_to(std::back_inserter(text_), format, std::forward<Values>(values)...);
  }

  void add_literal(gc::Cell cell) {
    if (cell.is_atom()) return add("'{}'", kFixedAtoms[cell.atom_index()]);
    return cell.is_int() ? add("{}", cell.as_int()) : add("{:#}", cell.as_small_float());
  }

  void add_operand(const Operand& operand) {
    switch (operand.kind) {
      case Operand::Kind::Variable: add("V{}", operand.value); break;
      case Operand::Kind::Literal: add_literal(gc::Cell::from_bits(operand.value)); break;
      case Operand::Kind::Atom: add("atom#{}", operand.value); break;
      case Operand::Kind::Interned: add("interned#{}", operand.value); break;
      case Operand::Kind::Stored: add("stored#{}", operand.value); break;
      case Operand::Kind::List: add("list"); break;
      case Operand::Kind::Structure: add("functor#{}", operand.value); break;
      case Operand::Kind::Operator:
        add("{}", kFixedAtoms[gc::Cell::from_bits(operand.value).atom_index()]);
        break;
      case Operand::Kind::Evaluated: add("value"); break;
    }
    add_operands(operand.arguments);
  }

  void add_operands(const std::vector<Operand>& operands) {
    for (const Operand& operand : operands) {
      text_ += &operand == &operands.front() ? "(" : ", ";
      add_operand(operand);
    }
    if (!operands.empty()) text_ += ')';
  }

  void add_branch(Successor branch) { return branch ? add("{}", *branch) : add("fail"); }

  void add_selection(const Operation& operation) {
    if (const std::optional<Switch>& first_switch = operation.first_switch) {
      add("by V{}: ", first_switch->variable);
      for (const auto& [key, branch] : first_switch->cases) {
        add_operand(key);
        text_ += " to ";
        add_branch(branch);
        text_ += ", ";
      }
      text_ += "unbound to ";
      add_branch(first_switch->unbound);
      text_ += ", others ";
    }
    text_ += "to ";
    add_branch(operation.first);
  }

  void add_heading(const Operation& operation) {
    using enum Operation::Kind;
    switch (operation.kind) {
      case Sequence: return add("sequence");
      case Fail: return add("fail");
      case Charge: return add("charge {}", operation.number);
      case Unify: return add("unify");
      case Test: return add("test {}", kBinaryTestNames[operation.number]);
      case TypeTest: return add("test {}", kTypeTestNames[operation.number]);
      case Scope: return add("scope V{}", operation.variable);
      case Cut: return add("cut V{}", operation.variable);
      case SoftCut: return add("soft cut V{}", operation.variable);
      case PushChoices: return add("push choices");
      case Alternatives: add("alternatives "); return add_selection(operation);
      case Scan:
        return add("scan{} at V{} table#{}", operation.number == 1 ? " per model" : "", operation.variable,
                   operation.blank);
      case Builtin: return add("builtin#{}", operation.blank);
      case Call:
        add("call frame {} ", operation.frame_slots);
        if (operation.entry_blank) add("entry#{} ", *operation.entry_blank);
        return add("predicate#{}", operation.blank);
      case CallSelf: return add("call frame {} self", operation.frame_slots);
      case RunClauses: return add("bytecode of predicate#{}", operation.blank);
      case Loop: return add("loop from V{} ", operation.variable);
      case Repeat: return add("repeat");
      case IfInterrupted: return add("if interrupted");
      case IfOverridden: return add("if overridden bit#{}", operation.blank);
    }
  }

  void add_operation(const Operation& operation, std::size_t depth) {
    text_.append(2 * depth, ' ');
    add_heading(operation);
    add_operands(operation.operands);
    text_ += '\n';
    for (std::size_t child = 0; child < operation.children.size(); ++child) {
      const bool is_alternative = child < operation.next.size();
      if (is_alternative) {
        add("{:{}}{}, else ", "", 2 * (depth + 1), child);
        add_branch(operation.next[child]);
        text_ += '\n';
      }
      add_operation(operation.children[child], depth + (is_alternative ? 2 : 1));
    }
  }

  std::string text_;
};

}  // namespace

std::string listing_of(const Cluster& cluster) { return ClusterLister().run(cluster); }

}  // namespace hotpack::cfjit
