#include "runtime/read/csv/separator.hpp"

#include <fmt/core.h>

#include <map>

#include "runtime/base/files/files.hpp"
#include "runtime/read/tables/spellings.hpp"

namespace hotpack::runtime::csv {
namespace {

// How well one candidate cuts the first rows.
struct Fit {
  char separator;
  std::size_t rows = 0;
  // Those that it cuts into the commonest number of fields above one.
  std::size_t regular_rows = 0;
  std::uint32_t first_line = 0;
  // Of the commas inside its fields.
  bool commas_are_in_numbers = true;
  bool commas_are_in_prose = true;

  void note_commas(std::string_view field) {
    if (field.find(',') == std::string_view::npos) return;
    commas_are_in_numbers &= read_any_number(field).has_value();
    commas_are_in_prose &= field.find(", ") == field.find(',');
  }
};

// As m1,"a is, when a semicolon is tried on m1,"a;b".
bool is_cut_inside_quotes(std::string_view field) {
  const std::size_t quote = field.rfind('"');
  return quote != std::string_view::npos && quote > 0 && std::ranges::count(field, '"') % 2 == 1 &&
         std::string_view("\t,;|").find(field[quote - 1]) != std::string_view::npos;
}

Fit fit_of(File& file, char separator) {
  constexpr std::size_t kRowsTried = 1000;
  Fit fit{separator};
  std::map<std::size_t, std::size_t> rows_by_width;
  Records records(file, separator, Records::Extent::Start);
  try {
    for (Record record; fit.rows < kRowsTried && records.next(record);) {
      if (record.looks_like_remark() && record.fields.size() == 1) continue;
      ++fit.rows;
      if (record.fields.size() == 1 || std::ranges::any_of(record.fields, is_cut_inside_quotes)) continue;
      if (fit.first_line == 0) fit.first_line = record.line;
      fit.regular_rows = std::max(fit.regular_rows, ++rows_by_width[record.fields.size()]);
      for (const std::string_view field : record.fields) fit.note_commas(field);
    }
  } catch (const wam::SourceError&) {
    // Its quotes are out of place from here on, so the rest speaks against it.
    ++fit.rows;
  }
  if (2 * fit.regular_rows < fit.rows) fit.regular_rows = 0;
  return fit;
}

std::string spelled(char separator) { return separator == '\t' ? "tab" : fmt::format("'{}'", separator); }

char guess_separator(File& file) {
  const Fit semicolon = fit_of(file, ';');
  const Fit comma = fit_of(file, ',');
  // Of equals, the first wins. Commas and bars are more often inside a field than tabs are.
  std::vector<Fit> fits{fit_of(file, '\t'), comma, semicolon, fit_of(file, '|')};
  if (semicolon.commas_are_in_prose) std::swap(fits[1], fits[2]);
  const bool commas_are_explained = std::ranges::any_of(fits, [&](const Fit& fit) {
    return fit.separator != ',' && fit.commas_are_in_numbers && 2 * fit.regular_rows > comma.regular_rows;
  });
  if (commas_are_explained) std::erase_if(fits, [](const Fit& fit) { return fit.separator == ','; });
  std::ranges::stable_sort(fits, std::greater(), &Fit::regular_rows);
  if (fits[0].regular_rows == 0) return ',';
  if (10 * fits[1].regular_rows > 9 * fits[0].regular_rows) {
    file.warn(fits[0].first_line,
              fmt::format("{0} is taken to separate the fields; if {1} does, give --csv-separator {1}",
                          spelled(fits[0].separator), spelled(fits[1].separator)));
  }
  return fits[0].separator;
}

}  // namespace

void choose_separator(File& file, char given) {
  constexpr std::string_view kDeclaration = "sep=";
  char declared = 0;
  if (file.text.starts_with(kDeclaration) && file.text.find('\n') == kDeclaration.size() + 1) {
    declared = file.text[kDeclaration.size()];
    file.text.erase(0, kDeclaration.size() + 1);
  }
  // One command may name both kinds of file.
  if (extension_of(file.source.name()) == ".tsv" && declared == 0 &&
      (given == 0 || file.text.find('\t') != std::string::npos)) {
    file.separator = '\t';
  } else if (given != 0 || declared != 0) {
    file.separator = given != 0 ? given : declared;
  } else {
    file.separator = guess_separator(file);
  }
}

}  // namespace hotpack::runtime::csv
