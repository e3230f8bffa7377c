// Reads triples: between tabs, or by the file's ending as N-Triples or Turtle. All of it throws SourceError.
#pragma once

#include <filesystem>

#include "wam/term/hash_table.hpp"
#include "wam/text/source.hpp"

namespace hotpack::runtime {

// An IRI can be written in full or with a prefix. Its name is the way it was first written, in any file.
class RdfNames {
 public:
  // The result is valid until the next call.
  std::string_view of_iri(std::string_view iri, std::string_view written);
  // For a name from any source. Only one in angle brackets can change.
  std::string of_written(std::string_view written);
  // Nodes that have no label are numbered through all the files.
  std::size_t next_file() { return ++files_; }

 private:
  HashMap<std::string, std::string> names_;
  HashSet<std::string> short_names_;
  std::size_t files_ = 0;
};

// The names are valid during the call.
using TripleNames = std::array<std::string_view, 3>;
using TripleSink = std::function<void(const TripleNames& triple, std::uint32_t line)>;

bool is_rdf_file(const std::filesystem::path& path);
void read_triple_file(wam::Source source, RdfNames& names, const TripleSink& sink);
// N-Triples is a part of Turtle.
void read_turtle(wam::Source& source, RdfNames& names, const TripleSink& sink);

}  // namespace hotpack::runtime
