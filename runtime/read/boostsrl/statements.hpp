// BoostSRL's text, which is close to Prolog's: cut into statements, and respelled for Prolog's reader.
#pragma once

#include "wam/text/source.hpp"

namespace hotpack::runtime::boostsrl {

struct Statement {
  wam::Position position;
  // As in "mode: p(+a)". Empty for a clause.
  std::string keyword;
  // Without the keyword, comments or the final stop. Its lines are those of the file.
  std::string text;
  bool is_rule = false;
};

// Throws SourceError.
class Statements {
 public:
  explicit Statements(wam::Source source);

  std::optional<Statement> next();

 private:
  char peek(std::size_t ahead = 0) const { return at_ + ahead < text_.size() ? text_[at_ + ahead] : '\n'; }
  bool sees(std::string_view start) const { return std::string_view(text_).substr(at_).starts_with(start); }
  char take();
  // Each character of a comment becomes a blank in `kept`. Returns whether there was one.
  bool skip_comment(std::string& kept);
  void skip_layout();
  std::string take_keyword();
  bool is_at_end_of(const Statement& statement, int depth) const;
  void take_text(Statement& statement);

  std::string file_;
  std::string text_;
  std::string bad_byte_message_;
  std::size_t at_ = 0;
  wam::Position position_;
};

// Which words are variables. In data none are.
enum class Variables : std::uint8_t { None, Capitalised, LowerCase, AfterQuestionMark };

// The text of a clause, with its lines as they were. Its ^ and => still have BoostSRL's meanings.
std::string as_prolog(std::string_view text, Variables variables);

// The text of a mode, as Aleph would write its literal. Empty unless it has the form p(+a, -b, #c).
std::optional<std::string> as_aleph_mode(std::string_view text);

// Without the blanks and quotes around it.
std::string_view bare(std::string_view text);

}  // namespace hotpack::runtime::boostsrl
