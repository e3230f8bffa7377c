// The part of Loader that loads triples.
#include <absl/cleanup/cleanup.h>

#include "runtime/base/files/files.hpp"
#include "runtime/base/values/messages.hpp"
#include "runtime/base/values/stored_terms.hpp"
#include "runtime/read/loader/loader.hpp"
#include "runtime/read/triples/triple_facts.hpp"

namespace hotpack::runtime {

void Loader::read_triples(const std::filesystem::path& path, const TripleSink& sink) {
  read_triple_file(open_source(path, options_.encoding), rdf_names_,
                   [&](const TripleNames& triple, std::uint32_t line) {
                     cancellation_.check();
                     sink(triple, line);
                   });
}

void Loader::load_triples(const std::filesystem::path& path) {
  if (files_.contains(identity_of(path))) return;
  TripleFacts facts(database_, std::bind_front(&ModuleFiles::functor_of_facts, &modules_));
  read_triples(path, [&](const TripleNames& triple, std::uint32_t /*line*/) { facts.add(triple); });
  files_.start_reading(identity_of(path));
  const absl::Cleanup finish = [this] { files_.finish_reading(); };
  commit(facts);
}

void Loader::add_triples(std::span<const Triple> triples) {
  TripleFacts facts(database_, std::bind_front(&ModuleFiles::functor_of_facts, &modules_));
  for (const Triple& given : triples) {
    cancellation_.check();
    const std::array spelled{rdf_names_.of_written(given.subject), rdf_names_.of_written(given.relation),
                             rdf_names_.of_written(given.object)};
    const TripleNames names{spelled[0], spelled[1], spelled[2]};
    for (const std::string_view name : names) {
      require_utf8(name);
      if (name.empty() || name.find_first_of("\t\n\r") != std::string_view::npos)
        throw_error("triple {} has a name that is empty, or has a tab or a line break",
                    &given - triples.data() + 1);
    }
    facts.add(names);
  }
  commit(facts);
}

void Loader::commit(TripleFacts& facts) {
  expect_change();
  for (const Cell functor : facts.commit()) files_.note_clause(functor);
}

}  // namespace hotpack::runtime
