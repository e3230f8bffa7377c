#include "runtime/read/tables/names.hpp"

#include <absl/strings/ascii.h>
#include <utf8proc.h>

#include <algorithm>
#include <cstdlib>
#include <memory>

#include "wam/text/unicode.hpp"

namespace hotpack::runtime {
namespace {

std::string mapped_by_unicode(std::string_view text, int options) {
  utf8proc_uint8_t* letters = nullptr;
  const utf8proc_ssize_t size =
      utf8proc_map(reinterpret_cast<const utf8proc_uint8_t*>(text.data()), std::ssize(text), &letters,
                   utf8proc_option_t(options | UTF8PROC_STABLE | UTF8PROC_COMPOSE));
  const std::unique_ptr<void, decltype(&std::free)> owned(letters, std::free);
  if (size == UTF8PROC_ERROR_NOMEM) throw std::bad_alloc();
  return size < 0 ? std::string(text)
                  : std::string(reinterpret_cast<const char*>(letters), static_cast<std::size_t>(size));
}

bool is_between_words(unsigned char letter) {
  return absl::ascii_isascii(letter) && !absl::ascii_isalnum(letter);
}

// The plain name of each of its endings that starts a word, from the shortest.
std::vector<std::string> word_endings(std::string_view name) {
  std::vector<std::string> endings;
  for (std::size_t at = name.size(); at-- > 0;) {
    const bool starts_word = at == 0 || is_between_words(name[at - 1]) ||
                             (absl::ascii_isupper(name[at]) && !absl::ascii_isupper(name[at - 1]));
    if (starts_word && !is_between_words(name[at])) endings.push_back(plain_name(name.substr(at)));
  }
  return endings;
}

std::string last_word(std::string_view name) {
  const std::vector<std::string> endings = word_endings(name);
  return endings.empty() ? "" : endings.front();
}

bool is_any_word(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::ranges::count(words, word) > 0;
}

bool has_any_ending(std::string_view word, std::initializer_list<std::string_view> endings) {
  return std::ranges::any_of(endings, [&](std::string_view ending) { return word.ends_with(ending); });
}

}  // namespace

std::string composed(std::string_view text) {
  return wam::is_ascii(text) ? std::string(text) : mapped_by_unicode(text, 0);
}

std::string folded(std::string_view text) {
  std::string same =
      wam::is_ascii(text) ? std::string(text) : mapped_by_unicode(text, UTF8PROC_COMPAT | UTF8PROC_CASEFOLD);
  std::ranges::transform(same, same.begin(), absl::ascii_tolower);
  if (same.size() > 1 && same.back() == '.') same.pop_back();
  return same;
}

std::string plain_name(std::string_view name) {
  std::string plain = folded(name);
  if (!std::ranges::all_of(plain, is_between_words)) std::erase_if(plain, is_between_words);
  return plain;
}

std::vector<std::string> row_names(std::string_view table) {
  constexpr std::pair<std::string_view, const char*> kPlurals[] = {
      {"s", ""}, {"es", ""}, {"ies", "y"}, {"people", "person"}, {"children", "child"}, {"men", "man"}};
  const std::string plain = plain_name(table);
  std::vector<std::string> names{plain};
  for (const auto& [many, one] : kPlurals) {
    if (plain.ends_with(many) && plain.size() > 2)
      names.push_back(plain.substr(0, plain.size() - many.size()) + one);
  }
  return names;
}

bool is_name_of_identifier(std::string_view name) {
  const std::string word = last_word(name);
  if (is_any_word(word, {"key", "code", "uuid", "guid", "upc", "sku"})) return true;
  if (is_any_word(word, {"no", "nr"})) return word != plain_name(name);
  // Databases that know no capitals make driverid of driverId.
  const bool is_english =
      has_any_ending(word, {"paid", "valid", "acid", "roid", "loid", "lipid"}) ||
      is_any_word(word, {"aid", "bid", "covid", "fluid", "grid", "humid", "hybrid", "kid", "laid", "lid",
                         "liquid", "mid", "raid", "rapid", "rigid", "said", "solid", "void"});
  return word.ends_with("id") && !is_english;
}

bool is_name_of_row_numbers(std::string_view name) {
  const std::string plain = plain_name(name);
  return plain.starts_with("unnamed") ||
         is_any_word(plain, {"#", "index", "idx", "level0", "line", "no", "nr", "row", "rownames", "rownum",
                             "rownumber", "seq", "serial"});
}

bool is_name_of_dates(std::string_view name) {
  return is_any_word(last_word(name), {"at", "date", "datetime", "timestamp"});
}

bool is_name_of_times(std::string_view name) {
  return is_name_of_dates(name) || is_any_word(last_word(name), {"day", "dt", "on", "time", "ts"}) ||
         is_any_word(plain_name(name),
                     {"asof", "created", "period", "season", "snapshot", "updated", "when", "year"});
}

bool ends_in_name(std::string_view name, std::string_view plain_ending) {
  return std::ranges::count(word_endings(name), plain_ending) > 0;
}

}  // namespace hotpack::runtime
