#include "runtime/read/triples/triple_file.hpp"

#include <absl/strings/ascii.h>
#include <absl/strings/str_replace.h>
#include <fmt/core.h>

#include "runtime/base/collections/ranges.hpp"
#include "runtime/base/files/files.hpp"

namespace hotpack::runtime {
namespace {

bool is_bracketed(std::string_view name) { return name.starts_with('<') && name.ends_with('>'); }

std::string_view without_spaces(std::string_view text) {
  while (text.starts_with(' ')) text.remove_prefix(1);
  while (text.ends_with(' ')) text.remove_suffix(1);
  return text;
}

using Fields = absl::InlinedVector<std::string_view, 4>;
using Columns = std::array<std::size_t, 3>;

bool is_quoted(std::string_view field) {
  return field.size() > 1 && field.starts_with('"') && field.ends_with('"');
}

// Those of the subject, the relation and the object, if this is a header.
std::optional<Columns> named_columns(const Fields& fields) {
  constexpr std::array<std::array<std::string_view, 3>, 3> kNames{
      {{"subject", "head", "source"}, {"relation", "predicate", "property"}, {"object", "tail", "target"}}};
  Columns columns{};
  for (std::size_t role = 0; role < columns.size(); ++role) {
    columns[role] = index_of(fields, true, [&](std::string_view field) {
      return contains(
          kNames[role],
          absl::AsciiStrToLower(std::string(is_quoted(field) ? field.substr(1, field.size() - 2) : field)));
    });
    if (columns[role] == fields.size()) return std::nullopt;
  }
  return columns;
}

class TabbedTriples {
 public:
  TabbedTriples(wam::Source& source, RdfNames& names, const TripleSink& sink)
      : source_(source), names_(names), sink_(sink) {}

  void read() {
    for (std::string_view lines; !(lines = source_.next_lines()).empty();) {
      may_have_bad_byte_ = lines.find(wam::kBadByte) != std::string_view::npos;
      for (std::size_t end = 0; !lines.empty(); lines.remove_prefix(end + 1)) {
        end = lines.find('\n');
        ++line_;
        read_line(lines.substr(0, end));
      }
    }
  }

 private:
  [[noreturn]] void fail(std::string message) const {
    throw wam::SourceError({source_.name(), {line_, 1}}, std::move(message));
  }

  // Without any empty ones at the end.
  void split(std::string_view line) {
    fields_.clear();
    for (std::size_t first = 0; first <= line.size();) {
      const std::size_t end = std::min(line.find('\t', first), line.size());
      fields_.push_back(without_spaces(line.substr(first, end - first)));
      first = end + 1;
    }
    // Some writers end a line as N-Triples does.
    while (!fields_.empty() &&
           (fields_.back().empty() || (fields_.size() == width_ + 1 && fields_.back() == ".")))
      fields_.pop_back();
  }

  void read_line(std::string_view line) {
    split(line);
    if (fields_.empty() || (fields_.size() == 1 && line.starts_with('#'))) return;
    if (may_have_bad_byte_ && line.find(wam::kBadByte) != std::string_view::npos)
      fail(source_.bad_byte_message());
    if (const std::optional<Columns> named =
            std::exchange(is_first_, false) ? named_columns(fields_) : std::nullopt) {
      columns_ = *named;
      width_ = fields_.size();
      return;
    }
    if (fields_.size() > width_ || fields_.size() <= std::ranges::max(columns_))
      fail(fmt::format("expected a subject, a relation and an object between tabs, found {} field{}",
                       fields_.size(), fields_.size() == 1 ? "" : "s"));
    TripleNames triple{fields_[columns_[0]], fields_[columns_[1]], fields_[columns_[2]]};
    // An object in quotes is a literal. A relation cannot be one, so then the quotes are a spreadsheet's.
    const bool has_quoted_fields = is_quoted(triple[1]);
    for (std::size_t role = 0; role < triple.size(); ++role) {
      std::string_view& name = triple[role];
      if (has_quoted_fields && is_quoted(name))
        name = respelled_[role] =
            absl::StrReplaceAll(std::string(name.substr(1, name.size() - 2)), {{R"("")", R"(")"}});
      if (is_bracketed(name)) name = respelled_[role] = names_.of_written(name);
      if (name.empty())
        fail(fmt::format("the {} is empty", std::array{"subject", "relation", "object"}[role]));
    }
    sink_(triple, line_);
  }

  wam::Source& source_;
  RdfNames& names_;
  const TripleSink& sink_;
  Columns columns_{0, 1, 2};
  std::size_t width_ = 3;
  Fields fields_;
  std::uint32_t line_ = 0;
  bool is_first_ = true;
  bool may_have_bad_byte_ = false;
  std::array<std::string, 3> respelled_;
};

}  // namespace

std::string_view RdfNames::of_iri(std::string_view iri, std::string_view written) {
  if (const auto known = names_.find(absl::string_view(iri.data(), iri.size())); known != names_.end())
    return known->second;
  std::string name = fmt::format("<{}>", iri);
  // Under another prefix or base, the same letters have stood for another IRI.
  if (name != written && short_names_.insert(std::string(written)).second) name = written;
  return names_.try_emplace(std::string(iri), std::move(name)).first->second;
}

std::string RdfNames::of_written(std::string_view written) {
  const bool is_iri = is_bracketed(written) && !short_names_.contains(std::string(written));
  return std::string(is_iri ? of_iri(written.substr(1, written.size() - 2), written) : written);
}

bool is_rdf_file(const std::filesystem::path& path) {
  return extension_of(path) == ".nt" || extension_of(path) == ".ttl";
}

void read_triple_file(wam::Source source, RdfNames& names, const TripleSink& sink) {
  try {
    is_rdf_file(source.name()) ? read_turtle(source, names, sink) : TabbedTriples(source, names, sink).read();
  } catch (const wam::ReadFailure& failure) {
    throw wam::SourceError({source.name(), {}}, fmt::format("cannot read this file: {}", failure.what()));
  }
}

}  // namespace hotpack::runtime
