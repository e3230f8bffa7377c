#include "runtime/learn/models/code_lists.hpp"

#include "wam/text/unicode.hpp"

namespace hotpack::tree {
namespace {

// Empty unless it is a list of codes.
std::string text_of_codes(const Term& list) {
  std::string text;
  const Term* rest = &list;
  for (; rest->is(".", 2); rest = &(*rest)[1]) {
    const std::int64_t code = (*rest)[0].as_integer().value_or(-1);
    if (!wam::is_character(code)) return "";
    wam::append_utf8(text, static_cast<char32_t>(code));
  }
  return *rest == Term() ? text : "";
}

}  // namespace

Term with_quotes(const Term& term, const std::function<bool(const std::string&)>& is_quoted) {
  // The end of a longer list is no text of its own.
  std::vector<const Term*> tails;
  return term.replace([&](const Term& part) -> std::optional<Term> {
    const bool is_tail = !tails.empty() && tails.back() == &part;
    if (is_tail) tails.pop_back();
    if (!part.is(".", 2)) return std::nullopt;
    if (std::string text = is_tail ? "" : text_of_codes(part); !text.empty() && is_quoted(text))
      return Term::string(std::move(text));
    tails.push_back(&part[1]);
    return std::nullopt;
  });
}

std::vector<std::string> strings_in(const Term& term) {
  std::vector<std::string> texts;
  term.replace([&](const Term& part) {
    if (part.is_string()) texts.push_back(part.name());
    return std::optional<Term>();
  });
  return texts;
}

}  // namespace hotpack::tree
