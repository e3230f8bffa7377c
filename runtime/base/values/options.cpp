// Options by name, for the languages that cannot see the structure.
#include "hotpack/options.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <charconv>
#include <map>
#include <span>

#include "hotpack/error.hpp"

namespace hotpack {
namespace {

// The choices are in the order of the values.
template <typename Value>
void read_choice(Value& value, std::string_view text, std::span<const char* const> choices) {
  const auto found = std::ranges::find(choices, text);
  if (found == choices.end()) throw Error(fmt::format("{}", fmt::join(choices, ", ")));
  value = static_cast<Value>(found - choices.begin());
}

// Each throws Error with what it expected.
void read_value(Mode& value, std::string_view text) { read_choice(value, text, kModeNames); }
void read_value(Granularity& value, std::string_view text) { read_choice(value, text, kGranularityNames); }
void read_value(Inlining& value, std::string_view text) { read_choice(value, text, kInliningNames); }
void read_value(Plan& value, std::string_view text) { read_choice(value, text, kPlanNames); }
void read_value(Dialect& value, std::string_view text) { read_choice(value, text, kDialectNames); }
void read_value(CsvHeader& value, std::string_view text) { read_choice(value, text, kCsvHeaderNames); }
void read_value(bool& value, std::string_view text) { read_choice(value, text, std::array{"false", "true"}); }

void read_value(std::string& value, std::string_view text) { value = text; }

void read_value(char& value, std::string_view text) {
  if (text == "tab" || text == "\\t") text = "\t";
  const bool is_mark = text.size() == 1 && text != "\"" && text != "\n" && text != "\r" && text.front() > 0 &&
                       std::isalnum(text.front()) == 0;
  if (!is_mark && text != "auto") throw Error("one punctuation mark, a space, tab or auto");
  value = is_mark ? text.front() : '\0';
}

void read_value(Optimizations& value, std::string_view text) {
  bool on = true;
  read_value(on, text);
  value = on ? Optimizations() : Optimizations::none();
}

template <typename Number>
void read_value(Number& value, std::string_view text) {
  Number read = 0;
  const auto [end, failure] = std::from_chars(text.begin(), text.end(), read);
  if (failure != std::errc() || end != text.end())
    throw Error(std::is_integral_v<Number> ? "a whole number that is not negative" : "a number");
  value = read;
}

}  // namespace

void set_option(Options& options, std::string_view name, std::string_view value) {
  const auto into = [value](auto& field) {
    return std::function<void()>([&field, value] { read_value(field, value); });
  };
  const std::map<std::string_view, std::function<void()>> readers{
      {"mode", into(options.mode)},
      {"threads", into(options.threads)},
      {"max_inferences", into(options.budget.inferences)},
      {"timeout", into(options.budget.seconds)},
      {"max_memory", into(options.budget.memory_bytes)},
      {"csv_header", into(options.csv_header)},
      {"csv_separator", into(options.csv_separator)},
      {"encoding", into(options.encoding)},
      {"schema", into(options.schema)},
      {"target", into(options.target)},
      {"moment", into(options.moment)},
      {"allow_writes", into(options.allow_writes)},
      {"packs", into(options.packs)},
      {"optimize", into(options.optimizations)},
      {"joins", into(options.optimizations.joins)},
      {"reuse", into(options.optimizations.answer_reuse)},
      {"plan", into(options.plan)},
      {"dialect", into(options.dialect)},
      {"granularity", into(options.granularity)},
      {"inlining", into(options.inlining)},
      {"copy_goals", into(options.copy_goals)},
      {"gc_stress", into(options.gc_stress)}};
  const auto reader = readers.find(name);
  if (reader == readers.end()) throw Error(fmt::format("there is no option '{}'", name));
  try {
    reader->second();
  } catch (const Error& expected) {
    throw Error(fmt::format("for the option {}, expected {}; found '{}'", name, expected.what(), value));
  }
}

}  // namespace hotpack
