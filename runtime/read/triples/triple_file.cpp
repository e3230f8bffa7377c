#include "runtime/read/triples/triple_file.hpp"

#include <absl/strings/ascii.h>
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

bool names_the_columns(const TripleNames& names) {
  const auto is_among = [&](std::size_t column, std::initializer_list<std::string_view> words) {
    return contains(words, absl::AsciiStrToLower(std::string(names[column])));
  };
  return is_among(0, {"subject", "head", "source"}) && is_among(1, {"relation", "predicate", "property"}) &&
         is_among(2, {"object", "tail", "target"});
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

  void read_line(std::string_view line) {
    TripleNames triple;
    std::size_t count = 0;
    for (std::size_t first = 0, field = 0; first <= line.size(); ++field) {
      const std::size_t end = std::min(line.find('\t', first), line.size());
      const std::string_view name = without_spaces(line.substr(first, end - first));
      if (field < triple.size()) triple[field] = name;
      // Some writers end a line as N-Triples does.
      if (!name.empty() && (field != triple.size() || name != ".")) count = field + 1;
      first = end + 1;
    }
    if (count == 0 || (count == 1 && line.starts_with('#'))) return;
    if (may_have_bad_byte_ && line.find(wam::kBadByte) != std::string_view::npos)
      fail(source_.bad_byte_message());
    if (count != triple.size())
      fail(fmt::format("expected a subject, a relation and an object between tabs, found {}",
                       count == 1 ? "no tab after the first" : fmt::format("{} fields", count)));
    if (triple[0].empty() || triple[1].empty())
      fail(triple[0].empty() ? "the subject is empty" : "the relation is empty");
    if (std::exchange(is_first_, false) && names_the_columns(triple)) return;
    for (std::size_t field = 0; field < triple.size(); ++field) {
      if (is_bracketed(triple[field])) triple[field] = respelled_[field] = names_.of_written(triple[field]);
    }
    sink_(triple, line_);
  }

  wam::Source& source_;
  RdfNames& names_;
  const TripleSink& sink_;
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

void read_triple_file(const std::filesystem::path& path, const std::string& encoding, RdfNames& names,
                      const TripleSink& sink) {
  wam::Source source = open_source(path, encoding);
  try {
    is_rdf_file(path) ? read_turtle(source, names, sink) : TabbedTriples(source, names, sink).read();
  } catch (const wam::ReadFailure& failure) {
    throw wam::SourceError({source.name(), {}}, fmt::format("cannot read this file: {}", failure.what()));
  }
}

}  // namespace hotpack::runtime
