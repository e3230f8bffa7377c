#include "wam/text/writer.hpp"

#include <fmt/core.h>

#include "wam/term/number.hpp"
#include "wam/term/string.hpp"
#include "wam/text/unicode.hpp"

namespace hotpack::wam {
namespace {

bool needs_quotes(std::string_view name) {
  if (name == "[]" || name == "{}" || name == "!" || name == ";") return false;
  if (name.empty() || name == "." || name.starts_with("/*")) return true;
  const auto is_plain = [](char byte) {
    return (byte >= 'a' && byte <= 'z') || (byte >= '0' && byte <= '9') || byte == '_';
  };
  if (name.front() >= 'a' && std::ranges::all_of(name, is_plain)) return false;
  const std::u32string codes = decode_utf8(name);
  if (!is_portable_in_name(codes.front(), true) ||
      !std::ranges::all_of(codes, [](char32_t code) { return is_portable_in_name(code, false); }))
    return true;
  if (classify(codes.front()) == CharClass::Lower) {
    return !std::ranges::all_of(codes, [](char32_t code) { return is_alphanumeric(classify(code)); });
  }
  return !std::ranges::all_of(codes, [](char32_t code) { return classify(code) == CharClass::Symbol; });
}

std::string quote(std::string_view name, char mark) {
  constexpr std::string_view kSpecial = "\a\b\f\n\r\t\v\\";
  constexpr std::string_view kLetters = "abfnrtv\\";
  std::string text(1, mark);
  for (const char byte : name) {
    if (byte == mark) {
      text += {'\\', mark};
    } else if (const std::size_t index = kSpecial.find(byte); index != std::string_view::npos) {
      text += {'\\', kLetters[index]};
    } else if (static_cast<unsigned char>(byte) < ' ' || byte == '\x7F') {
      text += fmt::format("\\{:o}\\", int{byte});
    } else {
      text += byte;
    }
  }
  return text + mark;
}

class Writer {
 public:
  Writer(const AtomTable& atoms, const Syntax& syntax, const WriteOptions& options)
      : atoms_(atoms), syntax_(syntax), options_(options) {}

  std::string write(Cell term) {
    push_term(term, options_.priority);
    while (!tasks_.empty()) {
      // Each task but a few will write something, so a long list of them is long text.
      if (tasks_.size() / 2 > options_.max_bytes && text_.size() <= options_.max_bytes)
        text_.resize(options_.max_bytes + 1, '.');
      if (text_.size() > options_.max_bytes) return text_ + "...";
      count_step();
      const Task task = tasks_.back();
      tasks_.pop_back();
      depth_ = task.depth;
      switch (task.kind) {
        case Task::Kind::Text: emit(task.text); break;
        case Task::Kind::Postfix: write_atom(task.term); break;
        case Task::Kind::Infix: write_infix_name(task.term); break;
        case Task::Kind::ListRest: write_list_rest(task.term); break;
        case Task::Kind::Term:
        case Task::Kind::Operand: write_any(task); break;
      }
    }
    return std::move(text_);
  }

 private:
  // Tasks run last in, first out, so each compound pushes its parts from right to left.
  struct Task {
    enum class Kind : std::uint8_t { Text, Infix, Postfix, ListRest, Term, Operand };
    Kind kind;
    int priority = 0;
    Cell term = {};
    const char* text = nullptr;
    // Of a left operand: the priority of the operator after it.
    int follower = Operator::kMaxPriority + 1;
    // The whole term is at depth 1, and each item of a list is one deeper than the one before.
    std::uint32_t depth = 0;

    // The right operand of `some a` would take in a following `+ b` of the same priority.
    bool needs_brackets(const Operator& op) const { return op.priority > priority || op.right >= follower; }
  };

  void count_step() {
    constexpr std::size_t kStepsPerReport = 256;
    if (++steps_ % kStepsPerReport == 0 && options_.on_progress) options_.on_progress();
  }

