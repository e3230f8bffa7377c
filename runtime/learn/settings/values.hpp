// The kinds of value that a setting may have. Each reads one, and says in words what it takes.
#pragma once

#include <absl/strings/str_split.h>

#include <cmath>

#include "runtime/learn/hypothesis/terms.hpp"

namespace hotpack::learn {

inline constexpr double kInfinite = std::numeric_limits<double>::infinity();

inline std::vector<std::string> split(std::string_view text, char separator) {
  return absl::StrSplit(std::string(text), separator);
}

// Throws InputError unless the term is an integer of at least `least`.
inline std::size_t count_in(const Term& term, const Place& place, std::int64_t least = 0) {
  if (const std::int64_t value = term.as_integer().value_or(-1); value >= least) return value;
  throw_at(place, "expected an integer of at least {}, found {}", least, term.text());
}

// Likewise, but it may also be `inf`, which gives SIZE_MAX.
inline std::size_t bound_in(const Term& term, const Place& place, std::int64_t least = 0) {
  return term.is("inf", 0) || term.is("infinite", 0) ? SIZE_MAX : count_in(term, place, least);
}

// Aleph's files write infinity with a sign, too.
inline const Term& value_in(const SourceTerm& setting) {
  return setting.term[0].is("+", 1) ? setting.term[0][0] : setting.term[0];
}

[[noreturn]] inline void refuse_value(const SourceTerm& setting, std::string_view expected) {
  throw_at(setting.place, "expected {}, found {}", expected, value_in(setting).text());
}

// In all of these, read() gives nothing for a value that another system has and hotpack does not support. For
// any other that is wrong it throws InputError.
struct Count {
  using Value = std::size_t;
  std::string text() const { return fmt::format("{} or more{}", least, may_be_infinite ? ", or inf" : ""); }
  std::optional<Value> read(const SourceTerm& setting) const {
    return (may_be_infinite ? bound_in : count_in)(value_in(setting), setting.place, least);
  }

  std::int64_t least;
  bool may_be_infinite = false;
};

struct Number {
  using Value = double;
  std::string text() const {
    const char* const range = excludes_least ? "a number above {} and at most {}" : "a number from {} to {}";
    return fmt::format(fmt::runtime(range), least, most);
  }
  std::optional<Value> read(const SourceTerm& setting) const {
    const Term& value = value_in(setting);
    double number = value.is("inf", 0) ? kInfinite : value.as_double().value_or(NAN);
    if (value.is("-", 1) && value[0].is("inf", 0)) number = -kInfinite;
    if ((excludes_least ? number > least : number >= least) && number <= most) return number;
    refuse_value(setting, text());
  }

  double least;
  double most;
  bool excludes_least = false;
};

// `names` has a word for each value in turn, and after a bar any other spellings of it.
template <typename Choice>
struct OneOf {
  using Value = Choice;
  std::string text() const {
    const auto first =
        transformed(split(names, ' '), [](const std::string& word) { return split(word, '|')[0]; });
    return fmt::format("{} or {}", fmt::join(first.begin(), first.end() - 1, ", "), first.back());
  }
  std::optional<Value> read(const SourceTerm& setting) const {
    for (int place = 0; const std::string& word : split(names, ' ')) {
      if (contains(split(word, '|'), setting.term[0].text())) return static_cast<Value>(place);
      ++place;
    }
    if (!has_others) refuse_value(setting, text());
    return std::nullopt;
  }

  const char* names;
  bool has_others = false;
};

// One that is checked where it is used.
struct AnyTerm {
  using Value = SourceTerm;
  std::string text() const { return fmt::format("as in `{}`", example); }
  static std::optional<Value> read(const SourceTerm& setting) { return setting; }

  const char* example;
};

constexpr Count bound_from(std::int64_t least) { return {least, true}; }
inline constexpr Number kFraction{0, 1, true};
inline constexpr Number kShare{0, 1};
inline constexpr OneOf<bool> kFlag{"false|no|off true|yes|on"};

}  // namespace hotpack::learn
