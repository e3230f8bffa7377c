// format/2 and its directives.
#include <fmt/core.h>

#include "wam/builtins/stream_access.hpp"
#include "wam/builtins/term_io.hpp"
#include "wam/builtins/text_results.hpp"
#include "wam/engine/arithmetic.hpp"
#include "wam/term/number.hpp"

namespace hotpack::wam {
namespace {

class Formatter {
 public:
  Formatter(Machine& machine, Cell arguments, std::size_t column)
      : machine_(machine), start_column_(column), stop_column_(column) {
    const ListEnd end = skip_list(arguments);
    machine.charge_bulk(end.length);
    arguments_ = end.tail == atoms::kNil ? expect_list(machine, arguments) : std::vector{deref(arguments)};
  }

  std::string run(Cell format) {
    format_ = decode_utf8(expect_spelled_text(machine_, format));
    while (at_ < format_.size()) {
      const char32_t code = take();
      if (code != '~') {
        append_utf8(text_, code);
        continue;
      }
      const std::optional<std::size_t> number = take_number();
      const std::size_t before = text_.size();
      const char32_t directive = take();
      obey(directive, number);
      // Finding the column reads the text so far.
      const bool finds_column = directive == 'N' || directive == '|' || directive == '+';
      machine_.charge_bulk(text_.size() - (finds_column ? 0 : before));
      if (text_.size() > machine_.memory_limit() / 4) throw Interrupt{StopCause::Memory};
    }
    if (used_ < arguments_.size()) format_error(machine_, "too many arguments");
    return std::move(text_);
  }

 private:
  static constexpr std::size_t kMaxNumber = 1'000'000;

  struct Fill {
    std::size_t offset;
    char32_t code;
  };

  char32_t take() {
    if (at_ == format_.size()) format_error(machine_, "truncated format specification");
    return format_[at_++];
  }
  Cell argument() {
    if (used_ == arguments_.size()) format_error(machine_, "too few arguments");
    return arguments_[used_++];
  }

  std::optional<std::size_t> take_number() {
    std::optional<std::size_t> number;
    const char32_t first = take();
    if (first == '`') return take();
    if (first == '*') {
      number = static_cast<std::size_t>(expect_integer(machine_, argument()));
    } else {
      for (--at_; at_ < format_.size() && format_[at_] >= '0' && format_[at_] <= '9'; ++at_) {
        number = std::min((10 * number.value_or(0)) + format_[at_] - '0', kMaxNumber + 1);
      }
    }
    if (number > kMaxNumber) format_error(machine_, "the number in a directive is out of range");
    return number;
  }

  void obey(char32_t directive, std::optional<std::size_t> number) {
    constexpr std::size_t kUsualDigits = 6;
    constexpr std::size_t kUsualWidth = 8;
    switch (directive) {
      case 'w': text_ += term_text(machine_, argument(), {.quoted = false, .number_vars = true}); break;
      case 'p':
      case 'q': text_ += term_text(machine_, argument(), {.number_vars = true}); break;
      case 'a': text_ += expect_text(machine_, argument()); break;
      case 's': text_ += expect_text_list(machine_, argument()); break;
      case 'd':
      case 'D': text_ += decimal(integer_text(10), number.value_or(0), directive == 'D'); break;
      case 'r':
      case 'R': text_ += radix(number.value_or(0), directive == 'R'); break;
      case 'e':
      case 'f':
      case 'g': text_ += real(static_cast<char>(directive), number.value_or(kUsualDigits)); break;
      case 'c':
        text_ += encode_utf8(std::u32string(number.value_or(1), expect_code(machine_, argument())));
        break;
      case 'n': text_.append(number.value_or(1), '\n'); break;
      case 'N': text_.append(column() > 0 ? 1 : 0, '\n'); break;
      case '~': text_ += '~'; break;
      case 'i': argument(); break;
      case 't': fills_.push_back({text_.size(), static_cast<char32_t>(number.value_or(' '))}); break;
      case '|': stop_at(number.value_or(column())); break;
      case '+':
        stop_at((text_.find('\n', stop_offset_) == std::string::npos ? stop_column_ : 0) +
                number.value_or(kUsualWidth));
        break;
      default: format_error(machine_, "unknown directive ~" + encode_utf8({&directive, 1}));
    }
  }

  std::string integer_text(int base) {
    const Cell value = expect_bound(machine_, argument());
    if (!value.is_integer()) type_error(machine_, "integer", value);
    return widen(number_of(value)).get_str(base);
  }

  std::string radix(std::size_t base, bool capitals) {
    if (base < 2 || base > 36) format_error(machine_, "the radix must be from 2 to 36");
    return integer_text(capitals ? -static_cast<int>(base) : static_cast<int>(base));
  }

  static std::string decimal(std::string digits, std::size_t places, bool grouped) {
    const std::size_t sign = digits.starts_with('-') ? 1 : 0;
    if (digits.size() - sign <= places) digits.insert(sign, places + 1 + sign - digits.size(), '0');
    const std::size_t whole = digits.size() - places;
    if (places > 0) digits.insert(whole, ".");
    std::string text;
    for (std::size_t at = 0; at < digits.size(); text += digits[at++]) {
      if (grouped && at > sign && at < whole && (whole - at) % 3 == 0) text += ',';
    }
    return text;
  }

  std::string real(char style, std::size_t digits) {
    const Number value = number_of(evaluate(machine_, argument()));
    // An integer may have more digits than a double holds.
    if (style == 'f' && !is_float(value))
      return to_text(value) + (digits > 0 ? '.' + std::string(digits, '0') : "");
    return fmt::format(fmt::runtime(fmt::format("{{:.{}{}}}", digits, style)), to_double(value));
  }

  std::size_t column() const { return column_after(start_column_, text_); }

  // Pads the text since the last stop, evenly at its ~t marks or else at its end.
  void stop_at(std::size_t target) {
    if (fills_.empty()) fills_.push_back({text_.size(), ' '});
    const std::size_t padding = target - std::min(target, column());
    std::size_t extra = padding % fills_.size();
    for (const std::size_t share = padding / fills_.size(); !fills_.empty(); fills_.pop_back()) {
      text_.insert(fills_.back().offset,
                   encode_utf8(std::u32string(share + std::exchange(extra, 0), fills_.back().code)));
    }
    stop_column_ = column();
    stop_offset_ = text_.size();
  }

  Machine& machine_;
  std::u32string format_;
  std::size_t at_ = 0;
  std::vector<Cell> arguments_;
  std::size_t used_ = 0;
  std::string text_;
  std::size_t start_column_;
  std::size_t stop_column_;
  std::size_t stop_offset_ = 0;
  std::vector<Fill> fills_;
};

}  // namespace

void add_format(Registry& registry) {
  // '$format'(+Stream, +Format, +Arguments)
  registry.effect("$format", 3, [](Machine& machine, const Cell* args) {
    Stream& stream = expect_stream(machine, args[0], Direction::Output, Content::Text);
    write_text(machine, stream, Formatter(machine, args[2], stream.column).run(args[1]));
    return true;
  });
  registry.core("$format_string", 3, [](Machine& machine, const Cell* args) {
    return machine.unify(args[0],
                         make_text(machine, Formatter(machine, args[2], 0).run(args[1]), TextType::String));
  });
}

}  // namespace hotpack::wam
