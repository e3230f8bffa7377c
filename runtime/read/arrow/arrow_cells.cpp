#include "runtime/read/arrow/arrow_cells.hpp"

#include <fmt/format.h>

#include <charconv>
#include <cmath>
#include <cstring>

#include "wam/term/number.hpp"

namespace hotpack::runtime::arrow {
namespace {

// Buffers need not be aligned.
template <typename Item>
Item item_at(const void* buffer, std::int64_t at) {
  Item item;
  std::memcpy(&item, static_cast<const char*>(buffer) + (at * std::int64_t{sizeof(Item)}), sizeof(Item));
  return item;
}

bool bit_at(const void* buffer, std::int64_t at) {
  return ((item_at<std::uint8_t>(buffer, at / 8) >> (at % 8)) & 1) != 0;
}

// `add(array, place in its buffers, column)` is for the cells that are not null.
template <typename Add>
CellReader for_each_cell(const Add& add) {
  return [add](const ArrowArray& array, std::int64_t first, std::int64_t count, ColumnBuilder& column) {
    const void* const validity = array.null_count != 0 ? array.buffers[0] : nullptr;
    for (std::int64_t at = array.offset + first; at < array.offset + first + count; ++at)
      validity == nullptr || bit_at(validity, at) ? add(array, at, column) : column.add_missing();
  };
}

template <typename Item, typename Add>
CellReader for_each_item(Add add) {
  return for_each_cell([add](const ArrowArray& array, std::int64_t at, ColumnBuilder& column) {
    add(item_at<Item>(array.buffers[1], at), column);
  });
}

// Calls `make` with a zero of the type that the format names.
template <typename Make>
CellReader for_integers(std::string_view format, Make make) {
  switch (format.size() == 1 ? format.front() : '\0') {
    case 'c': return make(std::int8_t{});
    case 'C': return make(std::uint8_t{});
    case 's': return make(std::int16_t{});
    case 'S': return make(std::uint16_t{});
    case 'i': return make(std::int32_t{});
    case 'I': return make(std::uint32_t{});
    case 'l': return make(std::int64_t{});
    case 'L': return make(std::uint64_t{});
    default: return {};
  }
}

template <typename Offset>
CellReader for_strings() {
  return for_each_cell([](const ArrowArray& array, std::int64_t at, ColumnBuilder& column) {
    const char* const letters = static_cast<const char*>(array.buffers[2]);
    column.add_text({letters + item_at<Offset>(array.buffers[1], at),
                     letters + item_at<Offset>(array.buffers[1], at + 1)});
  });
}

// A view is four numbers: its size, and then either the text itself, or its start, buffer and offset.
void add_string_view(const ArrowArray& array, std::int64_t at, ColumnBuilder& column) {
  constexpr std::int32_t kLongestInline = 12;
  const auto number = [&](std::int64_t which) {
    return item_at<std::int32_t>(array.buffers[1], (4 * at) + which);
  };
  const char* const letters = number(0) <= kLongestInline
                                  ? static_cast<const char*>(array.buffers[1]) + (16 * at) + 4
                                  : static_cast<const char*>(array.buffers[2 + number(2)]) + number(3);
  column.add_text({letters, static_cast<std::size_t>(number(0))});
}

void add_uuid(const std::array<std::uint8_t, 16>& bytes, ColumnBuilder& column) {
  std::string text = fmt::format("{:02x}", fmt::join(bytes, ""));
  for (const std::size_t at : {20, 16, 12, 8}) text.insert(at, 1, '-');
  column.add_text(text);
}

double double_in(std::string_view text) {
  double value = NAN;
  std::from_chars(text.begin(), text.end(), value);
  return value;
}

// The format is d:precision,scale or d:precision,scale,bits. The cells are in two's complement.
CellReader for_decimals(std::string_view format) {
  const std::string_view scaled = format.substr(format.find(',') + 1);
  const std::size_t comma = scaled.find(',');
  const auto scale = static_cast<int>(double_in(scaled));
  const auto bits =
      static_cast<unsigned>(comma == std::string_view::npos ? 128 : double_in(scaled.substr(comma + 1)));
  return for_each_cell([=](const ArrowArray& array, std::int64_t at, ColumnBuilder& column) {
    wam::BigInt units;
    mpz_import(units.get_mpz_t(), bits / 8, -1, 1, 0, 0,
               static_cast<const char*>(array.buffers[1]) + (at * bits / 8));
    if (mpz_tstbit(units.get_mpz_t(), bits - 1) != 0) units -= wam::BigInt(1) << bits;
    if (scale != 0) return column.add_float(double_in(fmt::format("{}e{}", units.get_str(), -scale)));
    units.fits_slong_p() ? column.add_integer(units.get_si())
                         : column.add_text(units.get_str(), Value::Kind::BigInteger);
  });
}

// Dates, times of day and durations, as seconds.
CellReader for_times(std::string_view format) {
  constexpr double kDay = 86'400;
  if (format == "tdD")
    return for_each_item<std::int32_t>(
        [](std::int32_t days, ColumnBuilder& column) { column.add_seconds(days * kDay); });
  // An interval of months, days and nanoseconds. DuckDB gives every duration so.
  if (format == "tin") {
    return for_each_cell([](const ArrowArray& array, std::int64_t at, ColumnBuilder& column) {
      const double days = (30.0 * item_at<std::int32_t>(array.buffers[1], 4 * at)) +
                          item_at<std::int32_t>(array.buffers[1], (4 * at) + 1);
      column.add_seconds((days * kDay) +
                         (static_cast<double>(item_at<std::int64_t>(array.buffers[1], (2 * at) + 1)) / 1e9));
    });
  }
  const std::size_t unit =
      format.size() > 2 ? std::string_view("smun").find(format[2]) : std::string_view::npos;
  if (unit == std::string_view::npos) return {};
  const auto add = [per_second = std::array<std::int64_t, 4>{1, 1000, 1'000'000, 1'000'000'000}[unit]](
                       std::int64_t ticks, ColumnBuilder& column) {
    const auto [seconds, rest] = std::div(ticks, per_second);
    column.add_seconds(static_cast<double>(seconds) +
                       (static_cast<double>(rest) / static_cast<double>(per_second)));
  };
  return format == "tts" || format == "ttm" ? for_each_item<std::int32_t>(add)
                                            : for_each_item<std::int64_t>(add);
}

CellReader for_dictionary(const ArrowSchema& type) {
  const CellReader values = cell_reader_for(*type.dictionary);
  if (!values) return {};
  return for_integers(type.format, [&]<typename Index>(Index /*zero*/) {
    return for_each_cell([values](const ArrowArray& array, std::int64_t at, ColumnBuilder& column) {
      const auto index = static_cast<std::uint64_t>(
          item_at<Index>(array.buffers[1], at));  // NOLINT(bugprone-signed-char-misuse)
      index < static_cast<std::uint64_t>(array.dictionary->length)
          ? values(*array.dictionary, static_cast<std::int64_t>(index), 1, column)
          : column.add_missing();
    });
  });
}

// It stands for the shortest decimal that gives it, as in a CSV file: 0.1, and not 0.100000001.
void add_narrow_float(float value, ColumnBuilder& column) {
  column.add_float(double_in(fmt::format("{}", value)));
}

void add_half_float(std::uint16_t bits, ColumnBuilder& column) {
  const int exponent = (bits >> 10) & 31;
  const int fraction = bits & 1023;
  const double size = exponent == 31
                          ? (fraction == 0 ? HUGE_VAL : NAN)
                          : std::ldexp(fraction + (exponent > 0 ? 1024 : 0), std::max(exponent, 1) - 25);
  column.add_float((bits >> 15) != 0 ? -size : size);
}

}  // namespace

CellReader cell_reader_for(const ArrowSchema& type) {
  const std::string_view format = type.format;
  if (type.dictionary != nullptr) return for_dictionary(type);
  if (format == "n") {
    return
        [](const ArrowArray& /*array*/, std::int64_t /*first*/, std::int64_t count, ColumnBuilder& column) {
          while (count-- > 0) column.add_missing();
        };
  }
  if (format == "b") {
    return for_each_cell([](const ArrowArray& array, std::int64_t at, ColumnBuilder& column) {
      column.add_text(bit_at(array.buffers[1], at) ? "true" : "false");
    });
  }
  if (format == "g")
    return for_each_item<double>([](double value, ColumnBuilder& column) { column.add_float(value); });
  if (format == "f") return for_each_item<float>(add_narrow_float);
  if (format == "e") return for_each_item<std::uint16_t>(add_half_float);
  if (format == "u") return for_strings<std::int32_t>();
  if (format == "U") return for_strings<std::int64_t>();
  if (format == "vu") return for_each_cell(add_string_view);
  if (format.starts_with("d:")) return for_decimals(format);
  if (format.starts_with('t')) return for_times(format);
  if (format == "w:16" && metadata_of(type, "ARROW:extension:name") == "arrow.uuid")
    return for_each_item<std::array<std::uint8_t, 16>>(add_uuid);
  return for_integers(format, []<typename Whole>(Whole /*zero*/) {
    return for_each_item<Whole>([](Whole value, ColumnBuilder& column) {
      std::in_range<std::int64_t>(value) ? column.add_integer(static_cast<std::int64_t>(value))
                                         : column.add_text(std::to_string(value), Value::Kind::BigInteger);
    });
  });
}

bool is_date_type(const ArrowSchema& type) {
  const std::string_view format = (type.dictionary != nullptr ? *type.dictionary : type).format;
  return format.starts_with("td") || format.starts_with("ts");
}

// A count, and then keys and values, each after its size.
std::string_view metadata_of(const ArrowSchema& type, std::string_view key) {
  if (type.metadata == nullptr) return {};
  const char* rest = type.metadata + sizeof(std::int32_t);
  const auto take = [&] {
    const std::string_view text(rest + sizeof(std::int32_t), item_at<std::uint32_t>(rest, 0));
    rest = text.end();
    return text;
  };
  for (auto left = item_at<std::int32_t>(type.metadata, 0); left > 0; --left) {
    const bool is_wanted = take() == key;
    if (const std::string_view value = take(); is_wanted) return value;
  }
  return {};
}

}  // namespace hotpack::runtime::arrow