  void push_inner(Task task) {
    task.depth = depth_ + 1;
    tasks_.push_back(task);
  }
  bool is_too_deep(std::uint32_t depth) const { return options_.max_depth > 0 && depth > options_.max_depth; }

  void push_text(const char* text) { tasks_.push_back({.kind = Task::Kind::Text, .text = text}); }
  void push_term(Cell term, int priority) { push_inner({Task::Kind::Term, priority, term}); }
  void push_operand(Cell term, int priority) { push_inner({Task::Kind::Operand, priority, term}); }
  void push_left_operand(Cell term, const Operator& of) {
    push_inner({.kind = Task::Kind::Operand, .priority = of.left, .term = term, .follower = of.priority});
  }
  const char* comma() const { return options_.spacious || options_.listed ? ", " : ","; }

  // Appends a token, after a space if it would otherwise read as part of the one before.
  void emit(std::string_view token) {
    if (token.empty()) return;
    const char* first = token.data();
    const CharClass next = classify(take_utf8(first));
    const bool merges = (is_alphanumeric(last_class_) && is_alphanumeric(next)) ||
                        (last_class_ == CharClass::Symbol && next == CharClass::Symbol) ||
                        (options_.quoted && token.front() == '\'' &&
                         (last_class_ == CharClass::Digit || text_.ends_with('\'')));
    const bool changes_prefix = after_prefix_ && (token.front() == '(' || next == CharClass::Digit);
    if (merges || changes_prefix) text_ += ' ';
    text_ += token;
    after_prefix_ = false;
    const char* last = &token.back();
    while (is_continuation_byte(*last)) --last;
    last_class_ = classify(take_utf8(last));
  }

  void write_atom(Cell atom) {
    const std::string_view name = atoms_.name(atom);
    if (options_.quoted && needs_quotes(name)) {
      emit(quote(name, '\''));
    } else {
      emit(name);
    }
  }

  // The name of a variable, or empty after following `term` to its value.
  std::string resolve(Cell& term) {
    while (term.is_ref() || term.is_slot()) {
      if (std::string name = options_.variable_name ? options_.variable_name(term) : ""; !name.empty())
        return name;
      if (term.is_slot()) return variable_letters(term.slot_number());
      if (*term.address() == term) return fmt::format("_G{}", term.bits() / sizeof(Cell) % (Word{1} << 32));
      term = *term.address();
      count_step();
    }
    return {};
  }

  void write_any(Task task) {
    if (is_too_deep(depth_)) return emit("...");
    if (const std::string name = resolve(task.term); !name.empty()) return emit(name);
    const Cell term = task.term;
    if (term.is_number()) return emit(to_text(number_of(term)));
    if (term.is_string()) return options_.quoted ? emit(quote(string_of(term), '"')) : emit(string_of(term));
    if (term.is_atom()) {
      open_if(task.kind == Task::Kind::Operand && syntax_.priority_of(term) > 0);
      return write_atom(term);
    }
    if (term.is_list()) {
      emit("[");
      return push_list_item(term);
    }
    if (write_numbered_variable(term)) return;
    if (options_.ignore_ops || !write_operation(task)) write_canonical(term);
  }

  void open_if(bool needed) {
    if (!needed) return;
    emit("(");
    push_text(")");
  }

  void push_list_item(Cell list) {
    push_inner({Task::Kind::ListRest, 0, list.argument(1)});
    push_term(list.argument(0), Operator::kArgumentPriority);
  }

  void write_list_rest(Cell rest) {
    Cell value = rest;
    resolve(value);
    if (value == atoms::kNil) return emit("]");
    if (is_too_deep(depth_ + 1)) return emit("|...]");
    if (value.is_list()) {
      emit(comma());
      return push_list_item(value);
    }
    emit("|");
    push_text("]");
    push_term(rest, Operator::kArgumentPriority);
  }

  bool write_numbered_variable(Cell term) {
    if (!options_.number_vars || !term.has_functor(Cell::functor(atoms::kVar, 1))) return false;
    const Cell number = deref(term.argument(0));
    const bool is_anonymous = options_.listed && number.is_atom() && atoms_.name(number) == "_";
    if (!is_anonymous && (!number.is_int() || number.as_int() < 0)) return false;
    emit(is_anonymous ? "_" : variable_letters(static_cast<std::uint64_t>(number.as_int())));
    return true;
  }

