// Reads Prolog text into stored terms. Unfinished terms wait on a stack of its own, so depth is no limit.
#pragma once

#include <functional>
#include <optional>

#include "wam/text/lexer.hpp"
#include "wam/text/syntax.hpp"

namespace hotpack::wam {

class Reader {
 public:
  Reader(Source source, const Syntax& syntax) : lexer_(std::move(source)), syntax_(&syntax) {}

  // Empty at the end of the input. Throws SourceError.
  std::optional<StoredTerm> next(Arena& arena, AtomScope& atoms);

  void use_syntax(const Syntax& syntax) { syntax_ = &syntax; }
  Lexer& lexer() { return lexer_; }
  // Lets the end of the input stand for a full stop.
  void allow_missing_last_stop() { last_stop_optional_ = true; }
  // The handler gets each text in double quotes that is read as codes.
  void on_quoted_codes(std::function<void(std::string_view)> handler) {
    on_quoted_codes_ = std::move(handler);
  }

  // A learner's query mostly starts as the one before it does. From now on, the start that a term has in
  // common with the last is not read again, and the two share its subterms. So the syntax, the arena and the
  // scope of atoms must stay as they are until this is called again, which starts afresh.
  void share_starts() {
    shares_starts_ = true;
    commas_.clear();
  }

  // These describe the term last read. An anonymous variable is named "_".
  Place place() const { return {lexer_.file(), start_}; }
  const std::vector<std::string>& variable_names() const { return names_; }

 private:
  // What may stand at the current point.
  struct Context {
    int priority = Operator::kMaxPriority;
    // Here a comma or a bar ends the term instead of joining two.
    bool in_arguments = false;
  };

  struct Unfinished {
    enum class Kind : std::uint8_t { Operator, Arguments, List, ListTail, Parentheses, Braces };
    Kind kind;
    Cell name;
    int priority;
    Context outer;
    std::size_t first_value;
  };

  struct Parsed {
    Cell term;
    int priority = 0;
  };

  // The state after a comma between goals. Its stacks are the start of the kept ones.
  struct Comma {
    std::size_t offset;
    std::size_t unfinished;
    std::size_t values;
    std::size_t names;
    Word quick_slots_in_use;
    Context context;
  };

  void start_term();
  void note_comma();

  const Token& token() const { return lexer_.token(); }
  Cell read_term();
  // These return none, or false, when they have opened a term and another operand must follow.
  Cell read_operand();
  Cell read_bracket();
  Cell read_name();
  bool close(Parsed& parsed);
  bool open_infix(const Parsed& left);
  bool apply_postfix(Parsed& parsed);

  void open(Unfinished::Kind kind, Cell name, int priority, Context inner);
  // Returns the term if it is flat.
  Cell open_arguments(Cell name);
  bool starts_operand() const;
  Cell variable_named(std::string_view name);
  Cell read_text(DoubleQuotes meaning);
  void expect(char punctuation, std::string_view expected);
  [[noreturn]] void unexpected(std::string_view expected) const;

  Lexer lexer_;
  const Syntax* syntax_;
  Arena* arena_ = nullptr;
  AtomScope* atoms_ = nullptr;
  bool last_stop_optional_ = false;
  Position start_;
  bool shares_starts_ = false;
  // Of the last term, or this one: where it starts, and its commas so far. Those end once a stack shrinks.
  Lexer::Mark mark_;
  std::vector<Comma> commas_;
  bool notes_commas_ = false;
  std::vector<Unfinished> kept_unfinished_;
  std::vector<Cell> kept_values_;
  Context context_;
  std::vector<Unfinished> unfinished_;
  std::vector<Cell> values_;
  std::vector<std::string> names_;
  // By a hash of its name, the first variable of this term to have that hash; any others are in the map.
  std::array<std::uint32_t, 64> quick_slots_{};
  Word quick_slots_in_use_ = 0;
  HashMap<std::string, std::uint32_t> slots_;
  std::function<void(std::string_view)> on_quoted_codes_;
};

}  // namespace hotpack::wam