  bool write_operation(const Task& task) {
    const Cell term = task.term;
    const Cell name = functor_of(term).name();
    const std::span<Cell> arguments = term.arguments();
    if (arguments.size() == 2) {
      // A bare bar would read back as a semicolon.
      const Operator* const infix = name == atoms::kBar ? nullptr : syntax_.find(name, Fixity::Infix);
      if (infix == nullptr) return false;
      open_if(task.needs_brackets(*infix));
      push_operand(arguments[1], infix->right);
      tasks_.push_back({Task::Kind::Infix, 0, name});
      push_left_operand(arguments[0], *infix);
      return true;
    }
    return arguments.size() == 1 && write_unary(name, arguments[0], task);
  }

  bool write_unary(Cell name, Cell operand, const Task& task) {
    if (name == atoms::kCurly) {
      emit("{");
      push_text("}");
      push_term(operand, Operator::kMaxPriority);
      return true;
    }
    if (options_.portable && (atoms_.name(name) == "#" || atoms_.name(name) == "+-")) return false;
    // A quoted name does not read as a prefix operator.
    if (const Operator* prefix = syntax_.find(name, Fixity::Prefix);
        prefix != nullptr && !needs_quotes(atoms_.name(name))) {
      open_if(task.needs_brackets(*prefix));
      write_atom(name);
      after_prefix_ = true;
      if (options_.spacious && prefix->priority >= kSpaciousPriority) emit(" ");
      push_operand(operand, prefix->right);
      return true;
    }
    const Operator* const postfix = syntax_.find(name, Fixity::Postfix);
    if (postfix == nullptr) return false;
    open_if(task.needs_brackets(*postfix));
    tasks_.push_back({Task::Kind::Postfix, 0, name});
    push_left_operand(operand, *postfix);
    return true;
  }

  void write_infix_name(Cell name) {
    if (name == atoms::kComma) return emit(comma());
    const char* first = atoms_.name(name).data();
    const bool spaced = (!atoms_.name(name).empty() && is_alphanumeric(classify(take_utf8(first)))) ||
                        (options_.spacious && syntax_.priority_of(name) >= kSpaciousPriority);
    if (spaced) emit(" ");
    write_atom(name);
    if (spaced) emit(" ");
  }

  void write_canonical(Cell term) {
    write_atom(functor_of(term).name());
    emit("(");
    push_text(")");
    const std::span<Cell> arguments = term.arguments();
    for (std::size_t index = arguments.size(); index-- > 0;) {
      push_term(arguments[index], Operator::kArgumentPriority);
      if (index > 0) push_text(comma());
    }
  }

  // That of the comparisons.
  static constexpr int kSpaciousPriority = 700;

  const AtomTable& atoms_;
  const Syntax& syntax_;
  const WriteOptions& options_;
  absl::InlinedVector<Task, 16> tasks_;
  std::size_t steps_ = 0;
  // Of the task in hand.
  std::uint32_t depth_ = 0;
  std::string text_;
  CharClass last_class_ = CharClass::Layout;
  bool after_prefix_ = false;
};

}  // namespace

std::string variable_letters(std::uint64_t number) {
  constexpr std::uint64_t kLetters = 26;
  const std::string letter(1, static_cast<char>('A' + (number % kLetters)));
  return number < kLetters ? letter : letter + std::to_string(number / kLetters);
}

std::string with_full_stop(std::string term_text) {
  const char* last = &term_text.back();
  while (is_continuation_byte(*last)) --last;
  term_text += classify(take_utf8(last)) == CharClass::Symbol ? " ." : ".";
  return term_text;
}

std::string write_term(Cell term, const AtomTable& atoms, const Syntax& syntax, const WriteOptions& options) {
  return Writer(atoms, syntax, options).write(term);
}

}  // namespace hotpack::wam
